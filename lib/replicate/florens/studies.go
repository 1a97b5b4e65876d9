package florens

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Studies measure the error and coverage of package npiv.
func Studies() []study.Study {
	const (
		wide   = "Fits are judged at the 2%, 4%, …, 98% quantiles of z."
		narrow = "Fits are judged at the sample's 5%, 7%, …, 95% quantiles of z."
	)
	return []study.Study{
		coverage.Study("npiv-default", "Instrumental regression: the default, 2SLS and the naive fit as n grows", wide, defaultCases()),
		coverage.Study("npiv-paper", "Instrumental regression: the paper's posteriors at n = 1000", wide, paperCases()),
		coverage.Study("npiv-hard", "Instrumental regression: harder curves and weak instruments at n = 1000", wide, hardCases()),
		coverage.Study("npiv-outside", "Instrumental regression: other designs at n = 1000", narrow, outsideCases()),
		coverage.Study("npiv-serial", "Instrumental regression: serially correlated errors at n = 1000", narrow, serialCases()),
		accuracy().Study(),
	}
}

// settings makes the options for a sample, and may draw a second one.
type settings func(data npiv.Data, rng *study.Rand) (npiv.Options, error)

func fixed(opts npiv.Options) settings {
	return func(npiv.Data, *study.Rand) (npiv.Options, error) { return opts, nil }
}

func trial(data npiv.Data, opts npiv.Options, at []float64, truth func(float64) float64) (coverage.Trial, error) {
	fit, err := npiv.Fit(data, opts)
	if err != nil {
		return coverage.Trial{}, err
	}
	return coverage.Trial{Fit: &fit.Posterior, Warnings: fit.Warnings, At: [][]float64{at}, Truth: Design{Truth: truth}.truth}, nil
}

func (d Design) judged(design, estimator string, n int, choose settings) coverage.Case {
	return coverage.Case{Design: design, Estimator: estimator, Run: func(rng *study.Rand) (coverage.Trial, error) {
		data, err := d.Simulate(rng, n)
		if err != nil {
			return coverage.Trial{}, err
		}
		opts, err := choose(data, rng)
		if err != nil {
			return coverage.Trial{}, err
		}
		return trial(data, opts, coverage.NormalQuantiles(0, d.stdDev()), d.Truth)
	}}
}

// both returns the cases of the default and of cubic two-stage least squares.
func (d Design) both(design string, n int) []coverage.Case {
	return []coverage.Case{
		d.judged(design, "default", n, fixed(npiv.Options{})),
		d.judged(design, "cubic 2SLS", n, fixed(npiv.Options{Method: npiv.Sieve})),
	}
}

func defaultCases() (cases []coverage.Case) {
	for _, n := range []int{250, 1000, 4000} {
		design := fmt.Sprintf("n = %d", n)
		cases = append(append(cases, Paper().both(design, n)...), Paper().judged(design, "naive", n, fixed(npiv.Options{Method: npiv.Naive})))
	}
	return cases
}

// withPriors returns the case of a method under each of the paper's priors. If
// averaged, the prior variance is left to the data.
func withPriors(estimator string, method npiv.Method, alpha float64, averaged bool) (cases []coverage.Case) {
	for _, p := range priors() {
		if averaged {
			p.prior.Variance = 0
		}
		cases = append(cases, Paper().judged(p.name, estimator, paperRows, func(data npiv.Data, rng *study.Rand) (opts npiv.Options, err error) {
			if opts = Options(data, method, p.prior, alpha); method == npiv.TwoStep {
				opts.Draws = 25
				opts.SecondSample, err = Paper().Simulate(rng, paperRows)
			}
			return opts, err
		}))
	}
	return cases
}

func figure1Cases() []coverage.Case {
	return withPriors("conjugate, α = 0.3", npiv.Conjugate, paperAlpha, false)
}

func kernelCases() []coverage.Case {
	return withPriors("kernel, α = 0.3", npiv.Kernel, paperAlpha, false)
}

func paperCases() []coverage.Case {
	return slices.Concat(
		figure1Cases(),
		withPriors("conjugate, α = 0", npiv.Conjugate, 0, false),
		withPriors("conjugate, variance averaged", npiv.Conjugate, 0, true),
		withPriors("independent, α = 0", npiv.Independent, 0, false)[:1],
		withPriors("two-step, α = 0.3", npiv.TwoStep, paperAlpha, false)[1:],
		kernelCases(),
		withPriors("kernel, variance averaged", npiv.Kernel, 0, true),
	)
}

func hardCases() []coverage.Case {
	wave, kink, weak := Paper(), Paper(), Paper()
	wave.Truth, kink.Truth, weak.Slope = func(z float64) float64 { return 0.3 * math.Sin(5*z) }, math.Abs, 0.03
	return slices.Concat(wave.both("φ = 0.3 sin 5z", paperRows), kink.both("φ = abs(z)", paperRows), weak.both("weak: slopes 0.03", paperRows))
}
