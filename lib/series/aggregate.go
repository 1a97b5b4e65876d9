package series

import (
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
	// What lies between two rows with values is passed over if little of it is in
	// this period, or if it is a holiday.
	covered := func(row int, periods int32) bool {
		return int(periods) <= usual.slack() || row >= 0 && row+1 < len(s.Dates) &&
			!math.IsNaN(s.Values[row]) && !math.IsNaN(s.Values[row+1]) && usual.bridges(s.Dates[row], s.Dates[row+1])
	}
	var values []float64
	row, previous, whole := s.search(first)-1, first.ordinal-1, true
	for i := row + 1; i < len(s.Dates) && s.Dates[i].ordinal <= last.ordinal; i++ {
		if !math.IsNaN(s.Values[i]) {
			whole = whole && covered(row, s.Dates[i].ordinal-previous-1)
			row, previous, values = i, s.Dates[i].ordinal, append(values, s.Values[i])
		}
	}
	switch {
	case len(values) == 0 || !covered(row, last.ordinal-previous) || !whole && how != Last:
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
