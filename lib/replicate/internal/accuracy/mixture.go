package accuracy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/krylov"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/study"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// component is one normal part of the law of next period's growth.
type component struct{ weight, mean, stdDev float64 }

// mixture is a law of growth, with nodes for Nyström's method that must span it.
type mixture struct {
	nodes []float64
	next  func(x float64) []component
}

func (m mixture) simulate(rng *study.Rand, rows int) ([][]float64, error) {
	const burnIn = 100
	path := make([]float64, burnIn+rows)
	for t := 1; t < len(path); t++ {
		parts, u := m.next(path[t-1]), rng.Float64()
		for len(parts) > 1 && u > parts[0].weight {
			u, parts = u-parts[0].weight, parts[1:]
		}
		path[t] = parts[0].mean + parts[0].stdDev*rng.NormFloat64()
	}
	return [][]float64{path[burnIn:]}, nil
}

// weights are the probabilities of the nodes next period.
func (m mixture) weights(x float64) []float64 {
	weights := make([]float64, len(m.nodes))
	for _, c := range m.next(x) {
		for j, node := range m.nodes {
			z := (node - c.mean) / c.stdDev
			weights[j] += c.weight * math.Exp(-z*z/2) / c.stdDev
		}
	}
	return floats.ScaleTo(weights, 1/floats.Sum(weights), weights)
}

func (m mixture) transition() dense.Matrix {
	matrix := dense.Square(len(m.nodes))
	for i, x := range m.nodes {
		copy(matrix.Row(i), m.weights(x))
	}
	return matrix
}

func (m mixture) tabulate(f func(j int, node float64) float64) []float64 {
	values := make([]float64, len(m.nodes))
	for j, node := range m.nodes {
		values[j] = f(j, node)
	}
	return values
}

// recursiveTruth is the solution under Epstein-Zin preferences, at the nodes.
type recursiveTruth struct {
	mixture
	prefs           *recursion.Prefs
	values, payoffs []float64 // the second are exp(Δd)·(1 + PD)
	entropy         float64
}

// kernel is each node's probability times its discount factor, with the certainty
// equivalent and the mean of ln M.
func (r *recursiveTruth) kernel(x float64) (prices []float64, certain, meanLog float64) {
	weights := r.weights(x)
	certain = recursion.Mean(r.prefs.Risk, weights, floats.AddTo(make([]float64, len(weights)), r.nodes, r.values))
	prices = r.tabulate(func(j int, g float64) float64 {
		logKernel := r.prefs.LogKernel(g, r.values[j], certain)
		meanLog += weights[j] * logKernel
		return weights[j] * math.Exp(logKernel)
	})
	return prices, certain, meanLog
}

func (m mixture) solveRecursive(prefs utility.EpsteinZin, dividends func(g float64) float64) (*recursiveTruth, error) {
	n := len(m.nodes)
	r, pricing := &recursiveTruth{mixture: m, prefs: recursion.New(prefs), values: make([]float64, n)}, dense.Square(n)
	meanLogs := make([]float64, n)
	for range 50 { // Newton's method, whose Jacobian prices consumption
		slopes, gaps := dense.Square(n), make([]float64, n)
		for i, x := range m.nodes {
			prices, certain, meanLog := r.kernel(x)
			copy(pricing.Row(i), prices)
			value := r.prefs.Value(certain)
			meanLogs[i], gaps[i] = meanLog, value-r.values[i]
			copy(slopes.Row(i), m.tabulate(func(j int, g float64) float64 { return prices[j] * math.Exp(g+r.prefs.Time*(r.values[j]-value)) }))
		}
		step, ok := dense.FixedPoint(slopes, gaps)
		if !ok {
			break
		}
		if floats.Add(r.values, step); floats.Norm(step, math.Inf(1)) < 1e-9 {
			return r, r.price(pricing, meanLogs, dividends)
		}
	}
	return nil, check.BadInput("the design has no utility")
}

func (r *recursiveTruth) price(pricing dense.Matrix, meanLogs []float64, dividends func(g float64) float64) error {
	growth, ones := r.tabulate(func(_ int, g float64) float64 { return math.Exp(dividends(g)) }), slices.Repeat([]float64{1}, pricing.Rows)
	operator := pricing.Clone().ScaleColumns(growth)
	ratios, priced := dense.FixedPoint(operator, operator.RowSums())
	root, _, found := krylov.LargestReal(func(dst, v []float64) { pricing.ApplyTo(dst, blas.NoTrans, v) }, ones)
	if !priced || !found || floats.Min(ratios) <= 0 {
		return check.BadInput("the design has no finite price")
	}
	r.payoffs = r.tabulate(func(j int, _ float64) float64 { return growth[j] * (1 + ratios[j]) })
	law, transition := floats.ScaleTo(ones, 1/float64(len(ones)), ones), r.transition()
	for range 1000 {
		law = transition.Combine(law)
	}
	r.entropy = math.Log(root) - floats.Dot(law, meanLogs)
	return nil
}

func (r *recursiveTruth) at(x float64) (ratio, premium float64) {
	prices, _, _ := r.kernel(x)
	ratio = floats.Dot(prices, r.payoffs)
	return ratio, math.Log(floats.Dot(r.weights(x), r.payoffs) / ratio * floats.Sum(prices))
}
