package pspline_test

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

var methods = []pspline.Method{pspline.Galerkin, pspline.TwoStage, pspline.Structural}

// forecastable is growth with a second state that predicts it.
var forecastable = process.VAR{
	Mean: []float64{0.02, 0},
	Coef: [][]float64{{0.3, 0.8}, {0, 0.7}},
	Cov:  [][]float64{{4e-4, 5e-5}, {5e-5, 1e-4}},
}

func fitSurface(t testing.TB, rows int, opts pspline.Options) (*pspline.Result, [][]float64) {
	t.Helper()
	states, err := forecastable.Simulate(process.Seeded(1), rows)
	testkit.NoError(t, err)
	fit, err := pspline.FitStates(states, crra, opts)
	testkit.NoError(t, err)
	return fit, states
}

func TestLogUtilityGivesTheClosedForm(t *testing.T) {
	for _, method := range methods {
		fit, err := pspline.Fit(thresholdSample(t)["x"], utility.CRRA{Beta: 0.96, Gamma: 1}, pspline.Options{Method: method})
		testkit.NoError(t, err)
		band, err := fit.UniformBand(0.95)
		testkit.NoError(t, err)
		for _, f := range slices.Concat(band.Lower, band.Upper) {
			testkit.NearRel(t, method.String(), f, 0.96/0.04, 1e-5)
		}
		testkit.Near(t, "Radius", fit.Radius, 0.96, 1e-10)
	}
}

// With two states, the prices solve two linear equations in the sample's
// transition frequencies.
func TestTwoValuedStateGivesTheChainsPrices(t *testing.T) {
	chain := process.Chain{States: []float64{-0.018, 0.054}, Transition: [][]float64{{0.43, 0.57}, {0.57, 0.43}}}
	x := simulate(t, chain, 1, 5000)
	counts := [][]float64{{0, 0}, {0, 0}}
	for i := range x[1:] {
		counts[slices.Index(chain.States, x[i])][slices.Index(chain.States, x[i+1])]++
	}
	for _, row := range counts {
		floats.Scale(1/floats.Sum(row), row)
	}
	chain.Transition = counts
	want, err := solve.Markov(chain, crra)
	testkit.NoError(t, err)
	for _, method := range methods {
		fit := mustFit(t, x, pspline.Options{Method: method})
		for _, state := range chain.States {
			testkit.NearRel(t, method.String(), fit.At(state), want.At(state), 1e-6)
		}
	}
}

func TestSurfaceRecoversTheExactPriceOfAVAR(t *testing.T) {
	truth, err := solve.ExactVAR(forecastable, crra)
	testkit.NoError(t, err)
	radius := 0.96 * math.Exp(-1.5*0.02+1.5*1.5*(4e-4+2*5e-5*0.8/0.3+1e-4*0.64/0.09)/0.49/2) // from the long-run variance
	for _, method := range []pspline.Method{pspline.Galerkin, pspline.TwoStage} {
		fit, states := fitSurface(t, 200_000, pspline.Options{Method: method})
		want, err := curve.Values(truth, states...)
		testkit.NoError(t, err)
		// The truth has a standard deviation of 11% of its mean.
		testkit.Near(t, "relative error", floats.Distance(fit.Fitted(), want, 2)/floats.Norm(want, 2), 0, 0.01)
		testkit.Near(t, "Radius", fit.Radius, radius, 3*fit.RadiusStdErr)
		testkit.Near(t, "At", fit.At(0.04, 0.01), truth.At(0.04, 0.01), 3*fit.StdErr(0.04, 0.01))
		testkit.NearRel(t, "slope in the second state", fit.Gradient(0.02, 0)[1], (truth.At(0.02, 1e-5)-truth.At(0.02, -1e-5))/2e-5, 0.05)
	}
}

