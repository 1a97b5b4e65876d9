package solve

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// eulerPoints is the number of states at which a solution's accuracy is measured.
const eulerPoints = 61

// EulerErrors gives E[y'(1 + f(x')) | x]/f(x) - 1 at each state in at. The curve
// f may be solved or fitted, and growth need not be the process it assumed, so
// this also measures the harm of a wrong law of motion.
//
// A [Solution] is read through [Solution.Extrapolate]. Under a chain, at must
// hold states of the chain.
func EulerErrors(f curve.Curve, growth process.Process, prefs utility.CRRA, at []float64) ([]float64, error) {
	solution, solved := f.(*Solution)
	if f == nil || solved && solution == nil || len(f.Range().Lo) != 1 {
		return nil, check.BadInput("f must be a solved or fitted curve of one state variable")
	}
	warnings, err := validate(growth, prefs)
	if err := check.First(err, check.Finite("at", at)); err != nil {
		return nil, err
	}
	check.Announce(warnings...)
	price := f.At
	if inLogs, ok := f.(interface{ AtLogGrowth(...float64) float64 }); ok {
		price = inLogs.AtLogGrowth // since a curve of package lucas takes gross growth
	}
	if solved {
		price = solution.Extrapolate
	}
	errs, err := eulerErrors(price, growth, prefs, at)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(errs, func(e float64) bool { return !check.IsFinite(e) }); i >= 0 {
		return nil, check.BadInput("at[%d] is %v, where the price is zero or overflows; choose states nearer the mean", i, at[i])
	}
	return errs, nil
}

func eulerErrors(price func(...float64) float64, growth process.Process, prefs utility.CRRA, at []float64) ([]float64, error) {
	point := make([]float64, 1)
	f := func(x float64) float64 {
		point[0] = x
		return price(point...)
	}
	errs := make([]float64, len(at))
	for i, x := range at {
		value, err := present(f, growth, prefs, x)
		if err != nil {
			return nil, fmt.Errorf("%w (at[%d])", err, i)
		}
		errs[i] = value/f(x) - 1
	}
	return errs, nil
}

// present is E[y'(1 + f(x')) | x].
func present(f func(float64) float64, growth process.Process, prefs utility.CRRA, x float64) (value float64, err error) {
	switch p := growth.(type) {
	case process.AR1:
		mean, stdDev := p.Next(x)
		return normalValue(f, prefs, mean, stdDev, mean), nil
	case process.ARCH:
		return normalValue(f, prefs, 0, math.Sqrt(p.Omega+p.Alpha*x*x), 0), nil
	case process.ThresholdAR:
		mean, stdDev := p.Next(x)
		return normalValue(f, prefs, mean, stdDev, p.Threshold), nil
	case process.Chain:
		state := slices.Index(p.States, x)
		if state < 0 {
			return 0, check.BadInput("%v is not one of the chain's States", x)
		}
		for j, next := range p.States {
			value += p.Transition[state][j] * payoff(prefs, next) * (1 + f(next))
		}
		return value, nil
	}
	return 0, unknownProcess(growth)
}

var unitLegendre = sync.OnceValue(func() quadrature.Rule { return quadrature.Legendre(48, -1, 1) })

// normalValue is E[y'(1 + f(x'))] for a normal x'. The integral is split where
// f may jump. The factor exp(θx') is taken exactly, as a shift of the mean.
func normalValue(f func(float64) float64, prefs utility.CRRA, mean, stdDev, jump float64) float64 {
	const reach = 9
	tilt := exposure(prefs) * stdDev
	centre := mean + tilt*stdDev
	split := min(max((jump-centre)/stdDev, -reach), reach)
	rule := unitLegendre()
	var expected float64
	for _, side := range [][2]float64{{-reach, split}, {split, reach}} {
		for j, u := range rule.Nodes {
			z := fromUnit(u, side[0], side[1])
			expected += rule.Weights[j] * (side[1] - side[0]) / 2 * math.Exp(-z*z/2) * f(centre+stdDev*z)
		}
	}
	return gaussianRadius(prefs, mean, tilt*tilt) * (1 + expected/math.Sqrt(2*math.Pi))
}

// measure finishes a solution of one state under its law of motion.
func (s *Solution) measure(growth process.Process) (*Solution, error) {
	s.Formula.Law = lawOf(growth)
	errs, err := eulerErrors(s.Extrapolate, growth, s.Prefs, s.Formula.usual(0, eulerPoints))
	if err != nil {
		return nil, err
	}
	if mean, reach := s.Formula.Mean[0], 2*s.Formula.StdDev[0]; s.Outside(mean-reach) || s.Outside(mean+reach) {
		s.Warnings = append(s.Warnings, "The solved range covers less than two standard deviations of growth on one side, and the curve is flat beyond it.")
	}
	return s.finish(errs)
}
