package datasets

import (
	"embed"
	"encoding/csv"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Whole folders are embedded so that the S&P file can be deleted.
//
//go:embed us sp500
var files embed.FS

// table is one of the bundled files, whose rows are consecutive periods.
type table struct {
	records         [][]string
	frequency       series.Frequency
	source, vintage string
	failure         string
}

func readTable(folder fs.FS, path string, frequency series.Frequency, source, vintage string) table {
	t := table{frequency: frequency, source: source, vintage: vintage}
	data, err := fs.ReadFile(folder, path)
	if err == nil {
		t.records, err = csv.NewReader(strings.NewReader(string(data))).ReadAll()
	}
	if err != nil || len(t.records) < 2 {
		t.failure = "this copy of the library lacks datasets/" + path + "; read your own file with datafile.Read"
	}
	return t
}

func failed(name, cause string) series.Series {
	return series.Series{Name: name, Values: []float64{math.NaN()}, Failure: cause}
}

func (t table) column(header, name, units string, notes ...string) series.Series {
	if t.failure != "" {
		return failed(name, t.failure)
	}
	var start series.Period
	_ = start.UnmarshalText([]byte(t.records[1][0])) // series.New refuses the zero Period
	k := slices.Index(t.records[0], header)
	values := make([]float64, len(t.records)-1)
	for i, record := range t.records[1:] {
		v, err := strconv.ParseFloat(record[k], 64)
		if values[i] = v; err != nil {
			values[i] = math.NaN()
		}
	}
	s := series.New(name, start.In(t.frequency), values)
	s.Units, s.Source, s.Vintage, s.Notes = units, t.source, t.vintage, notes
	return s
}