// A heavy penalty leaves a line, which is the IV fit on a constant and the state.
func TestAnEnormousPenaltyGivesLinearIV(t *testing.T) {
	x := thresholdSample(t)["x"]
	y, now := discounts(x), x[:len(x)-1]
	level, slope := make([]float64, len(y)), make([]float64, len(y))
	for i := range y {
		level[i], slope[i] = 1-y[i], x[i]-y[i]*x[i+1]
	}
	a, b, c, d := floats.Sum(level), floats.Sum(slope), floats.Dot(now, level), floats.Dot(now, slope)
	u, v := floats.Sum(y), floats.Dot(now, y)
	for _, method := range methods {
		fit := mustFit(t, x, pspline.Options{Method: method, Lambda: 1e30, Unweighted: true})
		testkit.Near(t, "EDF", fit.EDF, 2, 1e-9)
		if method == pspline.Galerkin {
			testkit.NearRel(t, "At(0)", fit.At(0), (d*u-b*v)/(a*d-b*c), 1e-10)
			testkit.NearRel(t, "Derivative", fit.Derivative(0.1), (a*v-c*u)/(a*d-b*c), 1e-10)
		}
	}
}

func TestSuppliedDiscountsMatchCRRAInAnyUnits(t *testing.T) {
	x := thresholdSample(t)["x"]
	states, y := [][]float64{mapped(x, func(v float64) float64 { return 5e6 - 1e4*v })}, discounts(x)
	before := slices.Concat(states[0], y)
	for _, method := range methods {
		fit, err := pspline.FitDiscounted(states, y, pspline.Options{Method: method})
		testkit.NoError(t, err)
		want := mustFit(t, x, pspline.Options{Method: method})
		testkit.Near(t, "largest gap", floats.Distance(fit.Fitted(), want.Fitted(), math.Inf(1)), 0, 1e-6)
	}
	if !slices.Equal(before, slices.Concat(states[0], y)) {
		t.Error("the inputs were modified")
	}
}

func TestGradientMatchesDifferences(t *testing.T) {
	const h = 1e-7
	for degree := pspline.Linear; degree <= pspline.Cubic; degree++ {
		fit, _ := fitSurface(t, 400, pspline.Options{Degree: degree, Lambda: 1})
		x, z := 0.031, 0.004
		testkit.NearRel(t, "Derivative", fit.Derivative(x, z), (fit.At(x+h, z)-fit.At(x-h, z))/(2*h), 1e-5)
		testkit.NearRel(t, "Gradient[1]", fit.Gradient(x, z)[1], (fit.At(x, z+h)-fit.At(x, z-h))/(2*h), 1e-5)
	}
}

func TestOutsideTheData(t *testing.T) {
	x := thresholdSample(t)["x"]
	fit := mustFit(t, x, pspline.Options{})
	for beyond, edge := range map[float64]float64{-1: slices.Min(x), math.Inf(1): slices.Max(x)} {
		if fit.At(beyond) != fit.At(edge) || fit.StdErr(beyond) != fit.StdErr(edge) || fit.Derivative(beyond) != 0 ||
			!fit.Outside(beyond) || fit.Outside(edge) {
			t.Errorf("the curve is not flat and flagged at %v", beyond)
		}
	}
	for _, point := range [][]float64{{}, {math.NaN()}, {0.1, 0.1}} {
		if !math.IsNaN(fit.At(point...)) || !math.IsNaN(fit.StdErr(point...)) || !math.IsNaN(fit.Derivative(point...)) || !fit.Outside(point...) {
			t.Errorf("%v has a value", point)
		}
	}
}

func TestBands(t *testing.T) {
	fit := mustFit(t, thresholdSample(t)["x"], pspline.Options{})
	band, err := fit.Band(0.95, []float64{0.1, 9})
	testkit.NoError(t, err)
	if !slices.Equal(band.Outside, []bool{false, true}) {
		t.Errorf("Outside = %v", band.Outside)
	}

	_, err = fit.Band(95)
	testkit.Fails(t, err, fault.ErrBadInput, "level")
	_, err = fit.UniformBand(0.95, []float64{0, math.NaN()})
	testkit.Fails(t, err, fault.ErrBadInput, "at[0][1]")
	_, err = fit.UniformBand(0.95, make([]float64, 1e6))
	testkit.Fails(t, err, fault.ErrBadInput, "coarser")
}

