package cui

import (
	"fmt"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// entrant is one way to price an economy, given a sample of its growth.
type entrant struct {
	name    string
	assumes bool // it is given an AR(1), and not the sample alone
	price   func(growth []float64) (curve.Curve, error)
}

// The entrants that figures and the ledger ask for by name.
const (
	perturbationEntrant   = "perturbation"
	projectionEntrant     = "projection"
	discretizationEntrant = "discretization"
	twoStageEntrant       = "splines, paper's"
	structuralEntrant     = "splines, structural GCV"
	defaultEntrant        = "splines, our default"
)

// label is an entrant's name as it is shown. Saved studies keep the name itself.
func label(entrant string) string {
	if entrant == twoStageEntrant {
		return "splines, two-stage GCV"
	}
	return entrant
}

const readingsNote = "The paper's GCV can be read in two ways: two-stage GCV (pspline.TwoStage) scores the second stage's residual, " +
	"and structural GCV (pspline.Structural) the Euler equation's. Both readings are ours."

func peaEntrant(order int) string         { return fmt.Sprintf("PEA %d", order) }
func improvedPEAEntrant(order int) string { return "improved " + peaEntrant(order) }

// peaOrders is the highest order of PEA that the paper tries on the economy.
func (e Economy) peaOrders() int {
	if e.misspecified() {
		return 3
	}
	return 1
}

func (e Economy) misspecified() bool {
	_, linear := e.Growth.(process.AR1)
	return !linear
}

// assumed is the AR(1) that the classical solvers are given: the true one, or
// else the one with the same mean, variance and autocorrelation (equation 18).
func (e Economy) assumed() (process.AR1, error) {
	if threshold, ok := e.Growth.(process.ThresholdAR); ok {
		return threshold.MatchAR1()
	}
	linear, _ := e.Growth.(process.AR1)
	return linear, linear.Validate()
}

// entrants lists the methods of Tables 3 and 4, and three more of ours. With
// iterate, PEA takes the textbook's many small steps to the same fixed point.
func (e Economy) entrants(assumed process.AR1, iterate bool) []entrant {
	// A solver that ignores the sample is run once, when it is first needed.
	once := func(name string, solver func(process.AR1, utility.CRRA, solve.Options) (*solve.Solution, error), opts solve.Options) entrant {
		solved := sync.OnceValues(func() (*solve.Solution, error) { return solver(assumed, e.Prefs, opts) })
		return entrant{name: name, assumes: true, price: func([]float64) (curve.Curve, error) { return solved() }}
	}
	// The paper gives the orders and the tolerance. It gives no interval and no
	// grid; 100 states is the size that its iteration count implies.
	list := []entrant{
		once(perturbationEntrant, solve.Perturbation, solve.Options{Order: 3}),
		once(projectionEntrant, solve.Projection, solve.Options{Order: 3, Width: 3}),
		once(discretizationEntrant, solve.TauchenHussey, solve.Options{States: 100, Iterate: true}),
	}
	for order := 1; order <= e.peaOrders(); order++ {
		list = append(list, entrant{name: improvedPEAEntrant(order), assumes: true, price: func(x []float64) (curve.Curve, error) {
			return solve.ImprovedPEA(x, assumed, e.Prefs, solve.Options{Order: order, Iterate: iterate})
		}})
	}
	list = append(list, entrant{name: "exact for a fitted AR(1)", price: func(x []float64) (curve.Curve, error) {
		fitted, err := process.FitAR1(x)
		if err != nil {
			return nil, err
		}
		return solve.Exact(fitted, e.Prefs)
	}})
	for order := 1; order <= e.peaOrders(); order++ {
		list = append(list, entrant{name: peaEntrant(order), price: func(x []float64) (curve.Curve, error) {
			return solve.PEA(x, e.Prefs, solve.Options{Order: order, Iterate: iterate})
		}})
	}
	spline := func(name string, method pspline.Method) entrant {
		return entrant{name: name, price: func(x []float64) (curve.Curve, error) {
			return pspline.Fit(x, e.Prefs, pspline.Options{Method: method, Knots: 50, Degree: pspline.Quadratic, AllowNoPrice: true})
		}}
	}
	return append(list,
		spline(twoStageEntrant, pspline.TwoStage),
		spline(structuralEntrant, pspline.Structural),
		spline(defaultEntrant, pspline.Galerkin))
}
