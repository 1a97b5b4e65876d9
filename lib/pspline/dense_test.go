package pspline_test

import (
	"cmp"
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
		ratio := 1.0
		if opts.SecondLambda != 0 {
			ratio = opts.SecondLambda / opts.Lambda
		}
		penalty = plus(kronecker(identity(side), penalty), ratio, kronecker(penalty, identity(side)))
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
	fitted, stdErr   []float64
	edf, radius, gcv float64
	estimator        *mat.Dense // from y to the coefficients
}

func fitDense(t testing.TB, states [][]float64, y, weights []float64, opts pspline.Options) denseFit {
	design, penalty := denseDesign(states, opts)
	rows, size := design.Dims()
	now, next := design.Slice(0, rows-1, 0, size), scaleRows(design.Slice(1, rows, 0, size), y)
	regressors, instruments := plus(now, -1, next), scaleRows(now, weights)
	gram := product(instruments.T(), now)
	if opts.Method != pspline.Galerkin {
		own, _ := denseDesign(states, pspline.Options{Knots: cmp.Or(opts.InstrumentKnots, opts.Knots), Degree: cmp.Or(opts.InstrumentDegree, opts.Degree)})
		_, count := own.Dims()
		z := own.Slice(0, rows-1, 0, count)
		instruments = product(z, inverse(t, plus(product(z.T(), z), 1e-10*float64(rows-1)/float64(count), identity(count))), z.T(), regressors)
		gram = product(instruments.T(), regressors)
	}
	estimator := product(inverse(t, plus(product(instruments.T(), regressors), opts.Lambda, penalty)), instruments.T())
	response := mat.NewVecDense(len(y), y)
	a := product(estimator, response)
	errors := mat.Col(nil, 0, plus(response, -1, product(regressors, a)))
	root := scaleRows(estimator.T(), errors)
	covariance := product(design, product(root.T(), root))

	smoother := inverse(t, plus(gram, opts.Lambda, penalty))
	fit := denseFit{fitted: mat.Col(nil, 0, product(design, a)), edf: product(smoother, gram).Trace(), estimator: estimator}
	if opts.Method == pspline.TwoStage {
		errors = mat.Col(nil, 0, plus(response, -1, product(instruments, a)))
	}
	fit.gcv = floats.Dot(errors, errors) / math.Pow(float64(len(y))-fit.edf, 2)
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
	opts.Lambda, opts.SecondLambda = fit.Lambda, fit.SecondLambda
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
		opts := pspline.Options{
			Method:       pspline.Method(rapid.IntRange(0, 2).Draw(r, "method")),
			Knots:        rapid.IntRange(3, []int{25, 4}[len(states)-1]).Draw(r, "knots"),
			Degree:       pspline.Degree(rapid.IntRange(1, 3).Draw(r, "degree")),
			PenaltyOrder: rapid.IntRange(1, 3).Draw(r, "order"),
			Lambda:       math.Pow(10, rapid.Float64Range(-2, 4).Draw(r, "log lambda")),
		}
		if len(states) == 2 && rapid.Bool().Draw(r, "two penalties") {
			opts.SecondLambda = math.Pow(10, rapid.Float64Range(-2, 4).Draw(r, "log second lambda"))
		}
		if opts.Method != pspline.Galerkin && rapid.Bool().Draw(r, "own instruments") {
			opts.InstrumentKnots = rapid.IntRange(3, []int{30, 5}[len(states)-1]).Draw(r, "instrument knots")
			opts.InstrumentDegree = pspline.Degree(rapid.IntRange(0, 3).Draw(r, "instrument degree"))
		}
		compareWithDense(t, states, opts)
	})
}

// The sample is read in blocks of 2,048 pairs, which share their end rows, and from
// 32,768 pairs on in parts that run at once.
func TestLongSamplesMatchDenseAlgebra(t *testing.T) {
	law := process.AR1{Mean: 0.09, Rho: 0.8, Sigma: 0.03}
	for _, rows := range []int{2049, 2050, 4500, 33_333} {
		for _, degree := range []pspline.Degree{pspline.Linear, pspline.Quadratic} {
			compareWithDense(t, [][]float64{simulate(t, law, 1, rows)}, pspline.Options{Knots: 6, Degree: degree, PenaltyOrder: 2, Lambda: 3})
		}
	}
}

// bentInOneState has a ratio that bends sharply in the second state and is flat in the first.
func bentInOneState(t *testing.T) [][]float64 {
	signal := simulate(t, process.AR1{Rho: 0.3, Sigma: 1}, 1, 400)
	growth := simulate(t, process.AR1{Mean: 0.05, Sigma: 0.01}, 2, 400)
	for i, s := range signal[:len(signal)-1] {
		growth[i+1] += 0.04 * math.Sin(2*s)
	}
	return [][]float64{growth, signal}
}

