package series

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Frame is several series on the same dates, without gaps, so that row i of
// every column belongs to the same period.
type Frame struct {
	Columns []Series // in the order given to [Join]
}

// Join cuts series of one frequency to the span that they all cover. If they mix
// frequencies, do not overlap or have a gap in that span, every column fails.
func Join(columns ...Series) Frame {
	columns = align(columns)
	for _, column := range columns {
		if column, ok := column.gapless(); !ok {
			return Frame{allFailed(columns, column)}
		}
	}
	return Frame{columns}
}

// Err returns why the frame cannot be used, or nil if it can.
func (f Frame) Err() error {
	if len(f.Columns) == 0 {
		return check.BadInput("the frame has no columns; give Join at least one series")
	}
	for _, column := range f.Columns {
		if err := column.Err(); err != nil {
			return err
		}
		if !slices.Equal(column.Dates, f.Columns[0].Dates) {
			return check.BadInput("%s and %s have different dates; align them with Join", f.Columns[0].label(), column.label())
		}
	}
	return nil
}

// Between returns the rows from one date to another; see [Series.Between].
func (f Frame) Between(from, to Period) Frame {
	columns := make([]Series, len(f.Columns))
	for k, column := range f.Columns {
		if columns[k] = column.Between(from, to); columns[k].Failure != "" {
			return Frame{allFailed(f.Columns, columns[k])}
		}
	}
	return Join(columns...)
}

// align returns copies of the columns on the dates that all have, from the first
// date on which all have a value to the last. Either all fail or none does.
func align(columns []Series) []Series {
	if len(columns) == 0 {
		return nil
	}
	for _, column := range columns {
		column, ok := column.checked()
		if ok && column.Frequency() != columns[0].Frequency() {
			column, ok = column.fail("it is %v but %s is %v; bring them to one frequency with Aggregate", column.Frequency(), columns[0].label(), columns[0].Frequency()), false
		}
		if !ok {
			return allFailed(columns, column)
		}
	}
	dates := slices.Clone(columns[0].Dates)
	for _, column := range columns[1:] {
		dates = slices.DeleteFunc(dates, func(date Period) bool {
			i := column.search(date)
			return i == len(column.Dates) || column.Dates[i] != date
		})
	}
	incomplete := func(date Period) bool {
		return slices.ContainsFunc(columns, func(s Series) bool { return math.IsNaN(s.Values[s.search(date)]) })
	}
	for len(dates) > 0 && incomplete(dates[0]) {
		dates = dates[1:]
	}
	for len(dates) > 0 && incomplete(dates[len(dates)-1]) {
		dates = dates[:len(dates)-1]
	}
	if len(dates) == 0 {
		return allFailed(columns, noOverlap(columns))
	}
	aligned := make([]Series, len(columns))
	for k, column := range columns {
		values := make([]float64, len(dates))
		for i, date := range dates {
			values[i] = column.Values[column.search(date)]
		}
		aligned[k] = column.cut(slices.Clone(dates), values)
	}
	return aligned
}

func noOverlap(columns []Series) Series {
	endsFirst := slices.MinFunc(columns, func(a, b Series) int { return a.End().Sub(b.End()) })
	startsLast := slices.MaxFunc(columns, func(a, b Series) int { return a.Start().Sub(b.Start()) })
	return endsFirst.fail("it is %s and shares no date with %s, which is %s", endsFirst.span(), startsLast.label(), startsLast.span())
}

func allFailed(columns []Series, cause Series) []Series {
	out := make([]Series, len(columns))
	for k, column := range columns {
		out[k] = failed(column.Name, cause.Failure)
	}
	return out
}
