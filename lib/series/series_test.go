package series_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

var nan = math.NaN()

func quarterly(values ...float64) series.Series {
	return series.New("q", series.Quarter(1990, 1), values)
}

// monthly starts in February, so that its first quarter is incomplete.
func monthly(values ...float64) series.Series { return series.New("m", series.Month(1990, 2), values) }

// weekdays is 1 on each weekday between two days.
func weekdays(from, to series.Period) series.Series {
	var days []series.Period
	for day := from; to.Sub(day) >= 0; day = day.Add(1) {
		if day.Time().Weekday()%6 != 0 {
			days = append(days, day)
		}
	}
	return series.FromDates("d", days, slices.Repeat([]float64{1}, len(days)))
}

func show(s series.Series) string { return fmt.Sprintf("%v %.4g", s.Start(), s.Values) }

func TestOperations(t *testing.T) {
	q, m := quarterly(1, 2, 4, 8, 16), monthly(1, 2, 3, 4, 5, 6, nan, 8, 9)
	days := weekdays(series.Day(2000, 1, 20), series.Day(2000, 5, 10))
	for want, got := range map[string]series.Series{
		"1990Q2 [2 4]":           q.Between(series.Quarter(1990, 2), series.Quarter(1990, 3)),
		"1990Q1 [1 2 4 8]":       q.Until(series.Year(1990)),
		"1991Q1 [16]":            q.Since(series.Year(1991)),
		"1990Q3 [1 2 4 8 16]":    q.Lag(2),
		"1989Q4 [1 2 4 8 16]":    q.Lag(-1),
		"1990Q2 [1 2 4 8]":       q.Diff(),
		"1990Q2 [2 2 2 2]":       q.GrossGrowth(),
		"1990Q2 [0.6931]":        quarterly(1, 2).LogDiff(),
		"1990Q2 [3 6 12 24]":     q.Plus(q.Lag(1)),
		"1990Q3 [3 6 12]":        q.Minus(q.Lag(2)),
		"1990Q1 [3 NaN 8]":       q.Times(quarterly(3, nan, 2)),
		"1990Q1 [2 1]":           q.Deflate(quarterly(50, 200)),
		"1990Q2 [4]":             q.Deflate(quarterly(-1, 50).Since(series.Quarter(1990, 2))),
		"1990Q1 [1 2 3 4]":       quarterly(1, nan, nan, 4).Interpolate(),
		"1990Q2 [1]":             quarterly(nan, 1, nan),
		"1990Q2 [12]":            m.Aggregate(series.Quarterly, series.Sum),
		"1990Q2 [60]":            m.Aggregate(series.Quarterly, series.Product),
		"1990Q1 [2 5 8]":         m.Aggregate(series.Quarterly, series.Last),
		"1990 [3.75]":            q.Aggregate(series.Annual, series.Mean),
		"2000-02 [21 23 20]":     days.Aggregate(series.Monthly, series.Sum),
		"2000-01-24 [0]":         days.Between(series.Day(2000, 1, 21), series.Day(2000, 1, 24)).Diff(),
		"2000-01-21 [1 1]":       days.Until(series.Day(2000, 1, 24)).Lag(1),
		"1990 [2 NaN 1]":         series.FromDates("x", []series.Period{series.Year(1992), series.Year(1990)}, []float64{1, 2}),
		"1990Q2 [1 NaN 1]":       monthly(1, 1, 1, 1, 1, 1, nan, 1, 1, 1, 1).Aggregate(series.Quarterly, series.Mean),
		"1990Q1 [0 NaN 0.6931]":  quarterly(1, nan, 2).Log(),
		"1990Q1 [-1 -2 -4 -8 0]": quarterly(1, 2, 4, 8, 0).Scale(-1).Map(func(v float64) float64 { return v + 0 }),
	} {
		if show(got) != want {
			t.Errorf("got %s (%v), want %s", show(got), got.Err(), want)
		}
	}
	if notes := m.Aggregate(series.Quarterly, series.Sum).Notes; len(notes) != 2 || !strings.Contains(notes[1], "1990Q3 and 1990Q4") {
		t.Errorf("the incomplete quarters are noted as %q", notes)
	}
	if notes := days.Aggregate(series.Monthly, series.Sum).Since(series.Month(2000, 3)).Notes; len(notes) != 1 || !strings.Contains(notes[0], "2000-05") {
		t.Errorf("a window keeps the notes %q", notes)
	}
}

