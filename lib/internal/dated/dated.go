// Package dated takes series to the estimators and back: it joins them by date,
// converts rates by their Units, and dates what was fitted.
package dated

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Rows are columns side by side, under the names that messages use. Bare columns
// have no Dates.
type Rows struct {
	Dates   []series.Period
	Names   []string
	Columns [][]float64
	// Inherited are the warnings that come with a column made by an estimated filter.
	Inherited []string
}

// Join cuts series of one frequency to the dates that they all cover. A name that
// repeats, as a series' and its lag's do, is numbered.
func Join(columns ...series.Series) (Rows, error) {
	frame := series.Join(columns...)
	if err := frame.Err(); err != nil {
		return Rows{}, err
	}
	rows := Rows{Dates: frame.Columns[0].Dates, Inherited: filterWarnings(columns)}
	for _, s := range frame.Columns {
		name := label(s)
		for repeat := 2; slices.Contains(rows.Names, name); repeat++ {
			name = fmt.Sprintf("%s (%d)", label(s), repeat)
		}
		rows.Names, rows.Columns = append(rows.Names, name), append(rows.Columns, s.Values)
	}
	return rows, nil
}

func label(s series.Series) string { return cmp.Or(s.Name, "unnamed series") }

// Numbered names bare columns name[0], name[1], ...
func Numbered(name string, columns [][]float64) Rows {
	rows := Rows{Columns: columns}
	for k := range columns {
		rows.Names = append(rows.Names, fmt.Sprintf("%s[%d]", name, k))
	}
	return rows
}

// After returns the rows with a column before theirs.
func (r Rows) After(name string, column []float64) Rows {
	r.Names, r.Columns = slices.Concat([]string{name}, r.Names), slices.Concat([][]float64{column}, r.Columns)
	return r
}

// Spread describes column k.
func (r Rows) Spread(k int) check.Spread { return check.Describe(r.Names[k], r.Columns[k]) }

// Spreads describes every column.
func (r Rows) Spreads() []check.Spread {
	spreads := make([]check.Spread, len(r.Columns))
	for k := range spreads {
		spreads[k] = r.Spread(k)
	}
	return spreads
}

// Outliers warns of those in any column, and adds the Inherited warnings.
func (r Rows) Outliers() []string {
	return append(check.Outliers(r.Dates, r.Spreads()...), r.Inherited...)
}

// Span words the dates for a summary, and is empty if there are none.
func Span(dates []series.Period) string {
	if len(dates) == 0 {
		return ""
	}
	return fmt.Sprintf("%v to %v", dates[0], dates[len(dates)-1])
}

// AddSpan adds the dates, if any, to a summary.
func AddSpan(table *report.Table, dates []series.Period) {
	if len(dates) > 0 {
		table.Add(report.Text("dates"), report.Text(Span(dates)))
	}
}

// Series gives values the last of a fit's dates, and its warnings as notes.
func Series(name, units string, dates []series.Period, values []float64, warnings []string) series.Series {
	if len(dates) < len(values) || len(values) == 0 {
		return Fail(name, "the fit has no dates; make it with the dated call, such as FitSeries")
	}
	s := series.FromDates(name, dates[len(dates)-len(values):], values)
	s.Units = units
	for _, warning := range warnings {
		s.Notes = append(s.Notes, "Warning: "+warning)
	}
	return s
}

// Fail returns a failed series, and announces it as package series would.
func Fail(name, cause string) series.Series {
	s := failed(series.Series{Name: name}, "%s", cause)
	check.Announce(s.Failure)
	return s
}

// failed is a series whose Err is the cause.
func failed(s series.Series, format string, args ...any) series.Series {
	return series.Series{Name: s.Name, Values: []float64{math.NaN()}, Failure: label(s) + ": " + fmt.Sprintf(format, args...)}
}
