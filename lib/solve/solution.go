package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Solution is a price-dividend ratio as a function of the state.
type Solution struct {
	Method string // with its settings
	Model  string // the law of motion that was assumed
	Prefs  utility.CRRA
	// Radius is the spectral radius of the pricing operator, which is below 1.
	// PEA estimates it from its sample.
	Radius     float64
	Iterations int // 1 for a direct method
	// EulerError is the largest absolute Euler-equation error within three
	// standard deviations of the mean state, under the assumed law of motion.
	EulerError float64
	// PriceError is the largest relative error of At over the same states, against
	// the exact price under the assumed AR(1). Small Euler errors do not ensure a
	// small one. It is 0 for the exact methods, and where no exact price is known.
	PriceError float64
	Warnings   []string

	Formula formula // exported only so that a Solution can be saved
}

var _ curve.Curve = (*Solution)(nil)

// formula is the function itself, in one of two forms.
type formula struct {
	Box          curve.Box
	Mean, StdDev []float64 // of the state
	Series       series    // if it has terms
	Pieces       pieces    // otherwise
	Law          law
}

const (
	// usualWidth, in stationary standard deviations, is where accuracy is
	// measured and figures are drawn.
	usualWidth = 3
	// fullWidth is the range of a method that has no interval of its own.
	fullWidth = 10
)

func around(mean, stdDev []float64, width float64) curve.Box {
	var box curve.Box
	for k := range mean {
		box.Lo, box.Hi = append(box.Lo, mean[k]-width*stdDev[k]), append(box.Hi, mean[k]+width*stdDev[k])
	}
	return box
}

// fromPieces is the formula of one state, known from its first edge to its last.
func fromPieces(p pieces, mean, stdDev float64) formula {
	box := curve.Box{Lo: []float64{p.Edges[0]}, Hi: []float64{p.Edges[len(p.Edges)-1]}}
	return formula{Box: box, Mean: []float64{mean}, StdDev: []float64{stdDev}, Pieces: p}
}

// usual returns a grid over the usual values of variable k that lie in the range.
func (f formula) usual(k, n int) []float64 {
	reach := usualWidth * f.StdDev[k]
	clamp := func(x float64) float64 { return min(max(x, f.Box.Lo[k]), f.Box.Hi[k]) }
	return curve.Grid(clamp(f.Mean[k]-reach), clamp(f.Mean[k]+reach), n)
}

// At is the price-dividend ratio at a state. Beyond [Solution.Range] it repeats
// the value at the nearest edge.
func (s *Solution) At(x ...float64) float64 {
	if s.Outside(x...) {
		x, _ = s.nearest(x)
	}
	return s.Extrapolate(x...)
}

// AtLogGrowth is [Solution.At], under the name that packages pspline and lucas share.
func (s *Solution) AtLogGrowth(x ...float64) float64 { return s.At(x...) }

// nearest moves a state into the range, and warns if it looks like gross growth.
func (s *Solution) nearest(x []float64) (point []float64, ok bool) {
	box := s.Formula.Box
	if point, ok = box.Nearest(x...); ok && point[0] != x[0] {
		check.Announce(check.WrongScale(x[0], box.Lo[0], box.Hi[0])...)
	}
	return point, ok
}

// Extrapolate is [Solution.At] with the formula continued beyond its range, as
// the solver itself continued it. The exact series holds everywhere; a
// polynomial soon goes astray.
func (s *Solution) Extrapolate(x ...float64) float64 {
	f := &s.Formula
	switch {
	case len(x) == 0 || len(x) != len(f.Mean):
		return math.NaN()
	case len(f.Series.Constants) > 0:
		value, _ := f.Series.at(x, f.Mean)
		return value
	}
	return f.Pieces.at(x[0])
}

// Derivative is the slope in the first state variable.
func (s *Solution) Derivative(x ...float64) float64 {
	f := &s.Formula
	point, ok := s.nearest(x)
	switch {
	case !ok:
		return math.NaN()
	case point[0] != x[0]:
		return 0
	case len(f.Series.Constants) > 0:
		_, slope := f.Series.at(point, f.Mean)
		return slope
	}
	return f.Pieces.slope(x[0])
}

// Outside reports a state beyond [Solution.Range].
func (s *Solution) Outside(x ...float64) bool { return len(x) == 0 || s.Formula.Box.Outside(x...) }

// Range is the region that was solved: the grid, the collocation interval or the
// sample, and otherwise ten standard deviations each side of the mean.
func (s *Solution) Range() curve.Box {
	return curve.Box{Lo: slices.Clone(s.Formula.Box.Lo), Hi: slices.Clone(s.Formula.Box.Hi)}
}

// finish records the Euler-equation errors. It refuses a solution that has
// overflowed.
func (s *Solution) finish(eulerErrors []float64) (*Solution, error) {
	for _, e := range eulerErrors {
		s.EulerError = max(s.EulerError, math.Abs(e))
	}
	box := s.Formula.Box
	if check.Finite("", slices.Concat(box.Lo, box.Hi, []float64{s.EulerError, s.At(box.Lo...), s.At(box.Hi...)})) != nil {
		return nil, check.NoConvergence("%s overflows or underflows for %s with %v; growth should be in logs, such as 0.02 for 2%%", s.Method, s.Model, s.Prefs)
	}
	if len(s.Formula.Mean) == 1 {
		states := s.Formula.usual(0, eulerPoints)
		if i := slices.IndexFunc(states, func(x float64) bool { return s.At(x) <= 0 }); i >= 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf("The approximation is not positive at growth %.4g, though every true price is.", states[i]))
		}
	}
	return s, nil
}