func TestAYieldBandThatReachesZeroHasNoTop(t *testing.T) {
	fit, err := pspline.Fit(thresholdSample(t)["x"], utility.CRRA{Beta: 1.12, Gamma: 2.5}, pspline.Options{})
	testkit.NoError(t, err)
	band, err := fit.Band(0.95, []float64{0.1})
	testkit.NoError(t, err)
	if !math.IsInf(band.Upper[0], 1) || band.Lower[0] <= 0 {
		t.Errorf("the band is %v to %v", band.Lower[0], band.Upper[0])
	}
}

func TestStdErrMatchesTheSpreadAcrossSamples(t *testing.T) {
	var values, stdErrs, radii, radiusStdErrs []float64
	for seed := range uint64(400) {
		fit := mustFit(t, simulate(t, burnside, seed+1, 1001), pspline.Options{})
		values, stdErrs = append(values, fit.At(0.02)), append(stdErrs, fit.StdErr(0.02))
		radii, radiusStdErrs = append(radii, fit.Radius), append(radiusStdErrs, fit.RadiusStdErr)
	}
	// A standard deviation from 400 draws is itself uncertain by 3.5%.
	testkit.NearRel(t, "StdErr", stat.Mean(stdErrs, nil), stat.StdDev(values, nil), 0.11)
	testkit.NearRel(t, "RadiusStdErr", stat.Mean(radiusStdErrs, nil), stat.StdDev(radii, nil), 0.11)
}

func answers(t *testing.T, fit *pspline.Result) []any {
	t.Helper()
	point := fit.Range().Lo
	uniform, err := fit.UniformBand(0.9)
	testkit.NoError(t, err)
	return []any{fit.Summary(), fit.Figure(), fit.CriterionFigure(), uniform, fit.Gradient(point...), fit.StdErr(point...), fit.Fitted(), fit.Residuals()}
}

func TestResultsSurviveEncoding(t *testing.T) {
	surface, _ := fitSurface(t, 300, pspline.Options{Knots: 3})
	for _, fit := range []*pspline.Result{surface, mustFit(t, thresholdSample(t)["x"], pspline.Options{Method: pspline.TwoStage})} {
		want := answers(t, fit)
		for format, decoded := range testkit.RoundTrips(t, fit) {
			if diff := cmp.Diff(want, answers(t, decoded)); diff != "" {
				t.Errorf("after %s: %s", format, diff)
			}
		}
	}
}

// Fits share pooled buffers, so none may see or keep what another wrote.
func TestFitsDoNotDisturbEachOther(t *testing.T) {
	x := thresholdSample(t)["x"]
	for _, method := range methods {
		first := mustFit(t, x, pspline.Options{Method: method})
		saved := testkit.RoundTrips(t, first)["json"]
		var wg sync.WaitGroup
		for i, other := range methods {
			wg.Go(func() {
				if _, err := pspline.Fit(x[20*i+20:], crra, pspline.Options{Method: other}); err != nil {
					t.Error(err)
				}
			})
		}
		wg.Wait()
		if !cmp.Equal(first, saved) || !cmp.Equal(first, mustFit(t, x, pspline.Options{Method: method})) {
			t.Errorf("%v changed after other fits", method)
		}
	}
}

func TestTheZeroResultDoesNotPanic(t *testing.T) {
	var fit pspline.Result
	_, err := fit.UniformBand(0.95)
	testkit.Fails(t, err, fault.ErrBadInput, "empty")
	if !math.IsNaN(fit.At()+fit.StdErr(0)) || len(fit.Summary().Rows)+len(fit.Figure().Lines)+len(fit.Gradient(0)) > 0 {
		t.Error("an empty result gives answers")
	}
}
