package number

import (
	"math"
	"strconv"
	"testing"
)

func TestRead(t *testing.T) {
	const no = -1                                  // not a number under this mark
	for text, want := range map[string][2]float64{ // with a point, with a comma
		"12": {12, 12}, "1.5": {1.5, no}, "1,5": {no, 1.5}, "1,234": {1234, 1.234}, "1.234": {1.234, 1234}, "0,234": {no, 0.234},
		"1234,567": {no, 1234.567}, "1,234,567.5": {1234567.5, no}, "1.234.567,5": {no, 1234567.5}, "1'234.5": {1234.5, no},
		"1 234": {1234, 1234}, "-$5": {-5, -5}, "5 €": {5, 5}, "(2.5)": {-2.5, no}, "−3": {-3, -3}, ".5": {0.5, no}, "1,5E3": {no, 1500},
		"1,23,4": {no, no}, "1 2": {no, no}, "--5": {no, no}, "(5": {no, no}, "Inf": {no, no}, "0x1p2": {no, no}, "1_0": {no, no},
		"1e999": {no, no}, "1e": {no, no}, ".": {no, no}, "1990-01": {no, no}, "": {no, no},
	} {
		r := Read(text)
		for i, mark := range []Marks{Point, Comma} {
			if got := r.Marks&mark != 0; got != (want[i] != no) || got && r.Value(mark) != want[i] {
				t.Errorf("%q reads as %+v, want %v", text, r, want)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{"($1,234.5)", "-123.456", "0.123", "1234.567", "5.", "0.1234567890123"} {
		f.Add(text, 1.5e-7)
	}
	f.Fuzz(func(t *testing.T, text string, v float64) {
		r := Read(text)
		if r != readAny(text) {
			t.Errorf("%q reads as %+v by the fast path, but otherwise as %+v", text, r, readAny(text))
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && r.Marks&Point != 0 && r.Value(Point) != want {
			t.Errorf("%q reads as %+v", text, r)
		}
		if text = strconv.FormatFloat(v, 'g', -1, 64); math.Abs(v) <= math.MaxFloat64 && Read(text).Value(Point) != v {
			t.Errorf("%q reads as %+v", text, Read(text))
		}
	})
}
