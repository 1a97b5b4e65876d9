package learning_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// failure solves a changed model for its error.
func failure[E any, M model[E]](m M, change func(*M)) error {
	change(&m)
	_, err := m.Solve(context.Background())
	return err
}

func TestNoEquilibriumNamesItsCause(t *testing.T) {
	type (
		mean  = learning.UnknownMean
		both  = learning.UnknownVariance
		known = learning.KnownRegimes
		moves = learning.UnknownTransitions
		deep  = learning.UnknownDepression
		doubt = learning.UnknownModel
	)
	const wealth, market = "consumption claim", "dividend claim"
	for _, c := range []struct {
		err          error
		claim, cause string
	}{
		{failure(meanModel(2), func(m *mean) { m.Prior.Hi = 0.014 }), wealth, "Prior.Hi = 0.014"},
		{failure(meanModel(0.5), func(m *mean) { m.Prior.Lo = -0.006 }), wealth, "Prior.Lo = -0.006"},
		{failure(meanModel(2), func(m *mean) { m.Prior.Lo, m.Prior.Hi = 0, 0 }), "bounded", "Prior.Lo and Prior.Hi"},
		{failure(varianceModel(1), func(m *both) { m.Prefs.Psi, m.Variance.Hi = 0.5, 2.47*variance }), wealth, "Mean.Lo = -0.003 and Variance.Hi"},
		{failure(knownModel(), func(m *known) { m.Regimes.Good.Mean, m.Regimes.Depression.Mean = 0.02, 0.01 }), wealth, "Regimes"},
		{failure(knownModel(), func(m *known) { m.Dividend.Sigma, m.Dividend.Jensen = 0.2, false }), market, "Dividend.Sigma"},
		{failure(transitionModel(), func(m *moves) { m.Prefs.Psi = 0.5 }), wealth, "StayDepressed.Hi"},
		{failure(transitionModel(), func(m *moves) { m.Prefs.Gamma = 1 }), market, "StayDepressed.Hi"},
		{failure(depressionModel(true, false), func(m *deep) { m.Mean.Hi, m.Prefs.Gamma = 0.2, 1.5 }), "no finite price", "Mean.Hi = 0.2"},
		{failure(depressionModel(true, false), func(m *deep) { m.Dividend.Sigma = 0.2 }), market, "Mean."},
		{failure(doubtModel(), func(m *doubt) { m.Prefs.Psi, m.Loading = 0.5, 0.2 }), wealth, "Loading = 0.2"},
		{failure(doubtModel(), func(m *doubt) { m.Prefs.Gamma, m.Loading, m.Dividend.Leverage = 1, 0.1, 4 }), market, "Loading = 0.1"},
	} {
		testkit.Fails(t, c.err, fault.ErrNoFinitePrice, c.claim, c.cause)
	}
	testkit.NoError(t, failure(varianceModel(1), func(m *both) { m.Prefs.Psi, m.Variance.Hi, m.Grid = 0.5, 2*variance, rough }))
}

// spoil calls try with each number in a struct set in turn to each bad value.
func spoil(v reflect.Value, path string, try func(field string)) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			spoil(v.Field(i), path+"."+v.Type().Field(i).Name, try)
		}
	case reflect.Float64:
		defer v.SetFloat(v.Float())
		for _, bad := range []float64{math.NaN(), math.Inf(1), -1e300, 1e300} {
			v.SetFloat(bad)
			try(path)
		}
	case reflect.Int:
		defer v.SetInt(v.Int())
		for _, bad := range []int64{-1, math.MaxInt32} {
			v.SetInt(bad)
			try(path)
		}
	}
}

func refusesNonsense[E any, M model[E]](t *testing.T, m M) {
	spoil(reflect.ValueOf(&m).Elem(), reflect.TypeOf(m).Name(), func(field string) {
		_, err := m.Solve(t.Context())
		if name := field[strings.LastIndex(field, ".")+1:]; !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), name) {
			t.Errorf("a bad %s gave %v", field, err)
		}
	})
	_, err := (*new(M)).Solve(t.Context())
	testkit.Fails(t, err, fault.ErrBadInput)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = m.Solve(cancelled)
	testkit.Fails(t, err, context.Canceled)
}

func TestEveryParameterIsChecked(t *testing.T) {
	refusesNonsense(t, meanModel(2))
	refusesNonsense(t, unitModel(1))
	refusesNonsense(t, continuousModel())
	refusesNonsense(t, varianceModel(1))
	refusesNonsense(t, knownModel())
	refusesNonsense(t, transitionModel())
	refusesNonsense(t, depressionModel(true, true))
	refusesNonsense(t, doubtModel())
}

