package pspline_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
)

// This file checks the banded, blocked code against the textbook formulas, with
// whole design matrices and a B-spline recursion of its own.

// cardinal is the Cox-de Boor recursion on the integers.
func cardinal(degree int, s float64) float64 {
	if degree == 1 {
		return max(0, 1-math.Abs(s-1))
	}
	d := float64(degree)
	return (s*cardinal(degree-1, s) + (d+1-s)*cardinal(degree-1, s-1)) / d
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func plus(a mat.Matrix, scale float64, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Scale(scale, b)
	m.Add(&m, a)
	return &m
}

func inverse(t testing.TB, a mat.Matrix) *mat.Dense {
	var m mat.Dense
	testkit.NoError(t, m.Inverse(a))
	return &m
}

func identity(n int) *mat.DiagDense { return mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)) }

func kronecker(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Kronecker(a, b)
	return &m
}

func scaleRows(m mat.Matrix, by []float64) *mat.Dense {
	var scaled mat.Dense
	scaled.Apply(func(i, _ int, v float64) float64 { return by[i] * v }, m)
	return &scaled
}

func denseDesign(states [][]float64, opts pspline.Options) (design, penalty *mat.Dense) {
	side := opts.Knots + int(opts.Degree)
	differences := mat.DenseCopyOf(identity(side))
	for range opts.PenaltyOrder {
		rows, _ := differences.Dims()
		differences = plus(differences.Slice(1, rows, 0, side), -1, differences.Slice(0, rows-1, 0, side))
	}
	penalty = product(differences.T(), differences)
	if len(states) == 2 {
		penalty = plus(kronecker(penalty, identity(side)), 1, kronecker(identity(side), penalty))
	}
	size, _ := penalty.Dims()
	design = mat.NewDense(len(states[0]), size, slices.Repeat([]float64{1}, len(states[0])*size))
	for k, x := range states {
		lo, hi := slices.Min(x), slices.Max(x)
		design.Apply(func(t, j int, v float64) float64 {
			index := []int{j % side, j / side}[k]
			return v * cardinal(int(opts.Degree), (x[t]-lo)/(hi-lo)*float64(opts.Knots)-float64(index)+float64(opts.Degree))
		}, design)
	}
	return design, penalty
}

type denseFit struct {
	fitted, stdErr []float64
	edf, radius    float64
}

func fitDense(t testing.TB, states [][]float64, y, weights []float64, opts pspline.Options) denseFit {
	design, penalty := denseDesign(states, opts)
	rows, size := design.Dims()
	now, next := design.Slice(0, rows-1, 0, size), scaleRows(design.Slice(1, rows, 0, size), y)
	regressors, instruments := plus(now, -1, next), scaleRows(now, weights)
	gram := product(instruments.T(), now)
	if opts.Method != pspline.Galerkin {
		instruments = product(now, inverse(t, plus(gram, 1e-10*float64(rows-1)/float64(size), identity(size))), now.T(), regressors)
		gram = product(instruments.T(), regressors)
	}
	estimator := product(inverse(t, plus(product(instruments.T(), regressors), opts.Lambda, penalty)), instruments.T())
	response := mat.NewVecDense(len(y), y)
	a := product(estimator, response)
	errors := mat.Col(nil, 0, plus(response, -1, product(regressors, a)))
	root := scaleRows(estimator.T(), errors)
	covariance := product(design, product(root.T(), root))

	smoother := inverse(t, plus(gram, opts.Lambda, penalty))
	fit := denseFit{fitted: mat.Col(nil, 0, product(design, a)), edf: product(smoother, gram).Trace()}
	for i := range rows {
		fit.stdErr = append(fit.stdErr, math.Sqrt(floats.Dot(covariance.RawRowView(i), design.RawRowView(i))))
	}
	var eigen mat.Eigen
	eigen.Factorize(product(smoother, now.T(), next), mat.EigenNone)
	for _, v := range eigen.Values(nil) {
		if imag(v) == 0 {
			fit.radius = max(fit.radius, real(v))
		}
	}
	return fit
}

func pilotWeights(pilot []float64) []float64 {
	floor := floats.Norm(pilot, 1) / float64(len(pilot)) / 4
	weights := make([]float64, len(pilot))
	for t, f := range pilot {
		weights[t] = math.Pow(1+max(math.Abs(f), floor), -2)
	}
	floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
	return weights
}

func discounts(growth []float64) []float64 {
	y := make([]float64, len(growth)-1)
	for t := range y {
		y[t] = 0.96 * math.Exp(-1.5*growth[t+1])
	}
	return y
}

func compareWithDense(t *testing.T, states [][]float64, opts pspline.Options) {
	t.Helper()
	opts.AllowNoPrice = true
	fit, err := pspline.FitStates(states, crra, opts)
	testkit.NoError(t, err)
	y := discounts(states[0])
	opts.Lambda = fit.Lambda
	want := fitDense(t, states, y, slices.Repeat([]float64{1}, len(y)), opts)
	if opts.Method == pspline.Galerkin && want.radius < 1 {
		testkit.NearRel(t, "Radius", fit.Radius, want.radius, 1e-7)
	}
	if fit.WeightGain > 0 {
		want = fitDense(t, states, y, pilotWeights(want.fitted[:len(y)]), opts)
	}
	testkit.NearRel(t, "EDF", fit.EDF, want.edf, 1e-5)
	for i, f := range fit.Fitted() {
		var point []float64
		for _, column := range states {
			point = append(point, column[i])
		}
		testkit.NearRel(t, "Fitted", f, want.fitted[i], 1e-5)
		testkit.NearRel(t, "At", fit.At(point...), f, 1e-10)
		testkit.NearRel(t, "StdErr", fit.StdErr(point...), want.stdErr[i], 1e-4)
		if t.Failed() {
			t.Fatalf("row %d of %d, with %d states and %+v", i, len(y)+1, len(states), opts)
		}
	}
}

func TestEveryOptionMatchesDenseAlgebra(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		states := make([][]float64, rapid.IntRange(1, 2).Draw(r, "variables"))
		rows := rapid.IntRange(80, 300).Draw(r, "rows")
		for k := range states {
			law := process.AR1{Mean: 0.05, Rho: rapid.Float64Range(-0.8, 0.8).Draw(r, "rho"), Sigma: 0.03}
			states[k] = simulate(t, law, rapid.Uint64Range(1, 1e6).Draw(r, "seed")*2+uint64(k), rows)
		}
		compareWithDense(t, states, pspline.Options{
			Method:       pspline.Method(rapid.IntRange(0, 2).Draw(r, "method")),
			Knots:        rapid.IntRange(3, []int{25, 4}[len(states)-1]).Draw(r, "knots"),
			Degree:       pspline.Degree(rapid.IntRange(1, 3).Draw(r, "degree")),
			PenaltyOrder: rapid.IntRange(1, 3).Draw(r, "order"),
			Lambda:       math.Pow(10, rapid.Float64Range(-2, 4).Draw(r, "log lambda")),
		})
	})
}

// The sample is read in blocks of 2,048 pairs, which share their end rows.
func TestLongSamplesMatchDenseAlgebra(t *testing.T) {
	law := process.AR1{Mean: 0.09, Rho: 0.8, Sigma: 0.03}
	for _, rows := range []int{2049, 2050, 4500} {
		for _, degree := range []pspline.Degree{pspline.Linear, pspline.Quadratic} {
			compareWithDense(t, [][]float64{simulate(t, law, 1, rows)}, pspline.Options{Knots: 6, Degree: degree, PenaltyOrder: 2, Lambda: 3})
		}
	}
}
