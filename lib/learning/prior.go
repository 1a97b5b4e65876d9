package learning

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Growth is normal log consumption growth over one quarter, in decimals.
type Growth struct{ Mean, Sigma float64 }

func (g Growth) validate(name string) error {
	return check.First(checkRate(name+".Mean", g.Mean), checkSigma(name+".Sigma", g.Sigma))
}

// String gives the parameters as summaries print them.
func (g Growth) String() string { return fmt.Sprintf("μ = %.4g, σ = %.4g", g.Mean, g.Sigma) }

// Normal is a prior on mean growth μ: normal with variance A·σ² about Mean, and
// cut off at Lo and Hi.
type Normal struct {
	// Mean is the hyperparameter m. The bounds make the prior's true mean differ from it.
	Mean float64
	// A is one over the number of quarters of data that the prior is worth.
	// With A = 0 the mean is known. Write 1.0/40, since in Go 1/40 is 0.
	A float64
	// Lo and Hi bound μ. If both are 0 there are no bounds, which leaves utility
	// finite only at a unit elasticity.
	Lo, Hi float64
}

func (n Normal) known() bool     { return n.A == 0 }
func (n Normal) unbounded() bool { return !n.known() && n.Lo == 0 && n.Hi == 0 }

// support gives the least and greatest mean that a bounded or known prior allows.
func (n Normal) support() (lo, hi float64) {
	if n.known() {
		return n.Mean, n.Mean
	}
	return n.Lo, n.Hi
}

func (n Normal) validate(name string) error {
	if err := checkRate(name+".Mean", n.Mean); err != nil {
		return err
	}
	if err := check.First(checkRate(name+".Lo", n.Lo), checkRate(name+".Hi", n.Hi)); err != nil || n.known() {
		return err
	}
	if err := checkRange(name+".A", n.A, 1e-8, 1e4, "use 1.0/40 for a prior worth 40 quarters, or 0 for a known mean"); err != nil || n.unbounded() {
		return err
	}
	if n.Hi-n.Lo < 1e-8 || n.Mean < n.Lo || n.Mean > n.Hi {
		return check.BadInput("%[1]s.Lo is %[2]v and %[1]s.Hi is %[3]v; they must differ and enclose %[1]s.Mean, which is %[4]v", name, n.Lo, n.Hi, n.Mean)
	}
	return nil
}

// String gives the parameters as summaries print them.
func (n Normal) String() string {
	switch {
	case n.known():
		return fmt.Sprintf("known, %.4g", n.Mean)
	case n.unbounded():
		return fmt.Sprintf("normal, m = %.4g, A = %.4g", n.Mean, n.A)
	}
	return fmt.Sprintf("normal, m = %.4g, A = %.4g, within [%.4g, %.4g]", n.Mean, n.A, n.Lo, n.Hi)
}

// InverseGamma is a prior on the variance of growth σ²: IG(b/2, B/2) as in
// eq. 90, cut off at Lo and Hi.
type InverseGamma struct {
	// Mean is B/(b-2), the mean of σ² before the cut.
	Mean float64
	// DF is b, the number of quarters of data that the prior is worth. It
	// must be at least 3. With DF = 0 the variance is known.
	DF float64
	// Lo and Hi bound σ². Without an upper bound, utility is not finite.
	Lo, Hi float64
}

func (g InverseGamma) known() bool { return g.DF == 0 }

func (g InverseGamma) support() (lo, hi float64) {
	if g.known() {
		return g.Mean, g.Mean
	}
	return g.Lo, g.Hi
}

func (g InverseGamma) validate(name string) error {
	const remedy = "give the variance of quarterly growth in decimals, such as 0.0165*0.0165"
	if err := checkRange(name+".Mean", g.Mean, 1e-10, 0.25, remedy); err != nil || g.known() {
		return check.First(err, check.Number(name+".Lo", g.Lo), check.Number(name+".Hi", g.Hi))
	}
	return check.First(
		checkRange(name+".DF", g.DF, 3, 1e7, "use 40 for a prior worth 40 quarters, or 0 for a known variance"),
		checkRange(name+".Lo", g.Lo, 1e-8*g.Mean, 0.99*g.Mean, "it bounds the variance from below, so put it under "+name+".Mean"),
		checkRange(name+".Hi", g.Hi, 1.01*g.Mean, 1e3*g.Mean, "it bounds the variance from above, so put it over "+name+".Mean"),
	)
}

