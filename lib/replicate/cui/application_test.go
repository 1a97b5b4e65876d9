package cui

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func mustApply(t *testing.T, us datasets.US, opts ApplicationOptions) *Application {
	t.Helper()
	a, err := Apply(us, opts)
	testkit.NoError(t, err)
	return a
}

// downloaded is the U.S. data with Goyal and Welch's index and bill rate, and one
// of FRED's consumption series.
func downloaded(t *testing.T, consumptionID string) datasets.US {
	t.Helper()
	fred, err := datafile.Read(testkit.Shared(t, "data/public/fred_"+consumptionID+".csv"), datafile.Options{})
	testkit.NoError(t, err)
	consumption, err := fred.Series(consumptionID)
	testkit.NoError(t, err)
	workbook, err := datafile.Read(testkit.Shared(t, "data/public/goyal_welch_2016.xlsx"), datafile.Options{Sheet: "Monthly"})
	testkit.NoError(t, err)
	stocks, err := workbook.Stocks()
	testkit.NoError(t, err)
	bills, err := workbook.Series("tbl")
	testkit.NoError(t, err)
	return datasets.USQuarterly().WithConsumption(consumption).WithStocks(stocks).WithBillRate(bills.Scale(100))
}

// The reference numbers in this file are from an independent NumPy computation.
func TestImpliedRatioOnFREDData(t *testing.T) {
	linear := pspline.Options{Degree: pspline.Linear}
	total := downloaded(t, "A794RX0Q048SBEA")
	a := mustApply(t, total, ApplicationOptions{Fit: linear})
	testkit.NearRel(t, "mean", stat.Mean(a.Implied.Values, nil), 20.13287066, 1e-8)
	testkit.NearRel(t, "Radius", a.Fit.Radius, 0.95268873, 1e-8)
	testkit.NearRel(t, "Lambda", a.Fit.Lambda, 275.0/50*math.Pow(10, 1.7), 1e-12)
	testkit.Near(t, "lowest", floats.Min(a.Implied.Values), 19.8, 0.05)
	testkit.Near(t, "highest", floats.Max(a.Implied.Values), 20.8, 0.05)

	values, err := a.PresentValues()
	testkit.NoError(t, err)
	testkit.Near(t, "at a quarterly β", 4*stat.Mean(values.ImpliedQuarterly.Over(values.Implied).Times(a.Implied).Values, nil), 55.5, 0.05)

	a = mustApply(t, downloaded(t, "A796RX0Q048SBEA"), ApplicationOptions{Fit: linear})
	testkit.Near(t, "nondurables", stat.Mean(a.Implied.Values, nil), 21.53, 0.005)
}

func TestRegressionsOnGoyalWelchData(t *testing.T) {
	a := mustApply(t, downloaded(t, "A796RX0Q048SBEA"), ApplicationOptions{Fit: PaperFit()})
	for _, want := range []struct {
		target            Target
		from, to, horizon int
		rows              int
		slopes            []float64
	}{
		{ExcessReturn, 1962, 1990, 1, 115, []float64{0.300}},
		{ExcessReturn, 1962, 1990, 1, 115, []float64{0.741, -5.07}},
		{ExcessReturn, 1962, 1990, 1, 115, []float64{0.754, -4.81, 1.9105}},
		{ExcessReturn, 1962, 1990, 4, 112, []float64{0.260}},
		{ExcessReturn, 1962, 1990, 4, 112, []float64{0.566, -3.48}},
		{ExcessReturn, 1962, 1990, 12, 104, []float64{0.152}},
		{ExcessReturn, 1962, 1990, 12, 104, []float64{0.198, -0.50}},
		{ExcessReturn, 1991, 2015, 1, 99, []float64{0.218}},
		{ExcessReturn, 1991, 2015, 1, 99, []float64{0.217, -0.01}},
		{ExcessReturn, 1991, 2015, 12, 88, []float64{0.246}},
		{ExcessReturn, 1991, 2015, 12, 88, []float64{0.231, -1.64}},
		{DividendGrowth, 1962, 1990, 1, 115, []float64{0.0033}},
		{DividendGrowth, 1962, 1990, 20, 96, []float64{0.0075}},
	} {
		forecast, err := a.Forecast(want.target, series.Year(want.from), series.Year(want.to))
		testkit.NoError(t, err)
		fit, err := forecast.Regress(len(want.slopes), want.horizon, regress.NeweyWest)
		testkit.NoError(t, err)
		testkit.Near(t, "rows", float64(fit.N), float64(want.rows), 0)
		for k, slope := range want.slopes {
			testkit.Near(t, fmt.Sprint(want, fit.Names[k+1]), fit.Coef[k+1], slope, []float64{6e-4, 6e-3, 1e-4}[k])
		}
	}
	rows, err := a.Ledger()
	testkit.NoError(t, err)
	for _, source := range []string{"goyal_welch_2016.xlsx", "A796RX0Q048SBEA"} {
		if !strings.Contains(rows[0].Note, source) {
			t.Errorf("the note %q does not name %s", rows[0].Note, source)
		}
	}
}

