package series

import (
	"fmt"
	"math"
	"slices"
)

// Gaps returns the dates whose value is missing.
func (s Series) Gaps() []Period {
	var gaps []Period
	for i, v := range s.Values[:min(len(s.Values), len(s.Dates))] {
		if math.IsNaN(v) {
			gaps = append(gaps, s.Dates[i])
		}
	}
	return gaps
}

// gapless is checked for operations that cannot cross a gap.
func (s Series) gapless() (Series, bool) {
	s, ok := s.checked()
	if gaps := s.Gaps(); ok && len(gaps) > 0 {
		return s.fail("it has no value at %s; choose a window without gaps with Between, or fill them with Interpolate", listDates(gaps)), false
	}
	return s, ok
}

// Interpolate fills each gap on the straight line between its neighbours, and
// adds a note that says so.
func (s Series) Interpolate() Series {
	s, ok := s.checked()
	if !ok {
		return s
	}
	filled := s.with(slices.Clone(s.Dates), slices.Clone(s.Values))
	if gaps := filled.Gaps(); len(gaps) > 0 {
		filled.Notes = append(filled.Notes, fmt.Sprintf("Interpolated at %s.", listDates(gaps)))
	}
	dates, values, known := filled.Dates, filled.Values, 0
	for next, v := range values {
		if math.IsNaN(v) {
			continue
		}
		for i := known + 1; i < next; i++ {
			share := float64(dates[i].Sub(dates[known])) / float64(dates[next].Sub(dates[known]))
			values[i] = (1-share)*values[known] + share*v
		}
		known = next
	}
	return filled
}

func listDates(dates []Period) string {
	switch len(dates) {
	case 1:
		return dates[0].String()
	case 2:
		return fmt.Sprintf("%v and %v", dates[0], dates[1])
	default:
		return fmt.Sprintf("%d dates from %v to %v", len(dates), dates[0], dates[len(dates)-1])
	}
}
