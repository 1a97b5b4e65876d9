package solve

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Options tune an approximate method. Zero chooses, and the summary says what
// was chosen. A setting that the method has no use for is an error.
type Options struct {
	// Order is the degree of the polynomial. Zero is 3 for [Perturbation], 1 for
	// [PEA] and [ImprovedPEA], and for [Projection] the first degree that brings
	// the Euler-equation errors to 1e-10.
	Order int
	// States is the size of the chain for [Tauchen], [TauchenHussey] and
	// [Rouwenhorst]. Zero is 101.
	States int
	// Width is how many stationary standard deviations [Projection] and [Tauchen]
	// cover on each side of the mean. Zero is 5; textbooks often use 3.
	Width float64
	// Iterate makes the chains and both kinds of PEA apply the Euler equation over
	// and over until a step is shorter than 1e-7, as textbooks do. Otherwise
	// they use a linear solve or Newton's method: faster, and more exact.
	Iterate bool
	// StepSize damps the iteration of either kind of PEA: it takes this share of
	// each step, from 0.01 to 1. Zero is 1. Smaller steps also stop further from the answer.
	StepSize float64
}

const (
	defaultStates = 101
	defaultWidth  = 5

	iterateTolerance = 1e-7
	maxIterations    = 20_000
)

// uses says which settings a method reads.
type uses struct {
	maxOrder                         int // 0 if it has no order
	states, width, iterate, stepSize bool
}

func (o Options) validate(method string, u uses) error {
	// A tinier step would meet the stopping rule without going anywhere.
	usable := o.Iterate && o.StepSize >= 0.01 && o.StepSize <= 1
	if o.StepSize != 0 && u.stepSize && !usable {
		return check.BadInput("Options.StepSize is %v; it must be from 0.01 to 1, and needs Options.Iterate", o.StepSize)
	}
	return check.First(
		check.Unused(method, []check.Setting{
			{Name: "Options.Order", Set: o.Order != 0, Used: u.maxOrder > 0},
			{Name: "Options.States", Set: o.States != 0, Used: u.states},
			{Name: "Options.Width", Set: o.Width != 0, Used: u.width},
			{Name: "Options.Iterate", Set: o.Iterate, Used: u.iterate},
			{Name: "Options.StepSize", Set: o.StepSize != 0, Used: u.stepSize},
		}...),
		check.Count(fmt.Sprintf("Options.Order of %s", method), o.Order, 0, u.maxOrder),
		check.NonNegative("Options.Width", o.Width),
	)
}
