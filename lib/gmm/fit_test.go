package gmm_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/regress"
)

func TestStartDoesNotMatter(t *testing.T) {
	growth, stock, _ := economy(t)
	usual, err := gmm.Fit(byHand(growth, stock, 1, 2, 1), gmm.Options{})
	testkit.NoError(t, err)
	for _, start := range [][]float64{{0, 1}, {-30, 0.5}, {45, 1.5}, {1e-9, 1e-3}} {
		fit, err := gmm.Fit(byHand(growth, stock, 1, start...), gmm.Options{Weight: gmm.Identity(3)})
		testkit.NoError(t, err)
		testkit.Near(t, "gamma", fit.Theta[0], 1.8352682, 1e-5) // from testdata/reference.R
		fit, err = gmm.Fit(byHand(growth, stock, 1, start...), gmm.Options{})
		testkit.NoError(t, err)
		testkit.Near(t, "gamma by default", fit.Theta[0], usual.Theta[0], 1e-7)
	}
}

func TestLeastSquaresIsGMM(t *testing.T) {
	x, y, _ := economy(t)
	want, err := regress.Fit(y, [][]float64{x}, regress.Options{Lags: 4})
	testkit.NoError(t, err)
	got, err := gmm.Fit(gmm.Model{Rows: len(y), Start: []float64{0, 0}, Moments: func(b []float64, t int) []float64 {
		e := y[t] - b[0] - b[1]*x[t]
		return []float64{e, e * x[t]}
	}}, gmm.Options{Covariance: bartlett})
	testkit.NoError(t, err)
	for j := range 2 {
		testkit.NearRel(t, "Theta", got.Theta[j], want.Coef[j], 1e-7)
		testkit.NearRel(t, "StdErr", got.StdErr[j], want.StdErr[j], 1e-6)
	}
	if len(got.Warnings) > 0 {
		t.Errorf("unexpected warnings %q", got.Warnings)
	}
}

func normalDraws(n int, mean, sd float64) []float64 {
	rng, x := stream.New(1, 0), make([]float64, n)
	for t := range x {
		x[t] = mean + sd*rng.NormFloat64()
	}
	return x
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, scale := range []float64{1e-7, 1, 1e7} {
		x := normalDraws(200, 5*scale, scale)
		// The geometric mean, whose moment bends sharply and is NaN below zero.
		fit, err := gmm.Fit(gmm.Model{Rows: len(x), Start: []float64{1}, Moments: func(theta []float64, t int) []float64 {
			return []float64{math.Log(x[t] / theta[0])}
		}}, gmm.Options{})
		testkit.NoError(t, err)
		logs := make([]float64, len(x))
		for t := range x {
			logs[t] = math.Log(x[t])
		}
		mean, sd := stat.PopMeanStdDev(logs, nil)
		testkit.NearRel(t, "Theta", fit.Theta[0], math.Exp(mean), 1e-9)
		testkit.NearRel(t, "StdErr", fit.StdErr[0], math.Exp(mean)*sd/math.Sqrt(200), 1e-6)
	}
}

func TestLocalMinimumIsLeft(t *testing.T) {
	x := normalDraws(100, 0, 0.1)
	// θ³ - 3θ + 3 has a local minimum of 1 at θ = 1, and its root at -2.1038.
	fit, err := gmm.Fit(gmm.Model{
		Rows: len(x), Start: []float64{1.2}, Lower: []float64{-5}, Upper: []float64{5},
		Moments: func(theta []float64, t int) []float64 {
			return []float64{theta[0]*(theta[0]*theta[0]-3) + 3 + x[t]}
		},
	}, gmm.Options{})
	testkit.NoError(t, err)
	testkit.Near(t, "Theta", fit.Theta[0], -2.1038, 0.01)
}

func TestTwinMinimaAreReported(t *testing.T) {
	x := normalDraws(100, 0, 1)
	model := gmm.Model{Rows: len(x), Start: []float64{0.5}, Moments: func(sd []float64, t int) []float64 {
		return []float64{x[t]*x[t] - sd[0]*sd[0]}
	}}
	fit, err := gmm.Fit(model, gmm.Options{})
	testkit.NoError(t, err)
	if fit.Theta[0] < 0 || !strings.Contains(strings.Join(fit.Warnings, ""), "fit as well") {
		t.Errorf("Theta %v, warnings %q", fit.Theta, fit.Warnings)
	}
	model.Lower, model.Upper = []float64{0.1}, []float64{0.6}
	fit, err = gmm.Fit(model, gmm.Options{})
	testkit.NoError(t, err)
	if fit.Theta[0] != 0.6 || !fit.AtBound {
		t.Errorf("Theta %v, AtBound %v, want the upper bound", fit.Theta, fit.AtBound)
	}
}

func TestFitNamesItsFailures(t *testing.T) {
	x := normalDraws(50, 1, 1)
	type moments = func(theta []float64, t int) []float64
	model := func(f moments, start ...float64) gmm.Model { return gmm.Model{Rows: len(x), Start: start, Moments: f} }
	mean := func(theta []float64, t int) []float64 { return []float64{x[t] - theta[0]} }
	for _, c := range []struct {
		phrase string
		kind   error
		model  gmm.Model
	}{
		{"nil", fault.ErrBadInput, gmm.Model{}},
		{"Start", fault.ErrBadInput, model(mean)},
		{"panicked", fault.ErrBadInput, gmm.Model{Rows: 51, Start: []float64{0}, Moments: mean}},
		{"Rows is", fault.ErrBadInput, gmm.Model{Rows: math.MaxInt, Start: []float64{0}, Moments: mean}},
		{"between them", fault.ErrBadInput, gmm.Model{Rows: 50, Start: []float64{0}, Lower: []float64{1}, Moments: mean}},
		{"same number", fault.ErrBadInput, model(func(_ []float64, t int) []float64 { return x[:1+t%2] }, 0)},
		{"NaN in row 0", fault.ErrBadInput, model(func(theta []float64, _ int) []float64 { return []float64{math.Log(theta[0])} }, -1)},
		{"at least as many", fault.ErrNotIdentified, model(mean, 0, 0)},
		{"singular", fault.ErrNotIdentified, model(func(theta []float64, t int) []float64 {
			return []float64{x[t] - theta[0], 2 * (x[t] - theta[0])}
		}, 0)},
		{"singular", fault.ErrNotIdentified, model(func(theta []float64, t int) []float64 {
			return []float64{x[t] - theta[0], 0.1 - theta[0]}
		}, 0)},
		{"do not move with theta1", fault.ErrNotIdentified, model(func(theta []float64, t int) []float64 {
			e := x[t] - theta[0] - theta[1]
			return []float64{e, e * e * e, math.Sin(e)}
		}, 0, 0)},
		{"no parameters set these 2", fault.ErrNotIdentified, model(func(theta []float64, t int) []float64 {
			return []float64{x[t] - theta[0] - theta[1], x[t]*x[t] + math.Cosh(theta[0]-theta[1])}
		}, 1, 0)},
		{"smooth", fault.ErrNoConvergence, model(func(theta []float64, t int) []float64 {
			return []float64{x[t] + 1 + max(theta[0], -3*theta[0])}
		}, 1)},
	} {
		_, err := gmm.Fit(c.model, gmm.Options{})
		testkit.Fails(t, err, c.kind, c.phrase)
	}
}