func TestEveryRowOfTables5And6NamesItsData(t *testing.T) {
	claims, err := applicationClaims(t.Context())
	testkit.NoError(t, err)
	rows, err := ledger.Judge("pspline", claims)
	testkit.NoError(t, err)
	// Each of 16 blocks has 14 coefficients, four R² and a count. Five are illegible.
	// Each also has two t-statistics.
	if want := 16*21 - 5; len(rows) != want {
		t.Errorf("%d rows, want %d", len(rows), want)
	}
	for _, row := range rows {
		if !strings.Contains(row.Note, "Bundled data") {
			t.Errorf("%s does not name its data", row.Item)
		}
	}
}

// Where dividends grow steadily and the price is a fixed multiple of them, every
// way of discounting at the market's return gives that price.
func TestPresentValuesInASteadyEconomy(t *testing.T) {
	const growth, inflation, multiple = 0.004, 0.01, 25
	steady := func(level, rate float64) series.Series {
		values := make([]float64, 160)
		for i := range values {
			values[i] = level * math.Exp(rate*float64(i))
		}
		return series.New("steady", series.Quarter(1950, 1), values)
	}
	a := mustApply(t, datasets.USQuarterly(), ApplicationOptions{From: series.Quarter(1949, 4), To: series.Quarter(1989, 4)})
	a.Price, a.Dividend, a.CPI, a.BillRate = steady(multiple, growth+inflation), steady(1, growth+inflation), steady(30, inflation), steady(0.05, 0)
	a.Growth = steady(0.005, 0)
	// The β at which the investor is content with the market's return.
	a.Options.Prefs.Beta = math.Pow(math.Exp(2.5*0.005-growth)/(1+0.25/multiple), 4)
	v, err := a.PresentValues()
	testkit.NoError(t, err)
	for _, measure := range []series.Series{v.ConstantRate, v.BillRates, v.Consumption} {
		testkit.Near(t, measure.Name, floats.Distance(measure.Values, v.Price.Values, math.Inf(1)), 0, 1e-9)
	}
	testkit.NearRel(t, "the last real price", v.Price.Values[159], a.Price.Values[159], 1e-14)
}

// A quarter's discount must come from that quarter's growth and the bill bought at
// its start.
func TestPresentValuesTiming(t *testing.T) {
	a := mustApply(t, datasets.USQuarterly(), ApplicationOptions{})
	v, err := a.PresentValues()
	testkit.NoError(t, err)
	earned := func(s series.Series, t int) float64 {
		return math.Log((s.Values[t] + v.Implied.Values[t]/a.Implied.Values[t]/4) / s.Values[t-1])
	}
	premium := func(t int) float64 {
		return earned(v.BillRates, t) - a.BillRate.Values[t-1]/4 + math.Log(a.CPI.Values[t]/a.CPI.Values[t-1])
	}
	for _, row := range []int{2, 133, 275} {
		testkit.Near(t, "return", earned(v.Consumption, row), 2.5*a.Growth.Values[row]-math.Log(0.96)/4, 1e-12)
		testkit.Near(t, "premium", premium(row), premium(1), 1e-12)
	}
}