func TestStatesOutsideTheSolvedRangeAreFlagged(t *testing.T) {
	for phrase, p := range map[string]learning.Prices{
		"belief is outside":       meanEconomy().At(400, 0.05),
		"Quarter 1500 is beyond":  meanEconomy().At(1500, mu),
		"beyond the horizon":      meanEconomy().At(math.MaxInt, mu),
		"outside the solved":      varianceOnlyEconomy().At(400, mu, 1),
		"mean is known":           varianceOnlyEconomy().At(400, 0, variance),
		"variance is known":       depressionEconomy().At(good, 0, depressionMean, 0),
		"nearest solved belief":   depressionEconomy().At(depression, 50, -0.5, depressionVariance),
		"more recoveries":         transitionEconomy().At(good, learning.Counts{Recoveries: 1000}),
		"Quarter 99999 is beyond": transitionEconomy().At(depression, learning.Counts{DepressionStays: 99_999}),
		"stands in":               doubtEconomy().At(0.5, 0.5),
	} {
		if !p.Outside || !strings.Contains(strings.Join(p.Annual().Summary().Warnings, ""), phrase) || !(p.WealthConsumption > 0) {
			t.Errorf("want an answer flagged %q, got %+v", phrase, p)
		}
	}
	late := meanModel(2)
	late.Grid.Horizon = 1500
	samePrices(t, "beyond the horizon", meanEconomy().At(1500, mu), solve(t, late).At(1500, mu), 1e-4)
}

func TestNonsenseStatesSayWhy(t *testing.T) {
	for phrase, p := range map[string]learning.Prices{
		"t is -1":         meanEconomy().At(-1, mu),
		"m is NaN":        meanEconomy().At(0, math.NaN()),
		"variance is -1":  varianceOnlyEconomy().At(0, mu, -1),
		"Regime(7)":       depressionEconomy().At(7, 0, depressionMean, depressionVariance),
		"Regime(-1)":      solve(t, knownModel()).At(-1),
		"GoodStays is -3": transitionEconomy().At(good, learning.Counts{GoodStays: -3}),
		"p is 2":          doubtEconomy().At(2, 0),
		"t is NaN":        solve(t, continuousModel()).At(math.NaN(), mu),
	} {
		if !p.Outside || !math.IsNaN(p.RiskFree) || !strings.Contains(p.Warnings[0], phrase) {
			t.Errorf("want NaN flagged %q, got %+v", phrase, p)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestCallsRefuseWhatTheyCannotAnswer(t *testing.T) {
	e, truth := meanEconomy(), learning.Growth{Mean: mu, Sigma: sigma}
	for phrase, err := range map[string]error{
		"maturity is 0":            errorOf(e.Yield(0, mu, 0)),
		"matures in quarter 840":   errorOf(e.Yield(800, mu, 40)),
		"outside the solved range": errorOf(e.Sensitivity(400, 0.05)),
		"known mean of m":          errorOf(e.Welfare(0, 0.02)),
		"truth.Sigma":              errorOf(e.Average(0, learning.Growth{})),
		"growth is too short":      errorOf(e.Follow(nil)),
		"growth[1] is NaN":         errorOf(e.Follow([]float64{0, math.NaN()})),
		"looks like levels":        errorOf(e.Follow([]float64{1.004})),
		"growth is 801 quarters":   errorOf(e.Follow(make([]float64, 801))),
		"regimes has 0 rows":       errorOf(transitionEconomy().Follow([]float64{0}, nil)),
		"regimes[0]":               errorOf(transitionEconomy().Follow([]float64{0}, []learning.Regime{2})),
		"Reps is -1":               errorOf(e.Simulator(truth).Moments(t.Context(), learning.Simulation{Reps: -1})),
		"raise Grid.Horizon":       errorOf(e.Simulator(truth).Path(learning.Simulation{Skip: 500})),
		"rng is nil":               errorOf(e.Simulator(truth).Sample(nil, learning.Simulation{})),
		"IID or LongRunRisk":       errorOf(doubtEconomy().Simulator(5).Path(learning.Simulation{})),
		"simulator is empty":       errorOf(new(learning.Simulator).Path(learning.Simulation{})),
		"at least 2":               errorOf(learning.Pool(nil)),
		"priors[0]":                errorOf(learning.Independent(nil)),
	} {
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestEmptyEconomiesExplainThemselves(t *testing.T) {
	for _, e := range []interface{ Summary() report.Table }{
		new(learning.MeanEconomy), new(learning.VarianceEconomy), new(learning.ContinuousEconomy), new(learning.RegimeEconomy),
		new(learning.TransitionEconomy), new(learning.DepressionEconomy), new(learning.ModelEconomy),
	} {
		if len(e.Summary().Warnings) == 0 {
			t.Errorf("an empty %T has no warning", e)
		}
		if drawn, ok := e.(interface{ Figure() report.Figure }); ok && len(drawn.Figure().Panels) == 0 {
			t.Errorf("an empty %T has no panels", e)
		}
		if solved, ok := e.(interface {
			Accuracy(context.Context) (learning.Accuracy, error)
		}); ok {
			testkit.Fails(t, errorOf(solved.Accuracy(t.Context())), fault.ErrBadInput, "empty")
		}
	}
}