func TestFailuresAreNeverSilent(t *testing.T) {
	var printed strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&printed)
	q, gappy := quarterly(1, 2, 4), quarterly(1, nan, 4)
	sliced := q
	sliced.Values = sliced.Values[1:]
	for phrase, operation := range map[string]func() series.Series{
		"reaches outside":        func() series.Series { return q.Until(series.Year(1990)) },
		"ends before":            func() series.Series { return q.Between(q.End(), q.Start()) },
		"finer":                  func() series.Series { return q.Since(series.Month(1990, 2)) },
		"does not exist":         func() series.Series { return q.Since(series.Quarter(1990, 5)) },
		"in a gap":               func() series.Series { return gappy.Since(series.Quarter(1990, 2)) },
		"no value at 1990Q2":     gappy.LogDiff,
		"Interpolate":            func() series.Series { return series.Join(q, gappy).Columns[0] },
		"at 1990Q2 is 0":         quarterly(1, 0).LogDiff,
		"at 1990Q1 is -1":        func() series.Series { return q.Deflate(quarterly(-1)) },
		"2 / 0":                  func() series.Series { return q.Over(quarterly(1, 0)) },
		"Aggregate":              func() series.Series { return q.Plus(monthly(1)) },
		"shares no date":         func() series.Series { return q.Plus(q.Lag(3)) },
		"cannot be made monthly": func() series.Series { return q.Aggregate(series.Monthly, series.Mean) },
		"no whole annual":        func() series.Series { return q.Aggregate(series.Annual, series.Sum) },
		"unknown":                func() series.Series { return q.Aggregate(series.Annual, 9) },
		"outside the years":      func() series.Series { return q.Lag(math.MinInt) },
		"needs two":              quarterly(1).Diff,
		"became +Inf":            func() series.Series { return q.Scale(math.MaxFloat64) },
		"infinite":               func() series.Series { return quarterly(math.Inf(1)) },
		"not nil":                func() series.Series { return q.Map(nil) },
		"no values":              series.Series{}.Log,
		"not by slicing":         sliced.Diff,
		"twice":                  func() series.Series { return series.FromDates("x", []series.Period{q.End(), q.End()}, []float64{1, 2}) },
		"mix frequencies": func() series.Series {
			return series.FromDates("x", []series.Period{q.End(), series.Year(1990)}, []float64{1, 2})
		},
	} {
		printed.Reset()
		s := operation().Lag(1).Plus(q).Since(series.Year(1990)).LogDiff().Aggregate(series.Annual, series.Sum).Named("x", "")
		testkit.Fails(t, s.Err(), fault.ErrBadInput, phrase)
		if len(s.Values) != 1 || !math.IsNaN(s.Values[0]) {
			t.Errorf("%s: Values is %v", phrase, s.Values)
		}
		if strings.Count(printed.String(), "\n") != 1 || !strings.Contains(printed.String(), phrase) {
			t.Errorf("%s: printed %q", phrase, printed.String())
		}
		if !strings.Contains(s.Summary().Warnings[0], phrase) || !strings.Contains(s.Figure().Title, phrase) {
			t.Errorf("%s: the summary or the figure hides the failure", phrase)
		}
	}
}

func TestSummary(t *testing.T) {
	rows := quarterly(1, 2, 4, 7, 3).Summary().Rows
	// R: sd(x) and acf(x)$acf[2].
	testkit.Near(t, "standard deviation", rows[3][1].Value, 2.302172887, 1e-9)
	testkit.Near(t, "autocorrelation", rows[6][1].Value, 0.1528301887, 1e-9)
	if warnings := quarterly(1, nan, 2).Summary().Warnings; len(warnings) != 1 {
		t.Errorf("a gap gives the warnings %q", warnings)
	}
	if x := quarterly(1, 2).Figure().Lines[0].X; x[1] != 1990.25 {
		t.Errorf("the dates are drawn at %v", x)
	}
}

func TestResultsShareNoMemory(t *testing.T) {
	values := []float64{1, 2, 3, 4}
	q := quarterly(values...)
	for _, s := range []series.Series{
		q.Since(q.Start()), q.Lag(0), q.Named("", ""), q.Interpolate(), q.Aggregate(series.Quarterly, series.Sum), series.Join(q).Columns[0],
	} {
		s.Values[0], s.Dates[0] = -1, series.Period{}
	}
	if values[1] = -1; show(q) != "1990Q1 [1 2 3 4]" {
		t.Errorf("the source became %s", show(q))
	}
}

func TestSeriesSurviveEncoding(t *testing.T) {
	frame := series.Frame{Columns: []series.Series{
		quarterly(1, nan, 3), monthly(1), series.New("y", series.Year(800), []float64{1}),
		weekdays(series.Day(1960, 1, 1), series.Day(1960, 1, 5)), {Values: []float64{nan}, Failure: "why"},
	}}
	for codec, back := range testkit.RoundTrips(t, frame) {
		if fmt.Sprint(back) != fmt.Sprint(frame) {
			t.Errorf("%s gave %v", codec, back)
		}
	}
}

func TestAggregationAndGrowthCommute(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		start := series.Month(rapid.IntRange(1800, 2100).Draw(t, "year"), rapid.IntRange(1, 12).Draw(t, "month"))
		levels := series.New("x", start, rapid.SliceOfN(rapid.Float64Range(0.1, 10), 25, 60).Draw(t, "levels"))
		f := rapid.SampledFrom([]series.Frequency{series.Annual, series.Quarterly}).Draw(t, "frequency")
		a, b := levels.LogDiff().Aggregate(f, series.Sum), levels.Aggregate(f, series.Last).LogDiff()
		gap := a.Minus(b).Map(math.Abs)
		if gap.Err() != nil || !slices.Equal(a.Dates, b.Dates) || slices.Max(gap.Values) > 1e-12 {
			t.Fatalf("%s differs from %s", show(a), show(b))
		}
	})
}

func TestTheCalendarEnds(t *testing.T) {
	for f := series.Annual; f <= series.Daily; f++ {
		first, last := series.Day(1, 1, 1).In(f), series.Day(9999, 12, 31).In(f)
		if first.Add(last.Sub(first)) != last || last.Add(first.Sub(last)) != first || first.Add(-1) != (series.Period{}) || last.Add(1) != (series.Period{}) {
			t.Errorf("%v periods do not run from %v to %v", f, first, last)
		}
	}
}

func TestPeriodsAgreeWithTheCalendar(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		day := series.Day(2, 1, 1).Add(rapid.IntRange(0, 3_600_000).Draw(t, "days"))
		p := day.In(series.Frequency(rapid.IntRange(1, 4).Draw(t, "frequency")))
		var back series.Period
		if p.Time().After(day.Time()) || !p.Add(1).Time().After(day.Time()) || back.UnmarshalText([]byte(p.String())) != nil || back != p {
			t.Fatalf("%v lies in %v, which reads back as %v", day, p, back)
		}
	})
}
