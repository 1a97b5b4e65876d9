package conjugate

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/march"
)

// massRule integrates over the part of ln σ² where the posterior is within
// exp(-depth) of its largest value.
type massRule struct {
	quadrature.Rule
	depth float64
}

const fineNodes = 24

// The rough rule serves beliefs off the grid, which only its far edges reach.
var (
	fineMass  = massRule{quadrature.Legendre(fineNodes, 0, 1), 22}
	roughMass = massRule{quadrature.Legendre(10, 0, 1), 10}
)

// logMass is ln Z at a belief, up to a constant of the layer.
func (l *Layer) logMass(b Belief, rule massRule) float64 {
	root := math.Sqrt(l.count)
	below, above := (-l.Half-b.Mean)*root, (l.Half-b.Mean)*root
	if l.DF == 0 {
		if l.Count == 0 {
			return 0
		}
		return quadrature.LogNormalMass(below, above)
	}
	// Integrate over u = ln σ², where the inverse gamma density is proportional
	// to exp(-b/2·(u - ln(B/b) - 1) - B·exp(-u)/2).
	from, to := l.window(math.Log(l.pooled(b)/l.degrees), rule.depth)
	mode := math.Log(b.Squares / l.degrees)
	var buffer [3][fineNodes]float64
	n := len(rule.Nodes)
	precisions, exponents, factors := buffer[0][:n], buffer[1][:n], buffer[2][:n]
	simd.Line(precisions, -from/2, (from-to)/2, rule.Nodes)
	simd.Exp(precisions)
	for i, precision := range precisions {
		if factors[i] = 1; l.Count > 0 {
			exponents[i], factors[i] = quadrature.ScaledNormalMass(below*precision, above*precision)
		}
		u := from + (to-from)*rule.Nodes[i]
		exponents[i] -= l.degrees/2*(u-mode-1) + b.Squares*precision*precision/2
	}
	top, sum := floats.Max(exponents), 0.0
	floats.AddConst(-top, exponents)
	simd.Exp(exponents)
	for i, w := range rule.Weights {
		sum += w * factors[i] * exponents[i]
	}
	return top + math.Log(sum*(to-from))
}

// window is the part of the bounds on ln σ² where the posterior is within
// exp(-depth) of its largest value. It solves x + exp(-x) = level on both sides of the mode.
func (l *Layer) window(mode, depth float64) (from, to float64) {
	peak := min(max(mode, l.logLo), l.logHi) - mode
	level := peak + math.Exp(-peak) + 2*depth/l.degrees
	left := max(-math.Sqrt(2*(level-1)), -math.Log(2*level))
	right := min(level, level-1-left)
	newton := func(x float64) float64 {
		e := math.Exp(-x)
		return x - (x+e-level)/(1-e)
	}
	for range 3 {
		left, right = newton(left), newton(right)
	}
	return max(mode+left, l.logLo), min(mode+right, l.logHi)
}

// Tabulate fills Mass from date 1 to the last. It changes smoothly, with the
// log of the number of observations, so few dates are needed.
func (g *Grid) Tabulate(ctx context.Context, last int) error {
	const spacing = 0.06
	weakest := min(cmp.Or(g.Count, math.Inf(1)), cmp.Or(g.DF, math.Inf(1)), float64(last))
	var history march.History
	for t := 1; len(history.Dates) < 6 || history.Last() < last; t += max(1, int(spacing/g.Fineness*(weakest+float64(t)))) {
		history.Dates = append(history.Dates, t)
	}
	history.Tables = make([][][]float64, len(history.Dates))
	g.Mass = history
	return parallel.For(ctx, len(history.Dates), func(_, i int) error {
		history.Tables[i] = [][]float64{g.Layer(history.Dates[i]).masses()}
		return nil
	})
}

func (l *Layer) masses() []float64 {
	masses := make([]float64, l.Nodes())
	for node, b := range l.Beliefs() {
		// The box is symmetric in the mean.
		if mirror := node + l.Columns - 1 - 2*(node%l.Columns); mirror < node {
			masses[node] = masses[mirror]
		} else {
			masses[node] = l.logMass(b, fineMass)
		}
	}
	return l.Fit(masses)
}
