package series

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Aggregation says how the values within a longer period become one.
type Aggregation int

// The ways to aggregate.
const (
	Mean    Aggregation = iota // for rates, price indexes and flows at annual rates
	Sum                        // for flows and log growth
	Last                       // for end-of-period prices
	Product                    // for gross returns and gross growth
)

// Aggregate returns the series at a lower frequency. A period that the data
// cover only in part never passes for a whole one: at either end it is left out,
// with a note, and elsewhere it is a gap. [Last] needs only the period's end to
// be covered. Daily and weekly data may skip weekends, holidays and closures.
func (s Series) Aggregate(to Frequency, how Aggregation) Series {
	s, ok := s.checked()
	switch {
	case !ok:
		return s
	case how < Mean || how > Product:
		return s.fail("aggregation %d is unknown; use Mean, Sum, Last or Product", how)
	case !to.valid() || to > s.Frequency():
		return s.fail("it is %v and cannot be made %v; aggregate to a lower frequency", s.Frequency(), to)
	case to == s.Frequency():
		return s.Named(s.Name, s.Units)
	}
	first, usual := s.Start().In(to), cadenceOf(s.Dates)
	dates := make([]Period, s.End().In(to).Sub(first)+1)
	values := make([]float64, len(dates))
	for i := range dates {
		dates[i] = first.Add(i)
		values[i] = s.aggregateOver(dates[i], how, usual)
	}
	if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		return s.fail("it is %s and covers no whole %v period", s.span(), to)
	}
	result := s.with(dates, values)
	if result.Failure != "" {
		return result
	}
	if how == Sum || how == Product {
		result.Units = compounded(s.Units, s.Frequency(), to)
	}
	if partial := dates[:result.Start().Sub(first)]; len(partial) > 0 {
		result.Notes = appendNew(result.Notes, partialStart+listDates(partial)+".")
	}
	if partial := dates[result.End().Sub(first)+1:]; len(partial) > 0 {
		result.Notes = appendNew(result.Notes, partialEnd+listDates(partial)+".")
	}
	if s.Frequency() == Daily && usual.everyDay() && how != Last {
		// One may be a holiday, but several are likelier to be missing.
		if unseen := weekdaysBetween(s.End(), result.End().Add(1).In(Daily)); len(unseen) > 1 {
			result.Notes = appendNew(result.Notes, fmt.Sprintf("%v has no rows for its last %d weekdays, which were taken as holidays.", result.End(), len(unseen)))
		}
	}
	return result
}

const (
	partialStart = "Left out at the start, as covered only in part: "
	partialEnd   = "Left out at the end, as covered only in part: "
)

// cut is with for some of the series' own rows. A note on an end that is cut
// off goes with it.
func (s Series) cut(dates []Period, values []float64) Series {
	part := s.with(dates, values)
	part.Notes = slices.DeleteFunc(part.Notes, func(note string) bool {
		return strings.HasPrefix(note, partialStart) && part.Start() != s.Start() || strings.HasPrefix(note, partialEnd) && part.End() != s.End()
	})
	return part
}

// aggregateOver returns the aggregate for one period, or NaN if a part of it
// lacks values.
func (s Series) aggregateOver(period Period, how Aggregation, usual cadence) float64 {
	first, last := period.In(s.Frequency()), period.lastIn(s.Frequency())
	var values []float64
	rows, whole := s.valuedRows(first, last), true
	for k, row := range rows[1 : len(rows)-1] {
		whole, values = whole && s.covers(rows[k], row, first, last, usual), append(values, s.Values[row])
	}
	switch {
	case len(values) == 0 || !s.covers(rows[len(rows)-2], rows[len(rows)-1], first, last, usual) || !whole && how != Last:
		return math.NaN()
	case how == Last:
		return values[len(values)-1]
	case how == Product:
		return floats.Prod(values)
	case how == Sum:
		return floats.Sum(values)
	default:
		return floats.Sum(values) / float64(len(values))
	}
}

// valuedRows returns the rows with values from first to last, and the nearest on
// each side. Those lie outside the series where it has none.
func (s Series) valuedRows(first, last Period) []int {
	start, end := s.search(first), s.search(Period{last.frequency, last.ordinal + 1})
	rows := []int{start - 1}
	for row := start; row < end; row++ {
		if !math.IsNaN(s.Values[row]) {
			rows = append(rows, row)
		}
	}
	for len(rows) > 1 && rows[0] >= 0 && math.IsNaN(s.Values[rows[0]]) {
		rows[0]--
	}
	for len(rows) > 1 && end < len(s.Values) && math.IsNaN(s.Values[end]) {
		end++
	}
	return append(rows, end)
}

// covers reports whether nothing is lacking from first to last between two rows
// with values.
func (s Series) covers(from, to int, first, last Period, usual cadence) bool {
	switch {
	case from < 0:
		return s.Dates[to].Sub(first) <= usual.slack()
	case to == len(s.Dates):
		return last.Sub(s.Dates[from]) <= usual.slack()
	case to == from+1 && usual.bridges(s.Dates[from], s.Dates[to]):
		return true
	case to > from+1 && s.Dates[from+1].Sub(last) <= 0 && s.Dates[to-1].Sub(first) >= 0: // a gap reaches into the period
		return s.Dates[to].Sub(s.Dates[from])-1 <= usual.slack()
	}
	return int(min(s.Dates[to].ordinal-1, last.ordinal)-max(s.Dates[from].ordinal, first.ordinal-1)) <= usual.slack()
}
