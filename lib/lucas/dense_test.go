package lucas_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
)

// plain computes the paper's operators for two goods as T × T matrices.
type plain struct {
	states [][]float64 // by date
	h      float64
}

func matrix(rows, cols int, entry func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return entry(i, j) }, m)
	return m
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func (p plain) weights(at, sources [][]float64) *mat.Dense {
	w := matrix(len(at), len(sources), func(i, j int) float64 {
		return math.Exp(-math.Pow(floats.Distance(at[i], sources[j], 2)/p.h, 2) / 2)
	})
	for i := range at {
		floats.Scale(1/floats.Sum(w.RawRowView(i)), w.RawRowView(i))
	}
	return w
}

func discount(today, tomorrow []float64) float64 {
	return prefs.Beta * math.Pow(floats.Sum(tomorrow)/floats.Sum(today), -prefs.Gamma)
}

func (p plain) forward(at [][]float64) *mat.Dense {
	k := p.weights(at, p.states[:len(p.states)-1])
	k.Apply(func(i, j int, w float64) float64 { return w * discount(at[i], p.states[j+1]) }, k)
	return k
}

func (p plain) backward(at [][]float64) *mat.Dense {
	first := p.states[:len(p.states)-1]
	f := product(p.weights(at, p.states[1:]), p.weights(first, first))
	f.Apply(func(i, j int, w float64) float64 { return w * discount(first[j], at[i]) }, f)
	return f
}

func TestTwoGoodsMatchDenseAlgebra(t *testing.T) {
	const periods, alpha, noise, variance, length = 150, 1e-4, 0.02, 9.0, 0.5
	columns := [][]float64{simulate(t, logOutput, periods, 1), simulate(t, logOutput, periods, 2)}
	p := plain{h: 0.12}
	for i := range periods + 1 {
		p.states = append(p.states, []float64{columns[0][i], columns[1][i]})
	}
	first, last, at := p.states[:periods], p.states[1:], [][]float64{{0.9, 1.05}, {1, 1}, {1.15, 0.92}}
	dividends := mat.NewVecDense(periods, columns[0][1:])
	opts := lucas.Options{Method: lucas.Classical, Bandwidth: []float64{p.h}}

	op, err := lucas.EstimateOperator(columns, prefs, opts)
	testkit.NoError(t, err)
	applied, err := op.Apply(columns[0])
	testkit.NoError(t, err)
	adjoint, err := op.Adjoint(columns[0])
	testkit.NoError(t, err)
	if !floats.EqualApprox(applied, product(p.forward(p.states), dividends).RawMatrix().Data, 1e-9) ||
		!floats.EqualApprox(adjoint, product(p.backward(p.states), mat.NewVecDense(periods, columns[0][:periods])).RawMatrix().Data, 1e-9) {
		t.Error("the operator or its adjoint differs from the dense one")
	}
	f := p.backward(last)
	var svd mat.SVD
	svd.Factorize(f, mat.SVDNone)
	if !floats.EqualApprox(op.SingularValues[:5], svd.Values(nil)[:5], 1e-8) {
		t.Errorf("singular values %v, want %v", op.SingularValues[:5], svd.Values(nil)[:5])
	}
	testkit.Near(t, "radius", op.Radius, prefs.Beta, 1e-8)

	k := p.forward(last)
	var withDividend mat.Dense
	testkit.NoError(t, withDividend.Solve(matrix(periods, periods, func(i, j int) float64 { return same(i, j) - k.At(i, j) }), dividends))
	classical, err := lucas.FitStates(columns, prefs, opts)
	testkit.NoError(t, err)
	for i, want := range product(p.forward(at), &withDividend).RawMatrix().Data {
		testkit.NearRel(t, "classical price", classical.At(at[i]...), want, 1e-8)
	}

	mean := func(x ...float64) float64 { return 20 + 10*x[0]*x[1] }
	covariance := func(a, b [][]float64) *mat.Dense {
		return matrix(len(a), len(b), func(i, j int) float64 {
			return variance * math.Exp(-math.Pow(floats.Distance(a[i], b[j], 2)/length, 2))
		})
	}
	k = p.forward(first)
	h := product(f, matrix(periods, periods+1, func(i, j int) float64 { return same(i, j) - (1-same(j, 0))*k.At(i, max(j-1, 0)) }))
	var gap, gain mat.Dense
	gap.Sub(product(f, k, dividends), product(h, matrix(periods+1, 1, func(i, _ int) float64 { return mean(p.states[i]...) })))
	signal, gram, cross := product(h, covariance(p.states, p.states), h.T()), product(f, f.T()), product(h, covariance(p.states, at))
	testkit.NoError(t, gain.Solve(matrix(periods, periods, func(i, j int) float64 {
		return periods*alpha*same(i, j) + noise*gram.At(i, j) + signal.At(i, j)
	}), cross))
	opts.Method, opts.Alpha, opts.Noise = lucas.Tikhonov, alpha, noise
	opts.Prior = bayes.Prior{Mean: mean, Variance: variance, Length: []float64{length}}
	posterior, err := lucas.FitStates(columns, prefs, opts)
	testkit.NoError(t, err)
	for i, x := range at {
		testkit.NearRel(t, "posterior mean", posterior.At(x...), mean(x...)+product(gain.T(), &gap).At(i, 0), 1e-8)
		testkit.NearRel(t, "posterior sd", posterior.StdErr(x...), math.Sqrt(variance-product(gain.T(), cross).At(i, i)), 1e-7)
	}
}

func same(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}
