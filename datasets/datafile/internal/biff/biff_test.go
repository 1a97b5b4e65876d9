package biff

import (
	"bytes"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

var update = flag.Bool("update", false, "write testdata/sample.xls of package datafile again")

const plain, builtInDate, customDate, customNumber = 0, 1, 2, 3 // XF indexes

var globals = [][]byte{
	rec(recordFormat, 164, 10, "\x00yyyy-mm-dd"),
	rec(recordFormat, 165, 10, "\x000.0\" days\""),
	rec(recordXF, 0, 0), rec(recordXF, 0, 14), rec(recordXF, 0, 164), rec(recordXF, 0, 165),
	// "date" has a formatting run; the second string turns wide in a Continue record.
	rec(recordSST, uint32(2), uint32(2), 4, "\x08", 1, "date", uint32(0), 3, "\x00P "),
	rec(recordContinue, "\x01", 0x20AC),
}

func formula(row, column int, value any) []byte {
	return rec(recordFormula, row, column, plain, value, 0, uint32(0), 0)
}

var sample = stream(globals,
	rec(recordLabelSST, 0, 0, plain, uint32(0)), rec(recordLabelSST, 0, 1, plain, uint32(1)),
	formula(0, 2, uint64(0xFFFF<<48)), rec(recordString, 1, "\x00D"),
	rec(recordRK, 2, 0, builtInDate, uint32(32874<<2|2)), rec(recordNumber, 2, 1, customNumber, 339.97), formula(2, 2, 11.14),
	substream(rec(recordNumber, 2, 1, plain, 999.0)), // an embedded chart's copy of a value
	rec(recordLabel, 4, 2, plain, 2, "\x00NA"),       // out of order
	rec(recordMulRK, 3, 0, customDate, uint32(32905<<2|2), plain, uint32(33045<<2|3), 1), formula(3, 2, uint64(0xFFFF<<48|0x2A<<16|2)),
	rec(recordNumber, 4, 0, customDate, 32933.0), rec(recordRK, 4, 1, plain, uint32(0x3FF00000)),
)

func load(sheets []grid.Sheet, err error) (string, error) {
	var text strings.Builder
	for _, sheet := range sheets {
		g, err := sheet.Load(&grid.Budget{})
		if err != nil {
			return "", err
		}
		for row := range g.Rows() {
			text.WriteString(g.Text(row) + "|")
		}
	}
	return text.String(), err
}

func TestSample(t *testing.T) {
	file := compound("Workbook", sample)
	got, err := load(Open(file))
	if want := "date P € D|1990-01-01 339.97 11.14|1990-02-01 330.45 #N/A|1990-03-01 1 NA|"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	const shipped = "../../testdata/sample.xls"
	if *update {
		testkit.NoError(t, atomicfile.Write(shipped, file, 0o644))
	}
	if saved, err := os.ReadFile(shipped); err != nil || !bytes.Equal(saved, file) {
		t.Errorf("%s is not what this test writes (%v); run it with -update", shipped, err)
	}
}

func TestNegativeRKAndEpoch1904(t *testing.T) {
	minus125 := int32(-125)
	got, err := load(openStream(stream(append(globals[:len(globals):len(globals)], rec(recordDate1904, 1)),
		rec(recordNumber, 0, 0, builtInDate, 31412.0), rec(recordRK, 0, 1, plain, uint32(minus125<<2)|3), rec(recordBoolErr, 0, 2, plain, "\x07\x01")), 0))
	if want := "1990-01-01 -1.25 #DIV/0!|"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for n := range len(sample) {
		_, err := load(openStream(sample[:n], 0))
		testkit.Fails(t, err, nil, "truncated")
	}
	file := compound("Workbook", sample)
	for n := 0; n < len(file); n += 61 {
		_, err := load(Open(file[:n]))
		testkit.Fails(t, err, nil, "truncated")
	}
}

func TestRefusals(t *testing.T) {
	number := rec(recordNumber, 0, 0, plain, 1.0)
	for phrase, file := range map[string][]byte{
		"password":       compound("Workbook", stream([][]byte{rec(recordFilePass, 1)})),
		"Excel 95":       compound("Book", sample),
		"not a workbook": compound("WordDocument", sample),
		"not there":      compound("Workbook", stream(nil, rec(recordLabelSST, 0, 0, plain, uint32(7)))),
		"twice":          compound("Workbook", stream(nil, number, number)),
		"too short":      compound("Workbook", stream(nil, rec(recordNumber, 0, 0, plain))),
		"wrong length":   compound("Workbook", stream(nil, rec(recordMulRK, 0, 0, plain, uint32(2), 5))),
	} {
		_, err := load(Open(file))
		testkit.Fails(t, err, nil, phrase)
	}
}

// FuzzOpen takes its input both as a compound file and as the stream inside one.
func FuzzOpen(f *testing.F) {
	f.Add(sample)
	f.Add(compound("Workbook", sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = load(Open(data)) // must not panic or hang
		direct, err := load(openStream(data, dates.Xlwt))
		if err != nil || len(data) > 60_000 {
			return
		}
		if wrapped, err := load(Open(compound("Workbook", data))); err != nil || wrapped != direct {
			t.Errorf("the stream gives %q, but in a file %q, %v", direct, wrapped, err)
		}
	})
}
