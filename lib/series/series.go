package series

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/jsonfloat"
)

// Series is a column of numbers with a date for each.
type Series struct {
	Name    string
	Units   string
	Source  string
	Vintage string   // when the source published these values
	Notes   []string // timing, and what operations left out
	Dates   []Period // ascending, and of one frequency
	Values  []float64
	Failure string // why the series could not be made; see [Series.Err]
}

// New returns the series whose values belong to consecutive periods from start.
func New(name string, start Period, values []float64) Series {
	dates := make([]Period, len(values))
	for i := range dates {
		dates[i] = start.Add(i)
	}
	return FromDates(name, dates, values)
}

// FromDates returns the series with values[i] at dates[i]. The dates may come in
// any order but only once each. Periods left out become gaps, and missing values
// (NaN) at either end are dropped. Among days, a gap is more than ten weekdays in
// a row, or a whole week of weekly data; anything shorter is a holiday.
func FromDates(name string, dates []Period, values []float64) Series {
	s := Series{Name: name}
	if len(dates) != len(values) {
		return s.fail("it has %d dates but %d values; give one date for each value", len(dates), len(values))
	}
	order := make([]int, len(dates))
	for i, date := range dates {
		order[i] = i
		if date == (Period{}) {
			return s.fail("row %d has %s", i, invalidDate)
		}
		if date.frequency != dates[0].frequency {
			return s.fail("its dates mix frequencies (%v in row 0, %v in row %d); use one", dates[0], date, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return dates[i].Sub(dates[j]) })
	ascending := make([]Period, len(dates))
	for k, i := range order {
		ascending[k] = dates[i]
	}
	usual := cadenceOf(ascending)
	sortedDates, sortedValues := make([]Period, 0, len(dates)), make([]float64, 0, len(dates))
	for k, i := range order {
		for _, skipped := range usual.skipped(ascending[max(k-1, 0)], dates[i]) {
			sortedDates, sortedValues = append(sortedDates, skipped), append(sortedValues, math.NaN())
		}
		sortedDates, sortedValues = append(sortedDates, dates[i]), append(sortedValues, values[i])
	}
	return s.with(sortedDates, sortedValues)
}

const invalidDate = "a date that does not exist; quarters run from 1 to 4, months from 1 to 12 and years from 1 to 9999"

// Err returns why the series cannot be used, or nil if it can.
func (s Series) Err() error {
	if s.Failure != "" {
		return check.BadInput("%s", s.Failure)
	}
	if flaw := s.flaw(); flaw != "" {
		return check.BadInput("%s: %s", s.label(), flaw)
	}
	return nil
}

// flaw says what is wrong with the rows. The fields are open to change, so every
// operation looks again.
func (s Series) flaw() string {
	if len(s.Values) == 0 {
		return "it holds no values"
	}
	if len(s.Dates) != len(s.Values) {
		return fmt.Sprintf("it has %d dates but %d values; shorten a series with Between, not by slicing", len(s.Dates), len(s.Values))
	}
	for i, date := range s.Dates {
		previous := s.Dates[max(i-1, 0)]
		switch step := date.ordinal - previous.ordinal; {
		case date == Period{}:
			return fmt.Sprintf("row %d has %s", i, invalidDate)
		case math.IsInf(s.Values[i], 0):
			return fmt.Sprintf("its value at %v is infinite; choose a window without it", date)
		case i > 0 && date == previous:
			return fmt.Sprintf("it has the date %v twice; keep one", date)
		case date.frequency != previous.frequency || step < 0 || step > 1 && date.Frequency() != Daily:
			return fmt.Sprintf("%v follows %v; build the series with FromDates, which sorts dates and marks gaps", date, previous)
		}
	}
	return ""
}

// checked returns a usable series as it is, and any other as a failed series.
func (s Series) checked() (Series, bool) {
	if s.Failure != "" {
		return failed(s.Name, s.Failure), false
	}
	if flaw := s.flaw(); flaw != "" {
		return s.fail("%s", flaw), false
	}
	return s, true
}

// fail announces a new failure, so that it is seen even if only Values is read.
func (s Series) fail(format string, args ...any) Series {
	cause := s.label() + ": " + fmt.Sprintf(format, args...)
	fmt.Fprintln(log.Writer(), "series failed:", cause)
	return failed(s.Name, cause)
}

func failed(name, cause string) Series {
	return Series{Name: name, Values: []float64{math.NaN()}, Failure: cause}
}

// with returns the description of s over new rows, which it takes over.
func (s Series) with(dates []Period, values []float64) Series {
	first, end := 0, len(values)
	for first < end && math.IsNaN(values[first]) {
		first++
	}
	for first < end && math.IsNaN(values[end-1]) {
		end--
	}
	s.Dates, s.Values, s.Notes = dates[first:end], values[first:end], slices.Clone(s.Notes)
	s, _ = s.checked()
	return s
}

func (s Series) label() string { return cmp.Or(s.Name, "unnamed series") }

// Named returns a copy with another name and units, for tables and axes.
func (s Series) Named(name, units string) Series {
	s.Name, s.Units = name, units
	s.Dates, s.Values, s.Notes = slices.Clone(s.Dates), slices.Clone(s.Values), slices.Clone(s.Notes)
	return s
}

// Frequency returns the length of the series' periods.
func (s Series) Frequency() Frequency { return s.Start().Frequency() }

// Start returns the first date, or the zero Period if there is none.
func (s Series) Start() Period {
	if len(s.Dates) == 0 {
		return Period{}
	}
	return s.Dates[0]
}

// End returns the last date, or the zero Period if there is none.
func (s Series) End() Period {
	if len(s.Dates) == 0 {
		return Period{}
	}
	return s.Dates[len(s.Dates)-1]
}

// At returns the value at a date. A date without a value is an error.
func (s Series) At(date Period) (float64, error) {
	if err := s.Err(); err != nil {
		return math.NaN(), err
	}
	if i := s.search(date); i < len(s.Dates) && s.Dates[i] == date && !math.IsNaN(s.Values[i]) {
		return s.Values[i], nil
	}
	return math.NaN(), check.BadInput("%s has no value at %v; it is %s", s.label(), date, s.span())
}

// search returns the first row at or after a date of the series' frequency.
func (s Series) search(date Period) int {
	if s.Frequency() != Daily {
		return min(max(date.Sub(s.Start()), 0), len(s.Dates))
	}
	i, _ := slices.BinarySearchFunc(s.Dates, date, Period.Sub)
	return i
}

func (s Series) span() string {
	return fmt.Sprintf("%v from %v to %v", s.Frequency(), s.Start(), s.End())
}

// Years returns the dates as numbers for the axis of a figure; see [Period.Years].
func (s Series) Years() []float64 {
	years := make([]float64, len(s.Dates))
	for i, date := range s.Dates {
		years[i] = date.Years()
	}
	return years
}

// jsonView is the series with gaps that JSON can carry.
func (s *Series) jsonView() any {
	type plain Series
	return &struct {
		*plain
		Values *jsonfloat.Numbers
	}{(*plain)(s), (*jsonfloat.Numbers)(&s.Values)}
}

// MarshalJSON writes a gap as "NaN".
func (s Series) MarshalJSON() ([]byte, error) { return json.Marshal(s.jsonView()) }

// UnmarshalJSON reverses [Series.MarshalJSON].
func (s *Series) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, s.jsonView()) }
