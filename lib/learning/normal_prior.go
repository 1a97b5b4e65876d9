package learning

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
)

// normalPrior is the joint prior on the mean and variance of normal growth. The
// names are those of the user's fields, for messages.
type normalPrior struct {
	mean                   Normal
	variance               InverseGamma
	meanName, varianceName string
}

// GrowthPrior is the prior on the mean and the variance of growth in one regime.
// A part left empty is known.
type GrowthPrior struct {
	Mean     Normal
	Variance InverseGamma
}

// about fills in the truth for a part left empty. The prefix leads the parts' names.
func (g GrowthPrior) about(truth Growth, truthName, prefix string) normalPrior {
	prior := normalPrior{g.Mean, g.Variance, prefix + "Mean", prefix + "Variance"}
	if g.Mean == (Normal{}) {
		prior.mean.Mean, prior.meanName = truth.Mean, truthName
	}
	if g.Variance == (InverseGamma{}) {
		prior.variance.Mean, prior.varianceName = truth.Sigma*truth.Sigma, ""
	}
	return prior
}

func (n normalPrior) known() bool { return n.mean.known() && n.variance.known() }

// corner is a known-parameter economy at the edge of a prior's support.
type corner struct {
	Growth
	name string // the parameters that put it there
}

func (n normalPrior) centre() Growth { return Growth{n.mean.Mean, math.Sqrt(n.variance.Mean)} }

// corners lists the extremes of the support. If prices are finite at each, they
// are finite under learning too (section 5.3).
func (n normalPrior) corners() []corner {
	type bound struct {
		field string
		value float64
	}
	means := []bound{{"Lo", n.mean.Lo}, {"Hi", n.mean.Hi}}
	if n.mean.known() {
		means = []bound{{"Mean", n.mean.Mean}}
	}
	variances := []bound{{"Lo", n.variance.Lo}, {"Hi", n.variance.Hi}}
	if n.variance.known() {
		variances = []bound{{"Mean", n.variance.Mean}}
	}
	var corners []corner
	for _, v := range variances {
		for _, m := range means {
			name := fmt.Sprintf("%s.%s = %.4g", n.meanName, m.field, m.value)
			if n.varianceName != "" {
				name += fmt.Sprintf(" and %s.%s = %.4g", n.varianceName, v.field, v.value)
			}
			corners = append(corners, corner{Growth{m.value, math.Sqrt(v.value)}, name})
		}
	}
	return corners
}

// checkBounds refuses a mean without bounds, or with bounds that no grid could resolve.
func (n normalPrior) checkBounds(prefs *recursion.Prefs) error {
	if n.mean.unbounded() && prefs.Time != 0 {
		return check.NoFinitePrice("unless Psi is 1, utility is finite only if mean growth is bounded; set %[1]s.Lo and %[1]s.Hi", n.meanName)
	}
	if n.mean.unbounded() {
		return check.BadInput("this economy is solved on a grid, which needs bounds on mean growth; set %[1]s.Lo and %[1]s.Hi", n.meanName)
	}
	if lo, hi := n.mean.support(); hi-lo > 20*n.centre().Sigma {
		return check.BadInput("%[1]s.Lo and %[1]s.Hi are %.3[2]g standard deviations of growth apart; bring them within 20", n.meanName, (hi-lo)/n.centre().Sigma)
	}
	return nil
}

// coordinates gives the units and the updating rule of the beliefs, with no grid on them yet.
func (n normalPrior) coordinates() conjugate.Grid {
	meanLo, meanHi := n.mean.support()
	varianceLo, varianceHi := n.variance.support()
	g := conjugate.Grid{
		Centre: (meanLo + meanHi) / 2, Unit: n.centre().Sigma,
		DF: n.variance.DF, Lo: varianceLo / n.variance.Mean, Hi: varianceHi / n.variance.Mean,
		Shape: spline.Shape{Rows: 1, Columns: 1},
	}
	g.Half = (meanHi - meanLo) / 2 / g.Unit
	if !n.mean.known() {
		g.Count = 1 / n.mean.A
	}
	return g
}

// resolution is the size of a grid over the mean and the variance at fineness 1.
type resolution struct{ columns, rows float64 }

