package series_test

import (
	"io"
	"log"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func quiet(t *testing.T) {
	before := log.Writer()
	log.SetOutput(io.Discard)
	t.Cleanup(func() { log.SetOutput(before) })
}

func ones(days []series.Period) series.Series {
	return series.FromDates("d", days, slices.Repeat([]float64{1}, len(days)))
}

// Wherever a run of weekdays is absent, ten or fewer are a closure and more a gap.
func TestClosuresAreBridgedAndHolesAreGaps(t *testing.T) {
	quiet(t)
	all := weekdays(series.Day(2001, 1, 1), series.Day(2001, 12, 31)).Dates
	testkit.Property(t, func(t *rapid.T) {
		first, absent := rapid.IntRange(30, 170).Draw(t, "first"), rapid.IntRange(1, 50).Draw(t, "absent")
		s := ones(slices.Delete(slices.Clone(all), first, first+absent))
		year := s.Aggregate(series.Annual, series.Sum)
		if absent <= 10 {
			if s.LogDiff().Err() != nil || year.Values[0] != float64(len(all)-absent) || len(s.Aggregate(series.Monthly, series.Sum).Gaps()) > 0 {
				t.Fatalf("a closure gave %v, %v", s.LogDiff().Err(), year.Values)
			}
			return
		}
		if !slices.Equal(s.Gaps(), all[first:first+absent]) || s.LogDiff().Err() == nil || year.Err() == nil || series.Join(ones(all), s).Err() == nil {
			t.Fatalf("a hole gave the gaps %v and the sum %v", s.Gaps(), year.Values)
		}
		var touched []series.Period
		for _, day := range s.Gaps() {
			touched = slices.Compact(append(touched, day.In(series.Monthly)))
		}
		if got := s.Aggregate(series.Monthly, series.Sum).Gaps(); !slices.Equal(got, touched) {
			t.Fatalf("a hole in %v gave gaps in %v", touched, got)
		}
	})
}

func TestAMonthThatEndsEarlyIsNoted(t *testing.T) {
	month := weekdays(series.Day(2001, 8, 1), series.Day(2001, 8, 27)).Aggregate(series.Monthly, series.Sum)
	if len(month.Notes) != 1 || !strings.Contains(month.Notes[0], "last 4 weekdays") {
		t.Errorf("the notes are %q", month.Notes)
	}
}

func TestWeeklyData(t *testing.T) {
	quiet(t)
	fridays := func(change func([]series.Period) []series.Period) series.Series {
		var days []series.Period
		for week := range 14 {
			days = append(days, series.Day(2001, 8, 3).Add(7*week))
		}
		return ones(change(days))
	}
	moved := fridays(func(days []series.Period) []series.Period {
		days[2], days[6] = series.Day(2001, 8, 16), series.Day(2001, 9, 10)
		return days
	})
	if got := show(moved.Aggregate(series.Monthly, series.Sum)); got != "2001-08 [5 4 4]" {
		t.Errorf("holidays gave %s", got)
	}
	lacking := fridays(func(days []series.Period) []series.Period { return slices.Delete(days, 6, 7) })
	if got := show(lacking.Aggregate(series.Monthly, series.Sum)); got != "2001-08 [5 NaN 4]" {
		t.Errorf("an absent week gave %s", got)
	}
	testkit.Fails(t, lacking.Diff().Err(), fault.ErrBadInput, "2001-09-14")
}

func TestIrregularDaysHaveNoGaps(t *testing.T) {
	var days []series.Period
	for _, n := range []int{0, 9, 50, 71, 400, 430, 436} {
		days = append(days, series.Day(1990, 1, 1).Add(n))
	}
	if changes := ones(days).Diff(); len(changes.Values) != 6 {
		t.Errorf("got %v", changes)
	}
}

func TestAWindowMayNotStartInAHole(t *testing.T) {
	quiet(t)
	s := ones(slices.Concat(weekdays(series.Day(2010, 1, 1), series.Day(2010, 12, 31)).Dates, weekdays(series.Day(2011, 7, 1), series.Day(2011, 12, 31)).Dates))
	testkit.Fails(t, s.Since(series.Year(2011)).Err(), fault.ErrBadInput, "in a gap")
	testkit.NoError(t, s.Since(series.Month(2011, 7)).LogDiff().Err())
}

func TestReturnsAreNeverToBeInterpolated(t *testing.T) {
	quiet(t)
	for _, s := range []series.Series{quarterly(3, nan, -16), quarterly(1.03, nan, 0.84), quarterly(3, nan, 5).Named("Stock return", "percent")} {
		if err := series.Join(s).Err(); err == nil || strings.Contains(err.Error(), "Interpolate") {
			t.Errorf("%v gave %v", s.Values, err)
		}
		if warnings := series.Join(s.Interpolate().Lag(1)).Summary().Warnings; len(warnings) != 1 {
			t.Errorf("%v, interpolated, warns %q", s.Values, warnings)
		}
	}
	if warnings := quarterly(100, nan, 104).Interpolate().Summary().Warnings; len(warnings) > 0 {
		t.Errorf("levels warn %q", warnings)
	}
}
