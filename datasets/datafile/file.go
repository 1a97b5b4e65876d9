package datafile

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/layout"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// File is a table read from a file.
type File struct {
	Name   string   // without its folder
	Format string   // such as "xls workbook"
	Sheet  string   // the sheet, zip member or block that was read, if it has a name
	Others []string // those that were not

	// Dates has the date of each row, oldest first. It is nil for a cross-section.
	Dates   []series.Period
	Columns []Column

	Notes    []string // what was skipped, and what was worked out
	Warnings []string // what had to be assumed, and what looks wrong

	// Unlisted holds columns that [File.Values] and [File.Series] find by name
	// although Columns lacks them: dates written as numbers, and the file's own
	// columns where reading reshaped it, such as one for each month. It may be nil.
	Unlisted *File
}

// Column is a column of numbers.
type Column struct {
	Name    string
	Heading string    // all the words above it, where they are stacked, or its label in Stata
	Values  []float64 // one for each row, NaN where missing
	Labels  []string  // other names that choose it, such as the country of a wide table's row
}

// jsonColumn carries the values in a series, which knows how to write NaN.
type jsonColumn struct {
	Heading string
	Data    series.Series
	Labels  []string `json:",omitempty"`
}

// MarshalJSON lets missing values pass through JSON.
func (c Column) MarshalJSON() ([]byte, error) {
	return json.Marshal(jsonColumn{c.Heading, series.Series{Name: c.Name, Values: c.Values}, c.Labels})
}

// UnmarshalJSON reverses [Column.MarshalJSON].
func (c *Column) UnmarshalJSON(data []byte) error {
	var in jsonColumn
	err := json.Unmarshal(data, &in)
	*c = Column{in.Data.Name, in.Heading, in.Data.Values, in.Labels}
	return err
}

// Frequency returns that of the rows, or 0 for a cross-section.
func (f *File) Frequency() series.Frequency {
	if len(f.Dates) == 0 {
		return 0
	}
	return f.Dates[0].Frequency()
}

// column returns a column and the table that holds it.
func (f *File) column(name string) (Column, *File, error) {
	columns := make([]layout.Column, len(f.Columns))
	for k, column := range f.Columns {
		columns[k] = layout.Column{Name: column.Name, Heading: column.Heading, Labels: column.Labels}
	}
	k, err := layout.Lookup(columns, name)
	if err == nil {
		return f.Columns[k], f, nil
	}
	if f.Unlisted != nil {
		if column, table, err := f.Unlisted.column(name); err == nil {
			return column, table, nil
		}
	}
	return Column{}, nil, refuse(f.Name, err)
}

// Values returns a copy of a column, with NaN where a value is missing. The name
// may differ from the file's in case and spaces.
func (f *File) Values(name string) ([]float64, error) {
	column, _, err := f.column(name)
	return slices.Clone(column.Values), err
}

// Series returns a column with its dates, from its first value to its last. The
// name may differ from the file's in case and spaces. A column with values only
// every third or twelfth month comes back quarterly or annual. In daily data,
// up to ten empty rows or absent weekdays in a row are holidays and are left out;
// more are a gap.
func (f *File) Series(name string) (series.Series, error) {
	column, table, err := f.column(name)
	if err != nil {
		return series.Series{}, err
	}
	return table.series(column)
}

func (f *File) series(column Column) (series.Series, error) {
	if i := slices.IndexFunc(f.Warnings, layout.IsPanelWarning); i >= 0 {
		return series.Series{}, refuse(f.Name, errors.New(f.Warnings[i]))
	}
	if len(f.Dates) == 0 || len(f.Dates) != len(column.Values) {
		return series.Series{}, refuse(f.Name, errors.New("its rows have no dates; use Values for plain columns, or name the dates in the option DateColumn"))
	}
	var known []series.Period
	var values []float64
	for i, v := range column.Values {
		if !math.IsNaN(v) {
			known, values = append(known, f.Dates[i]), append(values, v)
		}
	}
	if len(known) == 0 {
		return series.Series{}, refuse(f.Name, fmt.Errorf("column %s has no values", grid.Quote(column.Name)))
	}
	notes := slices.Clone(f.Warnings)
	const fewestForPattern = 4
	if own := dates.Frequency(known); own != f.Frequency() && len(known) >= fewestForPattern && len(known) < len(f.Dates) {
		notes = append(notes, fmt.Sprintf("The rows of the file are %v, but the values of this column are %v.", f.Frequency(), own))
		for i := range known {
			known[i] = known[i].In(own)
		}
	} else if f.Frequency() == series.Daily {
		known, values = withoutHolidays(f.Dates, column.Values)
	}
	s := series.FromDates(column.Name, known, values)
	s.Source, s.Notes = f.Name, notes
	return s, s.Err()
}

// withoutHolidays drops short runs of days without a value. A long run stays as
// a gap, so that no daily change is taken across it.
func withoutHolidays(days []series.Period, values []float64) (keptDays []series.Period, kept []float64) {
	const longestHoliday = 10 // rows
	runStart := 0
	for i, v := range values {
		if math.IsNaN(v) {
			continue
		}
		if i-runStart <= longestHoliday {
			runStart = i
		}
		keptDays, kept, runStart = append(keptDays, days[runStart:i+1]...), append(kept, values[runStart:i+1]...), i+1
	}
	return keptDays, kept
}