// grid lays a grid over the beliefs. Value is the log value of the known-parameter
// economy, from which the quadrature learns how far risk aversion tilts the forecast.
func (n normalPrior) grid(prefs *recursion.Prefs, options Grid, size resolution, value func(Growth) float64) conjugate.Grid {
	const leastVariance = 0.05 // as a share of the prior's mean
	g := n.coordinates()
	g.Fineness, g.Floor = options.fineness(), leastVariance
	if !n.mean.known() {
		g.Columns = options.points(size.columns)
	}
	if !n.variance.known() {
		g.Rows = options.points(size.rows)
	}
	aversion := max(math.Abs(prefs.Risk), math.Abs(prefs.Timing))
	g.Tilt = max(prefs.Gamma, 1) * g.Unit
	for _, c := range n.corners() {
		loss := value(n.centre()) - value(c.Growth)
		if prefs.Risk > 0 {
			loss = -loss
		}
		g.Loss = max(g.Loss, aversion*loss)
		if !n.mean.known() {
			inward := math.Copysign(1e-3*g.Half, g.Centre-c.Mean)
			g.Slope = max(g.Slope, aversion*(value(Growth{c.Mean + inward*g.Unit, c.Sigma})-value(c.Growth))/inward)
		}
	}
	return g
}

// checkBelief validates the arguments of an At.
func (n normalPrior) checkBelief(t int, mean, variance float64) error {
	err := check.First(checkDate("t", t), checkRate("the mean m", mean))
	if n.variance.known() {
		return err
	}
	return cmp.Or(err, checkRange("the variance", variance, 1e-20, 1, "it is B/(b-2), the belief about σ² per quarter"))
}

// probes lists dates and beliefs spread over what a sample is likely to bring, and
// the bounds, where errors are largest.
func (n normalPrior) probes(dates []int, horizon int, at func(t int, mean, variance float64) Prices) (likely, atBounds []Prices) {
	lo, hi := n.mean.support()
	centre := n.centre()
	for _, t := range append(dates, horizon) {
		t = min(t, horizon)
		spread := centre.Sigma * math.Sqrt(n.mean.A/(1+n.mean.A*float64(t)))
		for _, mean := range []float64{max(centre.Mean-spread, (lo+centre.Mean)/2), centre.Mean, min(centre.Mean+spread, (hi+centre.Mean)/2)} {
			likely = append(likely, at(t, mean, n.variance.Mean))
			if !n.variance.known() {
				likely = append(likely, at(t, mean, 0.7*n.variance.Mean), at(t, mean, 1.4*n.variance.Mean))
			}
		}
		if !n.mean.unbounded() {
			for _, c := range n.corners() {
				atBounds = append(atBounds, at(t, c.Mean, c.Sigma*c.Sigma))
			}
		}
	}
	return likely, atBounds
}

// learner follows one investor's beliefs about the mean and the variance.
type learner struct {
	grid   *conjugate.Grid
	count  int // observations so far
	belief conjugate.Belief
}

func (n normalPrior) learner(grid *conjugate.Grid) learner {
	return learner{grid: grid, belief: grid.Layer(0).Belief(n.mean.Mean, n.variance.Mean)}
}

func (l *learner) learn(growth float64) {
	l.count++
	l.belief = l.grid.Update(l.count, l.belief, growth)
}

// state gives the hyperparameters: the mean, then the variance.
func (l *learner) state() []float64 {
	mean, variance := l.grid.Layer(l.count).Hyperparameters(l.belief)
	return []float64{mean, variance}
}

// clamp moves parameters that rounding has put just outside the support back into it.
func (n normalPrior) clamp(g Growth) Growth {
	meanLo, meanHi := n.mean.support()
	varianceLo, varianceHi := n.variance.support()
	return Growth{min(max(g.Mean, meanLo), meanHi), min(max(g.Sigma, math.Sqrt(varianceLo)), math.Sqrt(varianceHi))}
}

// flagKnown flags a belief that contradicts a parameter which the investor knows.
func (n normalPrior) flagKnown(p Prices, mean, variance float64) Prices {
	if n.mean.known() && math.Abs(mean-n.mean.Mean) > 1e-12 {
		p = p.flagged("The mean is known to be %v, which stands in for the belief %v.", n.mean.Mean, mean)
	}
	if n.variance.known() && !(math.Abs(variance/n.variance.Mean-1) <= 1e-9) {
		p = p.flagged("The variance is known to be %v, which stands in for the belief %v.", n.variance.Mean, variance)
	}
	return p
}
