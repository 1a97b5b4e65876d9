package pspline_test

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func mapped(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}

func with(x []float64, row int, v float64) []float64 {
	x = slices.Clone(x)
	x[row] = v
	return x
}

func warns(t *testing.T, fit *pspline.Result, phrase string) {
	t.Helper()
	if all := strings.Join(fit.Summary().Warnings, "\n"); !strings.Contains(all, phrase) {
		t.Errorf("no warning mentions %q among:\n%s", phrase, all)
	}
}

func TestRefusesBadGrowth(t *testing.T) {
	x := thresholdSample(t)["x"]
	for phrase, growth := range map[string][]float64{
		"has 0 rows":           nil,
		"too short":            x[:9],
		"growth[17] is NaN":    with(x, 17, math.NaN()),
		"growth[0] is -Inf":    with(x, 0, math.Inf(-1)),
		"constant":             slices.Repeat([]float64{0.01}, 100),
		"rescale":              with(x, 3, 1e308),
		"growth[5] is -999":    with(x, 5, -999),
		"looks like levels":    mapped(x, func(v float64) float64 { return 9000 + v }),
		"gross growth":         mapped(x, math.Exp),
		"divide by 100 if gro": mapped(x, func(v float64) float64 { return 100 * v }),
	} {
		_, err := pspline.Fit(growth, crra, pspline.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	for phrase, prefs := range map[string]utility.CRRA{"Beta": {}, "Gamma": {Beta: 0.9, Gamma: -1}, "lower Gamma": {Beta: 0.9, Gamma: 1e6}} {
		_, err := pspline.Fit(x, prefs, pspline.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestRefusesBadOptions(t *testing.T) {
	x := thresholdSample(t)["x"]
	for phrase, opts := range map[string]pspline.Options{
		"Method is 7":         {Method: 7},
		"Degree is 4":         {Degree: 4},
		"Knots is -1":         {Knots: -1},
		"from 1 to 500":       {Knots: math.MaxInt},
		"from 3 to 500":       {Knots: 2, Degree: pspline.Linear, PenaltyOrder: 3},
		"PenaltyOrder is 4":   {PenaltyOrder: 4},
		"Lambda is NaN":       {Lambda: math.NaN()},
		"Lambda is -1":        {Lambda: -1},
		"Lambda is 1e+300":    {Lambda: 1e300},
		"Options.Unpenalized": {Lambda: 1e-300},
		"choose one":          {Lambda: 1, Unpenalized: true},
	} {
		_, err := pspline.Fit(x, crra, opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestRefusesBadStatesAndDiscounts(t *testing.T) {
	x := thresholdSample(t)["x"]
	y := discounts(x)
	for phrase, data := range map[string]struct {
		states   [][]float64
		discount []float64
	}{
		"0 columns":            {nil, y},
		"3 columns":            {[][]float64{x, x, x}, y},
		"states[1] has 250":    {[][]float64{x, y}, y},
		"states[1][4] is NaN":  {[][]float64{x, with(x, 4, math.NaN())}, y},
		"pass discount[1:]":    {[][]float64{x}, x},
		"discount[9] is NaN":   {[][]float64{x}, with(y, 9, math.NaN())},
		"discount[9] is 1e+99": {[][]float64{x}, with(y, 9, 1e99)},
	} {
		_, err := pspline.FitDiscounted(data.states, data.discount, pspline.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestRefusesStatesThatIdentifyNothing(t *testing.T) {
	x := thresholdSample(t)["x"]
	_, err := pspline.FitStates([][]float64{x, mapped(x, func(v float64) float64 { return 1 - 3*v })}, crra, pspline.Options{})
	testkit.Fails(t, err, fault.ErrNotIdentified, "move together")
	_, err = pspline.Fit(with(make([]float64, 60), 59, 0.01), crra, pspline.Options{})
	testkit.Fails(t, err, fault.ErrNotIdentified, "too few distinct values")
}

func TestNoFinitePrice(t *testing.T) {
	// The true radius is 0.96 exp(-1.5×0.0179 + (1.5×0.0348/0.1)²/2) = 1.071.
	x := simulate(t, process.AR1{Mean: 0.0179, Rho: 0.9, Sigma: 0.0348}, 1, 20_000)
	for _, opts := range []pspline.Options{{}, {Lambda: 1e4}, {Method: pspline.TwoStage}, {Method: pspline.Structural, Lambda: 1}} {
		_, err := pspline.Fit(x, crra, opts)
		testkit.Fails(t, err, fault.ErrNoFinitePrice, "spectral radius", "lower Beta")
		opts.AllowNoPrice = true
		warns(t, mustFit(t, x, opts), "No finite price")
	}
}

// The true radius is 0.967, and some samples put it above 1 only when unsmoothed.
func TestALightPenaltyIsNotMistakenForNoPrice(t *testing.T) {
	warned := 0
	for seed := range uint64(100) {
		x := simulate(t, process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}, seed+1, 251)
		smoothed := mustFit(t, x, pspline.Options{AllowNoPrice: true})
		if smoothed.Radius >= 1 {
			continue
		}
		fit := mustFit(t, x, pspline.Options{Unpenalized: true})
		if strings.Contains(strings.Join(fit.Warnings, ""), "This Lambda leaves a spectral radius") {
			warned++
			testkit.Near(t, "Radius", fit.Radius, smoothed.Radius, 0)
		}
	}
	if warned == 0 {
		t.Error("no sample reached the case under test")
	}
}

func TestWarnings(t *testing.T) {
	x := thresholdSample(t)["x"]
	if fit := mustFit(t, x, pspline.Options{}); len(fit.Warnings) > 0 {
		t.Errorf("a sound fit warns: %q", fit.Warnings)
	}
	warns(t, mustFit(t, x, pspline.Options{Method: pspline.TwoStage}), "bottom of its grid")
	warns(t, mustFit(t, x, pspline.Options{Lambda: 0.1}), "far too narrow")
	warns(t, mustFit(t, x, pspline.Options{Method: pspline.Structural}), "keeps 52 instruments")
	warns(t, mustFit(t, x, pspline.Options{Knots: 200, PenaltyOrder: 3}), "fewer Knots")
	warns(t, mustFit(t, x[:30], pspline.Options{}), "only 29 periods")
	warns(t, mustFit(t, with(x, 40, 0.9), pspline.Options{}), "Row 40 of growth")

	nearOne, err := pspline.Fit(x, utility.CRRA{Beta: 1.12, Gamma: 2.5}, pspline.Options{})
	testkit.NoError(t, err)
	warns(t, nearOne, "may not exist")

	logs, err := pspline.FitDiscounted([][]float64{x}, mapped(discounts(x), math.Log), pspline.Options{})
	testkit.NoError(t, err)
	warns(t, logs, "discount factors are not positive")
	warns(t, logs, "fitted ratios are not positive")
}

func TestPercentIsNamedWithOrWithoutAPrice(t *testing.T) {
	percent := simulate(t, process.AR1{Mean: 0.5, Rho: 0.1, Sigma: 0.8}, 1, 276)
	fit, err := pspline.Fit(percent, utility.CRRA{Beta: 0.96, Gamma: 1.5}, pspline.Options{})
	testkit.NoError(t, err)
	warns(t, fit, "looks like percent")
	_, err = pspline.Fit(percent, utility.CRRA{Beta: 0.96, Gamma: 0}, pspline.Options{})
	testkit.Fails(t, err, fault.ErrNoFinitePrice, "looks like percent")
}

// Whatever the data, a fit is either an error of a named kind or finite throughout.
func TestOddDataGiveAnErrorOrFiniteNumbers(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-0.1, 0.1), rapid.SampledFrom([]float64{0, 0, 0.01, 1, 1e-300, -7, 1e12}))
	testkit.Property(t, func(r *rapid.T) {
		rows := rapid.IntRange(10, 40).Draw(r, "rows")
		states := rapid.SliceOfN(rapid.SliceOfN(value, rows, rows), 1, 2).Draw(r, "states")
		fit, err := pspline.FitDiscounted(states, rapid.SliceOfN(value, rows-1, rows-1).Draw(r, "discount"), pspline.Options{
			Method: pspline.Method(rapid.IntRange(0, 2).Draw(r, "method")), Knots: rapid.IntRange(0, 6).Draw(r, "knots"),
			Degree: pspline.Degree(rapid.IntRange(0, 3).Draw(r, "degree")), PenaltyOrder: rapid.IntRange(0, 3).Draw(r, "order"),
			Unpenalized: rapid.Bool().Draw(r, "unpenalized"), AllowNoPrice: true,
		})
		if err != nil {
			if !errors.Is(err, fault.ErrBadInput) && !errors.Is(err, fault.ErrNotIdentified) {
				r.Fatal(err)
			}
			return
		}
		band, err := fit.Band(0.95)
		if err != nil || floats.HasNaN(slices.Concat(band.Lower, band.Upper, fit.Fitted())) {
			r.Fatalf("error %v or NaN in %v", err, band)
		}
		if _, err := json.Marshal(fit); err != nil { // JSON refuses numbers that are not finite
			r.Fatal(err)
		}
	})
}