func TestSmoothRecoversACurve(t *testing.T) {
	rng, x := stream.New(1, 0), curve.Grid(0, 6, 500)
	truth := tabulate(math.Sin, x)
	fitted, edf := smooth(x, tabulate(func(v float64) float64 { return math.Sin(v) + 0.3*rng.NormFloat64() }, x))
	// About edf of the 500 errors of 0.3 are left in the fit.
	testkit.Near(t, "error", floats.Distance(fitted, truth, 2), 0, 2*0.3*math.Sqrt(edf))
	testkit.Near(t, "edf", edf, 7, 3)
}

type viewer interface {
	Summary() report.Table
	Figure() report.Figure
}

func survives[T viewer](t *testing.T, value T, err error) {
	t.Helper()
	testkit.NoError(t, err)
	for format, decoded := range testkit.RoundTrips(t, value) {
		if diff := cmp.Diff([]any{value.Summary(), value.Figure()}, []any{decoded.Summary(), decoded.Figure()}); diff != "" {
			t.Errorf("%T after %s: %s", value, format, diff)
		}
	}
}

func TestApplicationResultsSurviveEncoding(t *testing.T) {
	a, err := Apply(datasets.USQuarterly(), ApplicationOptions{})
	survives(t, a, err)
	values, err := a.PresentValues()
	survives(t, values, err)
	split, err := a.Split(series.Year(1962), series.Year(2015))
	survives(t, split, err)
	forecast, err := a.Forecast(DividendGrowth, series.Year(1962), series.Year(2015))
	survives(t, forecast, err)
}

func TestApplicationNamesBadInput(t *testing.T) {
	us := datasets.USQuarterly()
	_, err := Apply(datasets.USMonthly(), ApplicationOptions{})
	testkit.Fails(t, err, fault.ErrBadInput, "quarterly")
	_, err = Apply(us, ApplicationOptions{To: series.Year(2050)})
	testkit.Fails(t, err, fault.ErrBadInput, "ApplicationOptions.From")
	_, err = Apply(us.WithStocks(datasets.Stocks{}), ApplicationOptions{})
	testkit.Fails(t, err, fault.ErrBadInput)
	_, err = Apply(us.WithBillRate(us.MonthlyBillRate.Scale(0.01)), ApplicationOptions{})
	testkit.Fails(t, err, fault.ErrBadInput, "percent")

	a := mustApply(t, us, ApplicationOptions{})
	_, err = a.Forecast(7, series.Year(1962), series.Year(1990))
	testkit.Fails(t, err, fault.ErrBadInput, "target")
	_, err = a.Split(series.Year(1962), series.Year(1963))
	testkit.Fails(t, err, fault.ErrBadInput, "too short")
	_, err = mustApply(t, us, ApplicationOptions{Prefs: utility.CRRA{Beta: 0.96, Gamma: 1}}).Split(series.Year(1962), series.Year(1990))
	testkit.Fails(t, err, fault.ErrNotIdentified, "log utility")

	short, err := a.Forecast(ExcessReturn, series.Year(1962), series.Year(1966))
	testkit.NoError(t, err)
	_, err = short.Regress(5, 1, regress.Automatic)
	testkit.Fails(t, err, fault.ErrBadInput, "regressors")
	if !slices.ContainsFunc(short.Summary().Warnings, func(w string) bool { return strings.Contains(w, "j = 20") }) {
		t.Error("a horizon longer than the window is dropped in silence")
	}
	for _, empty := range []viewer{&Application{}, &PresentValues{}, &YieldSplit{}, &Forecast{}} {
		if empty.Figure(); len(empty.Summary().Rows) > 0 {
			t.Errorf("an empty %T has rows", empty)
		}
	}
}
