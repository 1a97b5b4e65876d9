package conformance_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func datedSubjects() []subject {
	return slices.DeleteFunc(subjects(), func(s subject) bool { return s.takes != datedGrowth })
}

func numbers(r result) (values []float64) {
	for _, row := range r.Summary().Rows {
		values = append(values, row[1].Value, row[1].StdErr)
	}
	return values
}

func TestDatedCallsConvertByUnits(t *testing.T) {
	e := simulate(1, 200)
	logs := e.growth
	levels := series.New("c", logs.Start().Add(-1), floats.CumSum(make([]float64, 201), append([]float64{10}, logs.Values...))).
		Map(math.Exp).Named("consumption", "2012 dollars a head, a year")
	for _, s := range datedSubjects() {
		want := numbers(must(s.call(e)))
		for _, growth := range []series.Series{
			levels.GrossGrowth(), levels.LogDiff(), levels.Log().Diff(), levels.GrossGrowth().Log(), logs.Map(math.Exp),
			logs.Map(math.Exp).Named("g", "gross rate a quarter"), logs.Map(math.Expm1).Named("g", "net rate"),
			logs.Map(math.Expm1).Scale(100).Named("g", "Percent"), logs.Scale(100).Named("g", "log change, %"),
		} {
			e := e
			e.growth = growth
			for i, got := range numbers(must(s.call(e))) {
				testkit.Near(t, s.name+" in "+growth.Units, got, want[i], 1e-5*math.Abs(want[i])+1e-9)
			}
		}
		for phrase, growth := range map[string]series.Series{
			"GrossGrowth":    levels,
			"its own period": logs.Scale(400).Named("g", "percent a year"),
			"quoted yield":   datasets.USQuarterly().BillRate,
			"no value at":    series.New("g", logs.Start(), slices.Concat(logs.Values[:50], []float64{math.NaN()}, logs.Values[51:])),
		} {
			e := e
			e.growth = growth
			_, err := s.call(e)
			testkit.Fails(t, err, fault.ErrBadInput, phrase)
		}
	}
}

func TestDatedCallsJoinByDate(t *testing.T) {
	us := datasets.USQuarterly()
	growth, aligned := us.ConsumptionGrowth.Until(series.Year(2019)), us.Aligned().Between(series.Quarter(1947, 2), series.Year(2019))
	fit := must(gmm.EulerSeries(growth.Log(), us.BillReturn, gmm.EulerOptions{InstrumentSeries: []series.Series{us.PriceDividend}}))
	bare := must(gmm.Euler(aligned.ConsumptionGrowth.Values, aligned.BillReturn.Values, gmm.EulerOptions{Instruments: [][]float64{aligned.PriceDividend.Values}}))
	testkit.NearRel(t, "Gamma", fit.Gamma, bare.Gamma, 1e-9)
	requireText(t, fit.Summary().String(), "1947Q3 to 2019Q4", "Real bill return")
	date := series.Quarter(1980, 2)
	testkit.Near(t, "pricing error", must(fit.ResidualSeries(0).At(date)), fit.Beta*math.Pow(must(growth.At(date)), -fit.Gamma)*must(us.BillReturn.At(date))-1, 1e-12)

	spline := must(pspline.FitSeries(growth, prefs, pspline.Options{}))
	tree := must(lucas.FitSeries(growth, prefs, lucas.Options{})) // the Units choose the form
	for _, f := range []interface {
		result
		AtLogGrowth(...float64) float64
		FittedSeries() series.Series
		ResidualSeries() series.Series
	}{spline, tree} {
		now, before := math.Log(must(growth.At(date))), math.Log(must(growth.At(date.Add(-1))))
		testkit.NearRel(t, "fitted", must(f.FittedSeries().At(date)), f.AtLogGrowth(now), 1e-6)
		testkit.Near(t, "residual", must(f.ResidualSeries().At(date)), prefs.Discount(now)*math.Exp(now)*(1+f.AtLogGrowth(now))-f.AtLogGrowth(before), 1e-5)
		requireText(t, f.Summary().String(), "1947Q2 to 2019Q4")
	}

	long := must(regress.LongHorizonSeries(us.StockReturn, []series.Series{aligned.PriceDividend}, 4, regress.Options{}))
	testkit.NearRel(t, "slope", long.Coef[1], must(regress.LongHorizon(aligned.StockReturn.Log().Values, [][]float64{aligned.PriceDividend.Values}, 4, regress.Options{})).Coef[1], 1e-12)
	requireText(t, long.Summary().String(), "1947Q2 to 2018Q4", "Price-dividend ratio")

	believed := must(beliefs.Fit(must(beliefs.DataFrom(growth, us.StockReturn, us.BillReturn)), beliefs.Options{}))
	last := series.Quarter(2019, 4)
	testkit.Near(t, "belief and error", must(believed.FittedSeries().At(last))+must(believed.ResidualSeries().At(last)), math.Log(must(us.StockReturn.At(last))), 1e-12)

	iv := must(npiv.Fit(must(npiv.DataFrom(growth, []series.Series{us.BillReturn}, []series.Series{us.BillReturn.Lag(2)})), npiv.Options{}))
	testkit.NearRel(t, "φ", must(iv.FittedSeries().At(date)), iv.At(must(us.BillReturn.At(date))), 1e-7)

	requireText(t, must(gmm.EulerSeries(us.ConsumptionGrowth, us.StockReturn, gmm.EulerOptions{})).Warnings[0], "2020Q2 of Real consumption growth")
	testkit.Fails(t, bare.FittedSeries().Err(), fault.ErrBadInput, "no dates")
}

func TestDatedCallsRefuseMixedFrequencies(t *testing.T) {
	q, m := datasets.USQuarterly(), []series.Series{datasets.USMonthly().StockReturn}
	_, fit := regress.FitSeries(q.StockReturn, m, regress.Options{})
	_, long := regress.LongHorizonSeries(q.StockReturn, m, 4, regress.Options{})
	_, euler := gmm.EulerSeries(q.ConsumptionGrowth, m[0], gmm.EulerOptions{})
	_, spline := pspline.FitStatesSeries([]series.Series{q.ConsumptionGrowth, m[0]}, prefs, pspline.Options{})
	_, iv := npiv.DataFrom(q.StockReturn, m, m)
	_, believed := beliefs.DataFrom(q.ConsumptionGrowth, m[0], series.Series{})
	for _, err := range []error{fit, long, euler, spline, iv, believed} {
		testkit.Fails(t, err, fault.ErrBadInput, "monthly", "Aggregate")
	}
}

func TestAggregatedRatesKeepTrueUnits(t *testing.T) {
	monthly, growth := datasets.USMonthly().StockReturn, datasets.USQuarterly().ConsumptionGrowth
	_, err := gmm.EulerSeries(growth, monthly.Aggregate(series.Quarterly, series.Product), gmm.EulerOptions{})
	testkit.NoError(t, err)
	_, err = gmm.EulerSeries(growth, monthly.Aggregate(series.Quarterly, series.Mean), gmm.EulerOptions{})
	testkit.Fails(t, err, fault.ErrBadInput, "a month")
}

func requireText(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}
