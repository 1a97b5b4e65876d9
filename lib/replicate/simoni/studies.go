package simoni

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const (
	paperPeriods = 1000
	judgedAt     = "Fits are judged at the 2%, 4%, …, 98% quantiles of the state."
	zeroMean     = " Here the default for a price-dividend ratio has a prior mean of zero, which biases it down; lucas-accuracy measures the fit and the bands that zero Options give."
)

// Studies measure the error and coverage of package lucas.
func Studies() []study.Study {
	return []study.Study{
		coverage.Study("lucas-default", "Lucas prices: the default and the classical solution as T grows", judgedAt, defaultCases()),
		coverage.Study("lucas-paper", "Lucas prices: the paper's posteriors at T = 1000", judgedAt, paperCases()),
		coverage.Study("lucas-hard", "Lucas prices: harder economies", judgedAt+zeroMean, hardCases()),
		coverage.Study("lucas-serial", "Lucas prices: serially correlated Euler errors", judgedAt+zeroMean, serialCases()),
	}
}

// uncentred gives a ratio's moment posterior a prior mean of zero. Folders of these
// studies were saved with it, and a name must keep its meaning.
func uncentred(opts lucas.Options) lucas.Options {
	if opts.Method != lucas.Classical {
		opts.Prior.Mean = bayes.Polynomial(0)
	}
	return opts
}

type simulator func(rng *study.Rand, periods int) ([]float64, error)

// judged is the case of fitting simulated states whose true prices are e's.
func (e Economy) judged(design, estimator string, simulate simulator, periods int, opts lucas.Options) coverage.Case {
	if opts.Form = e.Form; e.Form == lucas.PriceDividend {
		opts = uncentred(opts)
	}
	return coverage.Case{Design: design, Estimator: estimator, Run: func(rng *study.Rand) (coverage.Trial, error) {
		truth, err := e.Truth()
		if err != nil {
			return coverage.Trial{}, err
		}
		states, err := simulate(rng, periods)
		if err != nil {
			return coverage.Trial{}, err
		}
		fit, err := lucas.Fit(states, e.Prefs, opts)
		if err != nil {
			return coverage.Trial{}, err
		}
		at := exponentiate(coverage.NormalQuantiles(e.LogState.Mean, e.LogState.StdDev()))
		return coverage.Trial{Fit: &fit.Posterior, Warnings: fit.Warnings, At: [][]float64{at}, Truth: truth.At}, nil
	}}
}

// both returns the cases of the default and the classical solution.
func (e Economy) both(design string, periods int) []coverage.Case {
	design += fmt.Sprintf("T = %d", periods)
	return []coverage.Case{
		e.judged(design, "default", e.Simulate, periods, lucas.Options{}),
		e.judged(design, "classical", e.Simulate, periods, lucas.Options{Method: lucas.Classical}),
	}
}

func defaultCases() (cases []coverage.Case) {
	e := Paper()
	for _, periods := range []int{250, 1000, 4000} {
		pair := e.both("", periods)
		cases = append(append(cases, pair...), e.judged(pair[0].Design, "classical, h = 0.1", e.Simulate, periods, Options(lucas.Classical, bayes.Prior{}, 0)))
	}
	return cases
}

// withPriors returns the case of a method under each of the paper's priors.
func withPriors(estimator string, method lucas.Method, alpha float64) (cases []coverage.Case) {
	e := Paper()
	for _, p := range priors() {
		cases = append(cases, e.judged(p.name, estimator, e.Simulate, paperPeriods, Options(method, p.prior, alpha)))
	}
	return cases
}

func figure1Cases() []coverage.Case {
	return append(withPriors("Tikhonov, α = 0.3", lucas.Tikhonov, 0.3), withPriors("Tikhonov, α = 1", lucas.Tikhonov, 1)...)
}

func figure2Cases() []coverage.Case { return withPriors("g-prior, α = 0.3", lucas.GPrior, 0.3) }

func paperCases() []coverage.Case {
	e := Paper()
	return slices.Concat(
		figure1Cases(),
		withPriors("Hilbert, α = 0.3", lucas.Hilbert, 0.3),
		figure2Cases(),
		withPriors("Tikhonov, α chosen", lucas.Tikhonov, 0),
		withPriors("Student, α = 1e-5", lucas.Student, 1e-5),
		withPriors("g-prior, α averaged", lucas.GPrior, 0),
		withPriors("moment posterior", lucas.Moments, 0),
		[]coverage.Case{e.judged("no prior given", "Tikhonov, α chosen", e.Simulate, paperPeriods, lucas.Options{Method: lucas.Tikhonov})},
	)
}

