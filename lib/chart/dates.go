package chart

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"time"
)

// lastYear bounds the calendar. Past it a date axis shows plain numbers.
const lastYear = 10_000

// calendarTicks serve a date axis of under three years. A month is a twelfth of
// a year, whatever its length.
func calendarTicks(r interval) iter.Seq[[]tick] {
	return func(yield func([]tick) bool) {
		months := 24 * r.halfWidth()
		if months < 2 {
			for _, days := range [][]int{nil, {1, 4, 7, 10, 13, 16, 19, 22, 25, 28}, {1, 8, 15, 22}, {1, 15}} {
				if !yield(dayTicks(r, days)) {
					return
				}
			}
		}
		for _, stride := range []int{1, 2, 3, 6, 12} {
			if stride < 3 && months >= 8.5 {
				continue // four quarters are labelled as quarters
			}
			if !yield(monthTicks(r, stride, months >= 8.5)) {
				return
			}
		}
	}
}

// monthStart is the first day of a month counted from January of the year 0.
func monthStart(month float64) time.Time {
	return time.Date(0, time.Month(month+1), 1, 0, 0, 0, 0, time.UTC)
}

func monthTicks(r interval, stride int, asQuarters bool) []tick {
	var ticks []tick
	for _, k := range multiples(r, float64(stride)/12) {
		month := k * float64(stride)
		date := monthStart(month)
		label := date.Format("Jan 2006")
		if stride == 12 {
			label = date.Format("2006")
		} else if asQuarters {
			label = fmt.Sprintf("%dQ%d", date.Year(), (date.Month()+2)/3)
		}
		ticks = append(ticks, tick{month / 12, label})
	}
	return ticks
}

// dayTicks marks the given days of each month, or all of them.
func dayTicks(r interval, days []int) []tick {
	var ticks []tick
	for month := math.Floor(12 * r.lo); month <= 12*r.hi; month++ {
		first := monthStart(month)
		length := first.AddDate(0, 1, -1).Day()
		for day := range length {
			at := (month + float64(day)/float64(length)) / 12
			if r.contains(at) && (days == nil || slices.Contains(days, day+1)) {
				ticks = append(ticks, tick{at, first.AddDate(0, 0, day).Format("2 Jan 2006")})
			}
		}
	}
	return ticks
}