// String gives the parameters as summaries print them.
func (g InverseGamma) String() string {
	if g.known() {
		return fmt.Sprintf("known, %.4g²", math.Sqrt(g.Mean))
	}
	return fmt.Sprintf("inverse gamma, mean %.4g², b = %.4g, within [%.3g², %.3g²]",
		math.Sqrt(g.Mean), g.DF, math.Sqrt(g.Lo), math.Sqrt(g.Hi))
}

// Beta is a prior on the probability of staying in a regime for another
// quarter (eq. 102). The zero value means that the probability is known.
type Beta struct {
	// Stays and Exits are a and b: the numbers of quarters in which the regime
	// was seen to go on, and to end.
	Stays, Exits float64
	// Lo and Hi bound the probability, and so can rule out a regime that lasts for
	// ever, or one that never does. Hi = 0 stands for 1.
	Lo, Hi float64
}

func (b Beta) known() bool   { return b == Beta{} }
func (b Beta) hi() float64   { return cmp.Or(b.Hi, 1) }
func (b Beta) bounded() bool { return b.Lo > 0 || b.hi() < 1 }

// support gives the least and greatest probability, short of 0 and 1.
func (b Beta) support() (lo, hi float64) { return max(b.Lo, rareEvent), min(b.hi(), 1-rareEvent) }

func (b Beta) validate(name string) error {
	if b.known() {
		return nil
	}
	const remedy = "it counts quarters, and both counts are needed unless the probability is known"
	mean := b.Stays / (b.Stays + b.Exits)
	err := check.First(checkRange(name+".Stays", b.Stays, 0.01, 1e8, remedy), checkRange(name+".Exits", b.Exits, 0.01, 1e8, remedy),
		checkRange(name+".Lo", b.Lo, 0, mean-1e-6*mean*(1-mean), "put it below Stays/(Stays+Exits), or leave it 0 for no bound"))
	if err != nil || b.hi() == 1 {
		return err
	}
	return checkRange(name+".Hi", b.Hi, mean, 0.9999, "put it above Stays/(Stays+Exits), or leave it 0 for no bound")
}

// exit is the posterior mean of the probability of leaving, after further stays
// and exits. Integration by parts leaves a term at each bound.
func (b Beta) exit(stays, exits float64) float64 {
	stays, exits = stays+b.Stays, exits+b.Exits
	if !b.bounded() {
		return exits / (stays + exits)
	}
	// Take the mass as a difference of the smaller tails.
	outer, inner := logBetaTail(stays, exits, b.hi()), logBetaTail(stays, exits, b.Lo)
	if stays < b.Lo*(stays+exits) {
		outer, inner = logBetaTail(exits, stays, 1-b.Lo), logBetaTail(exits, stays, 1-b.hi())
	}
	logMass := outer + math.Log(-math.Expm1(inner-outer))
	edges := math.Exp(logBetaEdge(stays, exits, b.hi())-logMass) - math.Exp(logBetaEdge(stays, exits, b.Lo)-logMass)
	return (exits + edges) / (stays + exits)
}

func logBetaEdge(a, b, x float64) float64 { return a*math.Log(x) + b*math.Log1p(-x) }

// logBetaTail is the log of the integral of pᵃ⁻¹(1-p)ᵇ⁻¹ from 0 to x.
func logBetaTail(a, b, x float64) float64 {
	if mass := mathext.RegIncBeta(a, b, x); mass > 1e-250 {
		return math.Log(mass) + mathext.Lbeta(a, b)
	}
	sum, term := 1.0, 1.0 // the hypergeometric series F(a+b, 1; a+1; x)
	for j := 0.0; term > 1e-17*sum; j++ {
		term *= x * (a + b + j) / (a + 1 + j)
		sum += term
	}
	return logBetaEdge(a, b, x) + math.Log(sum/a)
}

// String gives the parameters as summaries print them.
func (b Beta) String() string {
	switch {
	case b.known():
		return "known"
	case b.bounded():
		return fmt.Sprintf("Beta(%.6g, %.6g), within [%.6g, %.6g]", b.Stays, b.Exits, b.Lo, b.hi())
	}
	return fmt.Sprintf("Beta(%.6g, %.6g)", b.Stays, b.Exits)
}
