package economy

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/krylov"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// transition takes expectations over the next state. The shocks to x and s are
// independent, so it integrates over one and then the other. That costs the sum
// of their numbers of nodes, not the product, and keeps the Jacobian as two sparse factors.
type transition struct {
	grid         grid
	rho          float64
	overS, overX integral
}

// integral is a quadrature along one axis of the grid, from each of its nodes.
type integral struct {
	weights dense.Matrix // a row of probabilities for each node
	basis   dense.Matrix // for each node and shock, a row that interpolates to the next state
	// Of the last mean taken, with a row for each node of the grid:
	outcomes dense.Matrix
	means    []float64
	power    float64
}

func (m LongRunRisk) newTransition(g grid, level longRunLevel) *transition {
	weights, variances := m.nextVariances(g.S, level)
	rule := quadrature.Normal(level.eNodes)
	var growths []float64
	for _, s := range g.S.Nodes {
		for _, x := range g.X.Nodes {
			for _, shock := range rule.Nodes {
				growths = append(growths, m.Rho*x+m.PhiE*math.Sqrt(s)*shock)
			}
		}
	}
	return &transition{
		grid: g, rho: m.Rho,
		overS: integral{weights: weights, basis: g.S.basis(variances)},
		overX: integral{weights: dense.FromRows(rule.Weights), basis: g.X.basis(growths)},
	}
}

// nextVariances gives the law of s′ from each node: an atom at each end of the
// range, and Gauss-Legendre nodes between, since the floor is a kink.
func (m LongRunRisk) nextVariances(s axis, level longRunLevel) (weights dense.Matrix, variances []float64) {
	if s.size() == 1 {
		return dense.Identity(1), s.Nodes
	}
	rule, shocks := quadrature.Legendre(level.wNodes, 0, 1), interval{-level.wReach, level.wReach}
	weights = dense.New(s.size(), level.wNodes+2)
	for j, now := range s.Nodes {
		mean, row := m.expectedVariance(now), weights.Row(j)
		lo, hi := shocks.clamp((s.Range.Lo-mean)/m.SigmaW), shocks.clamp((s.Range.Hi-mean)/m.SigmaW)
		variances = append(variances, mean+m.SigmaW*lo, mean+m.SigmaW*hi)
		row[0], row[1] = quadrature.NormalMass(math.Inf(-1), lo), quadrature.NormalMass(hi, math.Inf(1))
		inner := row[2:]
		for q, node := range rule.Nodes {
			shock := lo + (hi-lo)*node
			variances, inner[q] = append(variances, mean+m.SigmaW*shock), rule.Weights[q]*math.Exp(-shock*shock/2)
		}
		floats.Scale((1-row[0]-row[1])/floats.Sum(inner), inner)
	}
	return weights, variances
}

// mean is ln E exp(power·f′) / power at each node.
func (t *transition) mean(power float64, f []float64) []float64 {
	byS := t.overS.take(power, dense.Dots(t.grid.view(f), t.overS.basis).Data)
	columns, perColumn := t.grid.view(byS).T(), t.overX.basis.Rows/t.grid.S.size()
	outcomes := make([]float64, t.overX.basis.Rows)
	for n := range outcomes {
		outcomes[n] = floats.Dot(t.overX.basis.Row(n), columns.Row(n/perColumn))
	}
	return dense.View(columns.Rows, columns.Cols, t.overX.take(power, outcomes)).T().Data
}

// take returns the power mean of each node's outcomes.
func (in *integral) take(power float64, outcomes []float64) []float64 {
	shocks := in.weights.Cols
	in.power, in.outcomes = power, dense.View(len(outcomes)/shocks, shocks, outcomes)
	in.means = make([]float64, in.outcomes.Rows)
	scratch := make([]float64, shocks)
	for n := range in.means {
		copy(scratch, in.outcomes.Row(n))
		in.means[n] = recursion.Mean(power, in.weights.Row(n%in.weights.Rows), scratch)
	}
	return in.means
}

// tilt turns the outcomes of the last mean into its derivatives in them.
func (in *integral) tilt() dense.Matrix {
	for n, mean := range in.means {
		simd.Line(in.outcomes.Row(n), -in.power*mean, in.power, in.outcomes.Row(n))
	}
	simd.Exp(in.outcomes.Data)
	for n := range in.means {
		simd.Product(in.outcomes.Row(n), in.outcomes.Row(n), in.weights.Row(n%in.weights.Rows))
	}
	return in.outcomes
}

// slopes are the derivatives of the last mean: a row for each node, in the values
// along its own line of the grid. Those in x have x running fastest.
func (t *transition) slopes() (inS, inX dense.Matrix) {
	slopes := func(in *integral) dense.Matrix {
		tilted, shocks := in.tilt(), in.weights.Cols
		rows := dense.New(tilted.Rows, in.basis.Cols)
		for n := range rows.Rows {
			in.basis.Below(n*shocks%in.basis.Rows).AddRows(rows.Row(n), tilted.Row(n))
		}
		return rows
	}
	return slopes(&t.overS), slopes(&t.overX)
}

// mostProducts is twenty times what a usual step takes. It bounds the wait where there is no answer.
const mostProducts = 250

// resolve returns the Newton step d = residual + J·(shares·d), where J is the
// Jacobian of the last mean. GMRES needs only a few products with J.
func (t *transition) resolve(ctx context.Context, shares, residual []float64) ([]float64, error) {
	inS, inX := t.slopes()
	nx, ns := t.grid.X.size(), t.grid.S.size()
	for n := range inS.Rows {
		simd.Product(inS.Row(n), inS.Row(n), t.grid.view(shares).Row(n/ns))
	}
	precondition, byS := t.preconditioner(inS.Below(nx/2*ns).Top(ns)), dense.New(ns, nx)
	precondition(residual)
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	products := 0
	step, err := krylov.FixedPoint(ctx, func(dst, d []float64) {
		if products++; products > mostProducts {
			giveUp()
		}
		for i := range nx {
			for j := range ns {
				byS.Row(j)[i] = floats.Dot(inS.Row(i*ns+j), d[i*ns:][:ns])
			}
		}
		for j := range ns {
			for i := range nx {
				dst[i*ns+j] = floats.Dot(inX.Row(j*nx+i), byS.Row(j)) - d[i*ns+j]
			}
		}
		precondition(dst)
		floats.Add(dst, d)
	}, residual, 1e-4)
	if err != nil {
		return nil, errUnsettled
	}
	return step, nil
}

// preconditioner returns a function that applies an approximate inverse of I - J
// in place. The expectation of a polynomial in x of degree k is Rho^k times itself,
// plus lower powers; so J is close to Rho^k times its slopes in s, degree by degree.
func (t *transition) preconditioner(inS dense.Matrix) func([]float64) {
	forward := t.grid.X.transform()
	back, factors, row := forward.T(), make([]*bandedLU, forward.Rows), make([]float64, inS.Cols)
	for k := range factors {
		factors[k] = newBandedLU(inS.Rows)
		decay := math.Pow(t.rho, float64(k))
		for j := range inS.Rows {
			floats.ScaleTo(row, -decay, inS.Row(j))[j]++
			factors[k].add(row, 0, len(row)) // a poor pivot costs only speed
		}
	}
	degrees := dense.New(forward.Rows, inS.Cols)
	return func(values []float64) {
		dense.MulTo(degrees, forward, t.grid.view(values))
		for k, factor := range factors {
			factor.solve(degrees.Row(k))
		}
		dense.MulTo(t.grid.view(values), back, degrees)
	}
}
