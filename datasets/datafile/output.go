package datafile

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// rows is the length of the shortest column, which is that of all in a file as read.
func (f *File) rows() int {
	if len(f.Columns) == 0 {
		return 0
	}
	n := len(slices.MinFunc(f.Columns, func(a, b Column) int { return len(a.Values) - len(b.Values) }).Values)
	return min(n, cmp.Or(len(f.Dates), n))
}

// WriteCSV writes the table as clean CSV: "date", with the first day of each
// period in ISO form, and then the columns, to full precision and empty where
// missing. A cross-section has no date column. Names stay text, as in
// [report.Table.CSV].
func (f *File) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	var record []string
	if len(f.Dates) > 0 {
		record = append(record, "date")
	}
	for _, column := range f.Columns {
		record = append(record, column.Name)
	}
	_, err := io.WriteString(w, report.Table{Columns: record}.CSV())
	for i, rows := 0, f.rows(); i < rows && err == nil; i++ {
		if record = record[:0]; len(f.Dates) > 0 {
			record = append(record, f.Dates[i].Time().Format(time.DateOnly))
		}
		for _, column := range f.Columns {
			record = append(record, formatValue(column.Values[i]))
		}
		if len(record) == 1 && record[0] == "" { // an empty line would be no row at all
			record[0] = "NA"
		}
		err = out.Write(record)
	}
	out.Flush()
	return cmp.Or(err, out.Error())
}

func formatValue(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return ""
	case v == 0:
		return "0"
	case size < 1e-7 || size >= 1e21:
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// String describes the table in one line.
func (f *File) String() string {
	text := fmt.Sprintf("%s (%s): %d rows", f.Name, f.Format, f.rows())
	if n := len(f.Dates); n > 0 {
		return fmt.Sprintf("%s, %v from %v to %v", text, f.Frequency(), f.Dates[0], f.Dates[n-1])
	}
	return text + ", undated"
}

// Summary lists the columns, and says what was skipped and assumed.
func (f *File) Summary() report.Table {
	table := report.Table{
		Title: f.String(), Columns: []string{"Column", "Values", "Missing", "Mean", "Minimum", "Maximum"},
		Notes: slices.Clone(f.Notes), Warnings: slices.Clone(f.Warnings),
	}
	if len(f.Dates) > 0 {
		table.Columns = append(table.Columns, "From", "To")
	}
	rows := f.rows()
	for _, column := range f.Columns {
		var known []float64
		var from, to string
		for i, v := range column.Values[:rows] {
			if !math.IsNaN(v) {
				if known = append(known, v); len(f.Dates) > 0 {
					to = f.Dates[i].String()
					from = cmp.Or(from, to)
				}
			}
		}
		row := []report.Cell{report.Text(column.Name), report.Int(len(known)), report.Int(rows - len(known))}
		if len(known) == 0 {
			known = []float64{math.NaN()}
		}
		row = append(row, report.Number(stat.Mean(known, nil)), report.Number(slices.Min(known)), report.Number(slices.Max(known)), report.Text(from), report.Text(to))
		table.Add(row[:len(table.Columns)]...)
	}
	return table
}

// Figure draws the first six columns that have values, each in a panel: against
// time, or as a histogram for a cross-section.
func (f *File) Figure() report.Figure {
	const mostPanels = 6
	figure := report.Panels(f.Name)
	for _, column := range f.Columns {
		known := slices.DeleteFunc(slices.Clone(column.Values), math.IsNaN)
		if len(known) == 0 {
			continue
		}
		if len(figure.Panels) == mostPanels {
			figure.Title += fmt.Sprintf(": the first %d of %d columns", mostPanels, len(f.Columns))
			break
		}
		panel := report.Figure{Title: column.Name, Histograms: []report.Histogram{{Values: known}}}.WithAxes(column.Name, "Density")
		if s, err := f.series(column); err == nil {
			panel = s.Figure()
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}
