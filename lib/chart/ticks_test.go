package chart

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/script"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

func TestTickLabels(t *testing.T) {
	plain, log, dates := report.Axis{}, report.Axis{Log: true}, report.Axis{Dates: true}
	for _, c := range []struct {
		axis   report.Axis
		lo, hi float64
		want   string
	}{
		{plain, -0.02, 0.03, "−0.02|−0.01|0|0.01|0.02|0.03"},
		{plain, 0.3, 0.30000000000000004, "0.27|0.28|0.29|0.30|0.31|0.32|0.33"},
		{plain, 0, 6e-7, "0|1×10⁻⁷|2×10⁻⁷|3×10⁻⁷|4×10⁻⁷|5×10⁻⁷|6×10⁻⁷"},
		{log, 1, 100, "1|2|5|10|20|50|100"},
		{log, 1e-12, 1, "10⁻¹²|10⁻¹⁰|10⁻⁸|10⁻⁶|10⁻⁴|10⁻²|10⁰"},
		{log, 20, 24, "20.0|20.5|21.0|21.5|22.0|22.5|23.0|23.5|24.0"},
		{dates, 2020, 2020.75, "2020Q1|2020Q2|2020Q3|2020Q4"},
		{dates, 2020 + 10.0/12, 2021 + 1.0/12, "Nov 2020|Dec 2020|Jan 2021|Feb 2021"},
		{dates, 2020, 2020 + 3.0/31/12, "1 Jan 2020|2 Jan 2020|3 Jan 2020|4 Jan 2020"},
		{dates, 2018, 2021.75, "2018|2019|2020|2021"},
		{dates, 1871, 2022, "1880|1900|1920|1940|1960|1980|2000|2020"},
	} {
		var labels []string
		for _, tick := range newScale(c.axis, interval{position(c.axis, c.lo), position(c.axis, c.hi)}, 0.02).horizontalTicks(640) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, "|"); got != c.want {
			t.Errorf("%v to %v: got %s, want %s", c.lo, c.hi, got, c.want)
		}
	}
}

func TestDateAxesHaveEnoughTicks(t *testing.T) {
	for quarters := 4; quarters <= 600; quarters++ {
		start := 1871 + float64(quarters%7)/4
		s := newScale(report.Axis{Dates: true}, interval{start, start + float64(quarters-1)/4}, 0.02)
		for length, least := range map[vg.Length]int{640: 3, 220: 2} {
			if ticks := s.horizontalTicks(length); len(ticks) < least || len(ticks) > 11 {
				t.Errorf("%d quarters over %v pixels have the ticks %v", quarters, length, ticks)
			}
		}
	}
}

// readLabel parses a label such as −2.5×10⁻⁷.
func readLabel(label string) (float64, error) {
	runs := script.Split(label)
	text := runs[0].Text
	if len(runs) > 1 {
		mantissa, scaled := strings.CutSuffix(text, "×10")
		if !scaled {
			mantissa = "1"
		}
		text = mantissa + "e" + runs[1].Text
	}
	return strconv.ParseFloat(strings.ReplaceAll(text, "−", "-"), 64)
}

func TestALabelIsTheValueAtItsTick(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		axis, data := report.Axis{Log: rapid.Bool().Draw(t, "log")}, emptyInterval()
		data.include(positions(axis, anyValues(t, 2))...)
		s := newScale(axis, data, 0.05)
		ticks := s.verticalTicks(300)
		ordinary := !axis.Log || s.magnitude() < 280
		if ordinary && len(ticks) < 2 {
			t.Fatalf("%v has the ticks %v", s.interval, ticks)
		}
		for _, tick := range ticks {
			value, err := readLabel(tick.label)
			if ordinary && (err != nil || math.Abs(s.share(position(axis, value))-s.share(tick.position)) > 1e-3) {
				t.Fatalf("%q stands at %v in %v (%v)", tick.label, tick.position, s.interval, err)
			}
		}
	})
}
