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
// be covered. Daily data may skip weekends and holidays.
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
	first, slack := s.Start().In(to), s.slack()
	dates := make([]Period, s.End().In(to).Sub(first)+1)
	values := make([]float64, len(dates))
	for i := range dates {
		dates[i] = first.Add(i)
		values[i] = s.aggregateOver(dates[i], how, slack)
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

// aggregateOver returns the aggregate for one period, or NaN if more than slack
// of the series' own periods in a row lack a value.
func (s Series) aggregateOver(period Period, how Aggregation, slack int) float64 {
	first, last := period.In(s.Frequency()), period.lastIn(s.Frequency())
	var values []float64
	previous, whole := first.ordinal-1, true
	for i := s.search(first); i < len(s.Dates) && s.Dates[i].ordinal <= last.ordinal; i++ {
		if !math.IsNaN(s.Values[i]) {
			whole = whole && int(s.Dates[i].ordinal-previous-1) <= slack
			previous, values = s.Dates[i].ordinal, append(values, s.Values[i])
		}
	}
	switch {
	case len(values) == 0 || int(last.ordinal-previous) > slack || !whole && how != Last:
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