func growthEconomy() Economy {
	return Economy{LogState: process.AR1{Mean: 0.01 / 0.6, Rho: 0.4, Sigma: 0.03}, Prefs: utility.CRRA{Beta: 0.97, Gamma: 2.5}, Form: lucas.PriceDividend}
}

func hardCases() []coverage.Case {
	persistent, nearUnitRoot, averse := Paper(), Paper(), Paper()
	persistent.LogState.Rho, nearUnitRoot.LogState.Rho, averse.Prefs.Gamma = 0.9, 0.98, 3
	return slices.Concat(
		persistent.both("b = 0.9, ", 1000),
		nearUnitRoot.both("b = 0.98, ", 250),
		averse.both("γ = 3, ", 1000),
		growthEconomy().both("price-dividend, ", 1000),
		growthEconomy().both("price-dividend, ", 100),
		[]coverage.Case{twoStates("default", lucas.Moments), twoStates("classical", lucas.Classical)},
	)
}

// twoStates has growth that a second, persistent state helps to forecast. It is
// judged along a line on which both run through their quantiles.
func twoStates(estimator string, method lucas.Method) coverage.Case {
	prefs := growthEconomy().Prefs
	law := process.VAR{Mean: []float64{0.02, 0}, Coef: [][]float64{{0.2, 0.5}, {0, 0.7}}, Cov: [][]float64{{4e-4, 0}, {0, 1e-4}}}
	return coverage.Case{Design: "two states, T = 1000", Estimator: estimator, Run: func(rng *study.Rand) (coverage.Trial, error) {
		truth, solveErr := solve.ExactVAR(law, prefs)
		covariance, covarianceErr := law.StationaryCov()
		states, err := law.Simulate(rng, paperPeriods+1)
		if err := errors.Join(solveErr, covarianceErr, err); err != nil {
			return coverage.Trial{}, err
		}
		exponentiate(states[0])
		fit, err := lucas.FitStates(states, prefs, uncentred(lucas.Options{Method: method, Form: lucas.PriceDividend}))
		if err != nil {
			return coverage.Trial{}, err
		}
		at := [][]float64{
			exponentiate(coverage.NormalQuantiles(law.Mean[0], math.Sqrt(covariance[0][0]))),
			coverage.NormalQuantiles(0, math.Sqrt(covariance[1][1])),
		}
		return coverage.Trial{Fit: &fit.Posterior, Warnings: fit.Warnings, At: at, Truth: func(x ...float64) float64 { return truth.At(math.Log(x[0]), x[1]) }}, nil
	}}
}

// serialCases give growth a persistent component that is not observed. Growth
// alone is then not Markov and its Euler errors are serially correlated. The
// equation involves only successive pairs, so its solution is that of the AR(1)
// with the same mean, variance and first autocorrelation.
func serialCases() []coverage.Case {
	const mean, noise = 0.02, 0.02
	hidden := process.AR1{Rho: 0.9, Sigma: 0.005}
	variance := noise*noise + hidden.StdDev()*hidden.StdDev()
	rho := hidden.Rho * (1 - noise*noise/variance)
	e := growthEconomy()
	e.LogState = process.AR1{Mean: mean, Rho: rho, Sigma: math.Sqrt(variance * (1 - rho*rho))}
	simulate := func(rng *study.Rand, periods int) ([]float64, error) {
		path, err := hidden.Simulate(rng, periods+1)
		for i := range path {
			path[i] += mean + noise*rng.NormFloat64()
		}
		return exponentiate(path), err
	}
	var cases []coverage.Case
	for _, lags := range []int{0, 10, 30} {
		cases = append(cases, e.judged("hidden persistence", fmt.Sprintf("default, %d lags", lags), simulate, paperPeriods, lucas.Options{Lags: lags}))
	}
	for _, lags := range []int{0, 30} {
		cases = append(cases, e.judged("hidden persistence", fmt.Sprintf("classical, %d lags", lags), simulate, paperPeriods, lucas.Options{Method: lucas.Classical, Lags: lags}))
	}
	for _, lags := range []int{0, 30} {
		cases = append(cases, e.judged("Markov growth", fmt.Sprintf("default, %d lags", lags), e.Simulate, paperPeriods, lucas.Options{Lags: lags}))
	}
	return cases
}