// neighbours are the pairs of penalties that the search also tried.
func neighbours(opts pspline.Options, fit *pspline.Result) (list []pspline.Options) {
	density := float64(len(fit.Residuals())) / float64(opts.Knots*opts.Knots)
	for _, by := range [][2]float64{{1, 1}, {10, 1}, {0.1, 1}, {1, 10}, {1, 0.1}, {1e-3, 1}, {1, 1e3}, {math.Pow(10, 0.1), math.Pow(10, 0.1)}, {math.Pow(10, -0.1), math.Pow(10, -0.1)}} {
		opts.Lambda, opts.SecondLambda = fit.Lambda*by[0], fit.SecondLambda*by[1]
		if lo, hi := min(opts.Lambda, opts.SecondLambda), max(opts.Lambda, opts.SecondLambda); lo > 0.99e-5*density && hi < 1.01e7*density && hi < 1.01e6*lo {
			list = append(list, opts)
		}
	}
	return list
}

// denseREML is minus twice the restricted log likelihood of a penalized regression.
func denseREML(t *testing.T, states [][]float64, response []float64, opts pspline.Options) float64 {
	design, penalty := denseDesign(states, opts)
	rows, size := design.Dims()
	now, r := design.Slice(0, rows-1, 0, size), mat.NewVecDense(rows-1, response)
	system := plus(product(now.T(), now), opts.Lambda, penalty)
	squares := mat.Dot(r, r) - product(r.T(), now, inverse(t, system), now.T(), r).At(0, 0)
	criterion, _ := mat.LogDet(system)
	var svd mat.SVD
	svd.Factorize(penalty, mat.SVDNone)
	free := opts.PenaltyOrder * opts.PenaltyOrder
	for _, value := range svd.Values(nil)[:size-free] {
		criterion -= math.Log(opts.Lambda * value)
	}
	return criterion + float64(rows-1-free)*math.Log(squares)
}

func TestSeparatePenaltiesMinimizeTheDenseCriteria(t *testing.T) {
	states := bentInOneState(t)
	y := discounts(states[0])
	ones := slices.Repeat([]float64{1}, len(y))
	for method := pspline.Galerkin; method <= pspline.Structural; method++ {
		opts := pspline.Options{Method: method, Knots: 6, Degree: pspline.Quadratic, PenaltyOrder: 2, SeparatePenalties: true}
		if method == pspline.Structural {
			opts.InstrumentKnots = 4
		}
		compareWithDense(t, states, opts)
		opts.Unweighted = method == pspline.Galerkin
		fit, err := pspline.FitStates(states, crra, opts)
		testkit.NoError(t, err)
		criterion := func(o pspline.Options) float64 { return fitDense(t, states, y, ones, o).gcv }
		if method == pspline.Galerkin {
			response := floats.AddTo(make([]float64, len(y)), fit.Residuals(), fit.Fitted()[:len(y)])
			criterion = func(o pspline.Options) float64 { return denseREML(t, states, response, o) }
			if fit.Lambda < 99*fit.SecondLambda {
				t.Errorf("the flat direction has a penalty of %g, and the bent one of %g", fit.Lambda, fit.SecondLambda)
			}
		}
		tried := neighbours(opts, fit)
		chosen := criterion(tried[0])
		for _, other := range tried[1:] {
			if value := criterion(other); value < chosen-1e-6*math.Abs(chosen) {
				t.Errorf("%v chose %g and %g for %g, but %g and %g give %g", method, fit.Lambda, fit.SecondLambda, chosen, other.Lambda, other.SecondLambda, value)
			}
		}
	}
}

// The covariance is that of the Euler moments stacked on the filter's scores.
func TestFilteredStdErrMatchesDenseAlgebra(t *testing.T) {
	growth := simulate(t, longRunRisk, 1, 300)
	filter := mustFilter(t, growth)
	m, y := filter.Expected(), discounts(growth)
	for _, opts := range []pspline.Options{{Unweighted: true}, {Unweighted: true, Lags: 3}, {Method: pspline.TwoStage, InstrumentKnots: 9}} {
		opts.Knots, opts.Degree, opts.PenaltyOrder, opts.Lambda = 6, pspline.Quadratic, 2, 5
		fit, err := pspline.FitFiltered(filter, crra, opts)
		testkit.NoError(t, err)
		estimator := fitDense(t, [][]float64{m}, y, slices.Repeat([]float64{1}, len(y)), opts).estimator
		errors, changes := mat.NewDense(len(y), len(m), nil), mat.NewDense(len(y), 4, nil)
		for i, e := range fit.Residuals() {
			errors.Set(i, i+1, e)
			for k, moved := range filter.State.Slopes.Slices() {
				changes.Set(i, k, y[i]*fit.Derivative(m[i+1])*moved[i+1]-fit.Derivative(m[i])*moved[i])
			}
		}
		design, _ := denseDesign([][]float64{m}, opts)
		shares := product(design, estimator, plus(errors, 1, product(changes, filter.State.Influence.Dense())))
		bartlett := mat.NewDense(len(m), len(m), nil)
		bartlett.Apply(func(i, j int, _ float64) float64 { return max(0, 1-math.Abs(float64(i-j))/float64(opts.Lags+1)) }, bartlett)
		for i := 0; i < len(m); i += 20 {
			testkit.NearRel(t, "StdErr", fit.StdErr(m[i]), math.Sqrt(mat.Inner(shares.RowView(i), bartlett, shares.RowView(i))), 1e-6)
		}
	}
}
