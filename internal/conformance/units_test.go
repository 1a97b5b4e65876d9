package conformance_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// A rescaling fits data whose variables are in other units, and gives its numbers
// back in the original ones. Each call of unit gives the next variable's factor.
type rescaling func(e economy, unit func() float64) []float64

func times(factor float64, x []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(x)), factor, x)
}

// curveNumbers reads a curve whose values were multiplied by a factor.
func curveNumbers(fit curve.Estimate, factor float64, at ...float64) []float64 {
	band := must(fit.UniformBand(0.9))
	return times(1/factor, []float64{fit.At(at...), fit.StdErr(at...), band.Upper[len(band.Upper)/2] - band.Lower[len(band.Upper)/2]})
}

func rescalings() map[string]rescaling {
	all := map[string]rescaling{
		"bootstrap": func(e economy, unit func() float64) []float64 {
			a := unit()
			fit := must(bootstrap.Run(ctx, [][]float64{times(a, e.signal.Values), times(unit(), e.stock.Values)},
				func(c [][]float64) ([]float64, error) { return []float64{stat.Mean(c[0], nil)}, nil }, bootstrap.Options{Draws: 99}))
			return []float64{fit.StdErr[0] / a, fit.Upper[0] / a, fit.Block}
		},
		"beliefs": func(e economy, unit func() float64) []float64 {
			fit := must(beliefs.Fit(must(beliefs.DataFrom(e.growth, e.stock, e.bill, e.signal.Scale(unit()))), beliefs.Options{}))
			test := must(fit.Test(ctx, beliefs.TestOptions{Draws: 39}))
			return []float64{fit.Prefs.Gamma, fit.BeliefMean, test.Empiricist.StdErr, test.PValue}
		},
	}
	for _, rescale := range []func(map[string]rescaling){rescaleCurves, rescaleMoments, rescaleRegressions} {
		rescale(all)
	}
	return all
}

func rescaleCurves(all map[string]rescaling) {
	for method := pspline.Galerkin; method <= pspline.Structural; method++ {
		all["pspline, "+method.String()] = func(e economy, unit func() float64) []float64 {
			a := unit()
			return curveNumbers(must(pspline.FitDiscounted([][]float64{times(a, e.growth.Values)}, e.growth.Map(prefs.Discount).Values[1:],
				pspline.Options{Method: method, Knots: 12})), 1, a*0.005)
		}
	}
	all["pspline, two states"] = func(e economy, unit func() float64) []float64 {
		a := unit()
		return curveNumbers(must(pspline.FitStates([][]float64{e.growth.Values, times(a, e.signal.Values)}, prefs, pspline.Options{})), 1, 0.005, a)
	}
	for method := lucas.Moments; method <= lucas.Student; method++ {
		all["lucas, "+method.String()] = func(e economy, unit func() float64) []float64 {
			a, output := unit(), e.signal.Scale(0.08).Map(math.Exp)
			return curveNumbers(must(lucas.Fit(times(a, output.Values), prefs, lucas.Options{Method: method})), a, a)
		}
	}
	for method := npiv.Moments; method <= npiv.Naive; method++ {
		all["npiv, "+method.String()] = func(e economy, unit func() float64) []float64 {
			y, z, opts := unit(), unit(), npiv.Options{Method: method}
			if method == npiv.TwoStep {
				opts.Draws = 5
			}
			fit := must(npiv.Fit(npiv.Data{
				Y: times(y, e.outcome.Values), Z: [][]float64{times(z, e.independent.Values)},
				W: [][]float64{times(unit(), e.instrument.Values), times(unit(), e.signal.Values)},
			}, opts))
			return append(curveNumbers(fit, y, z*0.01), fit.Strength.F+1)
		}
	}
}

