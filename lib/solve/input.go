package solve

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// begin makes the checks that every solver starts with, existence among them.
func begin(growth process.Process, prefs utility.CRRA) (*Solution, error) {
	warnings, err := validate(growth, prefs)
	if err != nil {
		return nil, err
	}
	radius, err := operatorRadius(growth, prefs)
	if err = check.First(err, checkRadius(radius)); err != nil {
		return nil, check.Explained(err, warnings)
	}
	return &Solution{Model: growth.String(), Prefs: prefs, Radius: radius, Iterations: 1, Warnings: warnings}, nil
}

// validate checks an economy, and returns any doubt about the units of growth.
func validate(growth process.Process, prefs utility.CRRA) (warnings []string, err error) {
	const name = "growth"
	var spread check.Spread
	switch p := growth.(type) {
	case process.AR1:
		spread = check.Law(name, p.Mean, p.StdDev())
	case process.ARCH:
		spread = check.Law(name, 0, math.Sqrt(p.Omega/(1-p.Alpha)))
	case process.ThresholdAR:
		if err := p.Validate(); err != nil {
			return nil, err
		}
		spread = thresholdSpread(name, p)
	case process.Chain:
		if err := p.Validate(); err != nil {
			return nil, err
		}
		spread = chainSpread(name, p)
	default:
		return nil, unknownProcess(growth)
	}
	warnings, err = check.LogGrowth(spread)
	return warnings, check.First(growth.Validate(), prefs.Validate(), err)
}

// thresholdSpread is that of the regime whose own mean is nearer to zero.
func thresholdSpread(name string, p process.ThresholdAR) check.Spread {
	of := func(r process.Regime) check.Spread {
		return check.Law(name, r.Intercept/(1-r.Rho), r.Sigma/math.Sqrt(1-r.Rho*r.Rho))
	}
	return slices.MinFunc([]check.Spread{of(p.Below), of(p.Above)}, func(a, b check.Spread) int { return cmp.Compare(math.Abs(a.Mean), math.Abs(b.Mean)) })
}

// chainSpread weights the states by their long-run probabilities, if there are
// such, so that a rare disaster does not pass for percent.
func chainSpread(name string, chain process.Chain) check.Spread {
	spread := check.Describe(name, chain.States)
	if law, err := chain.Stationary(); err == nil {
		spread.Mean, spread.StdDev = stat.PopMeanStdDev(chain.States, law)
	}
	return spread
}

func unknownProcess(growth process.Process) error {
	if _, hidden := growth.(process.HiddenAR1); hidden {
		return check.BadInput("growth with a hidden component is no state by itself; pass its Filtered() to solve.ExactVAR")
	}
	return check.BadInput("growth is a %T; pass a process.AR1, ARCH, ThresholdAR or Chain", growth)
}
