package series

import (
	"fmt"
	"math"
	"regexp"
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
		remedy := "choose a window without gaps with Between"
		if !s.looksLikeRate() {
			remedy += ", or, only if these are levels and not returns, fill them with Interpolate"
		}
		return s.fail("it has no value at %s; %s", listDates(gaps), remedy), false
	}
	return s, ok
}

var rateWords = regexp.MustCompile(`(?i)return|\bret\b|growth|change|gross rate`)

// looksLikeRate reports whether the values may be returns or rates of growth:
// by their description, or because they change sign or stay near 0 or 1.
func (s Series) looksLikeRate() bool {
	return rateWords.MatchString(s.Name+" "+s.Units) ||
		slices.ContainsFunc(s.Values, func(v float64) bool { return v < 0 }) ||
		!slices.ContainsFunc(s.Values, func(v float64) bool { return v >= 2 })
}

const inventedRates = "The values look like returns or rates of growth. If they are, the interpolated ones are invented, since neighbours say nothing of a return."

// Interpolate fills each gap on the straight line between its neighbours, and
// adds a note that says so. It is for levels: the summary warns if the values
// look like returns.
func (s Series) Interpolate() Series {
	s, ok := s.checked()
	if !ok {
		return s
	}
	filled := s.with(slices.Clone(s.Dates), slices.Clone(s.Values))
	if gaps := filled.Gaps(); len(gaps) > 0 {
		filled.Notes = append(filled.Notes, fmt.Sprintf("Interpolated at %s.", listDates(gaps)))
		if s.looksLikeRate() {
			filled.Notes = appendNew(filled.Notes, inventedRates)
		}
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