func rescaleMoments(all map[string]rescaling) {
	for weighting := gmm.TwoStep; weighting <= gmm.ContinuouslyUpdated; weighting++ {
		for _, covariance := range []gmm.Covariance{{}, {Kernel: gmm.NeweyWest}, {Kernel: gmm.QuadraticSpectral, Prewhiten: true, Rule: gmm.NeweyWestRule}} {
			name := fmt.Sprintf(", %v, %v", weighting, covariance.Kernel)
			for assets := range 2 {
				all[fmt.Sprint("gmm.Euler", name, assets+1)] = func(e economy, unit func() float64) []float64 {
					fit := must(gmm.EulerAssetsSeries(e.growth, []series.Series{e.bill, e.stock}[:assets+1],
						gmm.EulerOptions{Weighting: weighting, Covariance: covariance, InstrumentSeries: []series.Series{e.signal.Scale(unit())}}))
					return []float64{fit.Gamma, fit.GammaStdErr, fit.J}
				}
			}
			all["gmm.Fit"+name] = func(e economy, unit func() float64) []float64 {
				a, b, x := unit(), unit(), e.instrument.Values
				fit := must(gmm.Fit(gmm.Model{Rows: len(x), Start: []float64{0, 2 * a, 0}, Lower: []float64{math.Inf(-1), 0, -9}, Moments: func(p []float64, t int) []float64 {
					u := a*x[t] - p[0] // the mean, the standard deviation and the skewness
					return []float64{u, u*u - p[1]*p[1], u*u*u - p[2]*p[1]*p[1]*p[1], u * b * e.signal.Values[t]}
				}}, gmm.Options{Weighting: weighting, Covariance: covariance}))
				return []float64{fit.Theta[1] / a, fit.StdErr[0] / a, fit.StdErr[1] / a, fit.StdErr[2], fit.J}
			}
		}
	}
}

func rescaleRegressions(all map[string]rescaling) {
	for kind := regress.Automatic; kind <= regress.Hodrick1B; kind++ {
		all["regress, "+kind.String()] = func(e economy, unit func() float64) []float64 {
			y, a := unit(), unit()
			fit := must(regress.LongHorizon(times(y, e.outcome.Values), [][]float64{times(a, e.signal.Values), times(unit(), e.growth.Values)}, 3, regress.Options{Errors: kind}))
			wald := must(fit.Wald(hypothesis.Equal("x0", 0), hypothesis.Equal("x1", 0)))
			return []float64{fit.Coef[1] * a / y, fit.StdErr[1] * a / y, fit.PValue[2], wald.Statistic}
		}
	}
}

func TestNoResultDependsOnUnits(t *testing.T) {
	all := rescalings()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(4) {
				e, rng := simulate(seed+1, 150), process.Seeded(seed+100)
				unit := func() float64 {
					if seed < 2 { // the ends of the range, and then anywhere in it
						return math.Pow(1e6, float64(1-2*rng.IntN(2)))
					}
					return math.Pow(1e6, 2*rng.Float64()-1)
				}
				want := all[name](e, func() float64 { return 1 })
				for i, got := range all[name](e, unit) {
					testkit.NearRel(t, fmt.Sprintf("number %d of sample %d", i, seed), got, want[i], 1e-4)
				}
			}
		})
	}
}

func TestEverySolverWarnsWhenOverOnePercentOff(t *testing.T) {
	solvers := maps.Clone(approximations)
	solvers["ImprovedPEA"] = func(law process.AR1, u utility.CRRA, opts solve.Options) (*solve.Solution, error) {
		return solve.ImprovedPEA(must(law.Simulate(process.Seeded(1), 3000)), law, u, opts)
	}
	solvers["PEA"] = func(law process.AR1, u utility.CRRA, opts solve.Options) (*solve.Solution, error) {
		return solve.PEA(must(law.Simulate(process.Seeded(1), 3000)), u, opts)
	}
	off := 0
	for _, rho := range []float64{-0.5, 0.3, 0.9, 0.95, 0.979} {
		for _, gamma := range []float64{0.5, 2, 5} {
			for _, radius := range []float64{0.9, 0.99, 0.999, 0.9999} {
				law, u := process.AR1{Mean: 0.02, Rho: rho, Sigma: 0.005}, utility.CRRA{Beta: 1, Gamma: gamma}
				u.Beta = radius / must(solve.Radius(law, u))
				truth := must(lucas.Exact(law, u, lucas.PriceDividend)) // a sum of its own
				for name, solver := range solvers {
					s, err := solver(law, u, solve.Options{})
					if err != nil {
						continue
					}
					worst := 0.0
					for _, z := range []float64{-3, -2, 0, 2, 3} {
						x := law.Mean + z*law.StdDev()
						worst = max(worst, math.Abs(s.At(x)/truth.AtLogGrowth(x)-1))
					}
					if worst > 0.01 {
						off++
					}
					if warned := len(s.Warnings) > 0; worst > 0.01 && !warned || worst < 0.005 && warned && name != "PEA" {
						t.Errorf("%s is off by %.2g at %v, %v, and warns %q", name, worst, law, u, s.Warnings)
					}
				}
			}
		}
	}
	if off < 50 {
		t.Errorf("only %d solutions were off, so the grid is too easy", off)
	}
}
