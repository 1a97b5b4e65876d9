package cui

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// The errata conjecture that Table 6's second sample starts in 1989Q4, and that its
// outcome starts two quarters early. This is the evidence.
func TestTable6FitsDividendGrowthDatedTwoQuartersEarly(t *testing.T) {
	a := mustApply(t, datasets.USQuarterly(), ApplicationOptions{Fit: PaperFit()})
	stated, err := a.Forecast(DividendGrowth, series.Year(1991), series.Year(2015))
	testkit.NoError(t, err)
	from, to := series.Quarter(1989, 4), series.Quarter(2014, 3)
	early, err := a.Forecast(DividendGrowth, from, to)
	testkit.NoError(t, err)
	early.Outcome = a.Dividend.LogDiff().Lag(2).Between(from, to)

	differing := func(f *Forecast, models ...int) int {
		var claims []ledger.Claim
		for h, horizon := range tableHorizons {
			for _, model := range models {
				fit, err := f.Regress(model, horizon, regress.NeweyWest)
				testkit.NoError(t, err)
				claims = append(claims, lateDividends.regressionClaims("", lateDividends.regressions[h][model-1], fit)...)
			}
		}
		rows, err := ledger.Judge("", claims)
		testkit.NoError(t, err)
		return len(rows.WithStatus(ledger.Differs))
	}
	got := []int{differing(stated, 1, 2), differing(early, 1, 2), differing(stated, 3, 4), differing(early, 3, 4)}
	if want := []int{18, 5, 39, 30}; !slices.Equal(got, want) {
		t.Errorf("%v figures differ, and the errata say %v", got, want)
	}
	// The bill rate's slope and its standard error, and the adjusted R², in model 2.
	for h, want := range [][3]float64{{0.054, 0.158, -0.017}, {0.009, 0.229, -0.012}, {-0.187, 0.153, 0.072}, {-0.211, 0.113, 0.283}} {
		fit, err := early.Regress(2, tableHorizons[h], regress.NeweyWest)
		testkit.NoError(t, err)
		for i, ours := range []float64{fit.Coef[2], fit.StdErr[2], fit.AdjustedR2} {
			testkit.Near(t, fmt.Sprint("j = ", tableHorizons[h]), ours, want[i], 5e-4)
		}
	}
}

func TestTheDummyIsOneWhereTheYieldIsBelowItsExplainedPart(t *testing.T) {
	a, from, to := mustApply(t, datasets.USQuarterly(), ApplicationOptions{}), series.Year(1962), series.Year(1990)
	split, err := a.Split(from, to)
	testkit.NoError(t, err)
	f, err := a.ForecastWith(t.Context(), ExcessReturn, from, to, ForecastOptions{Dummy: true})
	survives(t, f, err)
	for i, got := range f.Regressors[3].Values {
		if below := split.Observed.Values[i] < split.Explained.Values[i]; below && got != 1 || !below && got != 0 {
			t.Fatalf("the dummy is %v in %v", got, split.Observed.Dates[i])
		}
	}
}

func TestPastOnlyRegressorsIgnoreLaterData(t *testing.T) {
	us, from, cut, to := datasets.USQuarterly(), series.Quarter(1985, 1), series.Quarter(1988, 4), series.Quarter(1990, 4)
	changed := us
	changed.Consumption.Values, changed.Stocks.Price.Values = slices.Clone(us.Consumption.Values), slices.Clone(us.Stocks.Price.Values)
	for _, s := range []series.Series{changed.Consumption, changed.Stocks.Price} {
		for i, date := range s.Dates {
			if date.Years() >= 1989 {
				s.Values[i] *= 1 + 0.005*math.Sin(float64(i))
			}
		}
	}
	regressors := func(us datasets.US, pastOnly bool) (known [][]float64) {
		f, err := mustApply(t, us, ApplicationOptions{}).ForecastWith(t.Context(), ExcessReturn, from, to, ForecastOptions{PastOnly: pastOnly})
		testkit.NoError(t, err)
		for _, s := range f.Regressors {
			known = append(known, s.Until(cut).Values)
		}
		return known
	}
	past := regressors(us, true)
	if diff := cmp.Diff(past, regressors(changed, true)); diff != "" {
		t.Error(diff)
	}
	if cmp.Equal(regressors(us, false), regressors(changed, false)) {
		t.Error("the change does not move even the whole-sample regressors")
	}
	growth := us.Consumption.Until(cut).LogDiff()
	fit, err := pspline.FitSeries(growth, B11().Prefs, pspline.Options{})
	testkit.NoError(t, err)
	testkit.Near(t, "the last implied yield", past[2][cut.Sub(from)], -4*math.Log(fit.At(growth.Values[len(growth.Values)-1])), 1e-9)

	_, err = mustApply(t, us, ApplicationOptions{}).ForecastWith(t.Context(), ExcessReturn, series.Year(1950), to, ForecastOptions{PastOnly: true})
	testkit.Fails(t, err, fault.ErrBadInput, "1957Q1 or later")
}

func TestSlopeFigureMarksThePublishedSlopesOnlyOverThePapersWindows(t *testing.T) {
	a := mustApply(t, datasets.USQuarterly(), ApplicationOptions{})
	f, err := a.Forecast(ExcessReturn, series.Year(1962), series.Year(1990))
	testkit.NoError(t, err)
	if got := f.SlopeFigure().Panels[1].Lines[1].Y; !slices.Equal(got, []float64{-4.814, -2.830, -0.060, -0.002}) {
		t.Errorf("the bill rate's published slopes are %v", got)
	}
	f, err = a.Forecast(ExcessReturn, series.Year(1962), series.Year(2000))
	testkit.NoError(t, err)
	if lines := f.SlopeFigure().Panels[1].Lines; len(lines) != 1 {
		t.Errorf("another window has %d lines", len(lines))
	}
}

func TestAnIllegibleStandardErrorIsReplacedByOurs(t *testing.T) {
	fit := &regress.Result{Coef: []float64{1, 2}, StdErr: []float64{0.3, 0.4}}
	claims := earlyReturns.regressionClaims("", "1.1(0.2) 2.3 0.5", fit)
	if claims[0].PublishedStdErr != 0.2 || claims[1].PublishedStdErr != 0.4 || !strings.Contains(claims[1].Note, "illegible") || claims[2].PublishedStdErr != 0 {
		t.Errorf("%+v", claims)
	}
}
