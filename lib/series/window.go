package series

import "slices"

// Between returns the rows from one date to another, both included. The dates
// may be coarser than the series: Year(1950) to Year(1959) is forty quarters. It
// fails if the series does not cover the whole window.
func (s Series) Between(from, to Period) Series {
	s, ok := s.checked()
	if !ok {
		return s
	}
	f := s.Frequency()
	if from == (Period{}) || to == (Period{}) {
		return s.fail("the window has %s", invalidDate)
	}
	if from.Frequency() > f || to.Frequency() > f {
		return s.fail("the window %v to %v is finer than the series, which is %s; give %v dates", from, to, s.span(), f)
	}
	first, last := from.In(f), to.lastIn(f)
	if last.Sub(first) < 0 {
		return s.fail("the window %v to %v ends before it starts", from, to)
	}
	slack := cadenceOf(s.Dates).slack()
	if s.Start().Sub(first) > slack || last.Sub(s.End()) > slack {
		return s.fail("the window %v to %v reaches outside the series, which is %s; choose dates within those", from, to, s.span())
	}
	lo, hi := s.search(first), s.search(Period{last.frequency, last.ordinal + 1})
	window := s.cut(slices.Clone(s.Dates[lo:hi]), slices.Clone(s.Values[lo:hi]))
	if window.Failure == "" && len(window.Values) != hi-lo && (window.Start().Sub(first) > slack || last.Sub(window.End()) > slack) {
		return s.fail("the window %v to %v starts or ends in a gap; it has values from %v to %v only", from, to, window.Start(), window.End())
	}
	return window
}

// Since returns the rows from a date to the end.
func (s Series) Since(from Period) Series { return s.Between(from, s.End()) }

// Until returns the rows from the start to a date, which is included.
func (s Series) Until(to Period) Series { return s.Between(s.Start(), to) }

// Lag returns the series whose value at t is the value at t-n. A negative n
// leads. The dates move, so no value is lost, except that a daily series has no
// dates to move to beyond its own.
//
// Only the dates move: x.Lag(1).Values is not lagged, and equals x.Values. Pass the
// series itself to a dated call such as regress.FitSeries, or [Join] it first.
func (s Series) Lag(n int) Series {
	s, ok := s.checked()
	if !ok {
		return s
	}
	if rows := len(s.Values); s.Frequency() == Daily {
		if n >= rows || n <= -rows {
			return s.fail("a lag of %d leaves none of its %d rows", n, rows)
		}
		lag, lead := max(n, 0), max(-n, 0)
		return s.with(slices.Clone(s.Dates[lag:rows-lead]), slices.Clone(s.Values[lead:rows-lag]))
	}
	dates := make([]Period, len(s.Dates))
	for i, date := range s.Dates {
		if dates[i] = date.Add(n); dates[i] == (Period{}) {
			return s.fail("a lag of %d moves it outside the years 1 to 9999", n)
		}
	}
	return s.with(dates, slices.Clone(s.Values))
}
