package lowrank

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

func normals(rng *rand.Rand, rows, cols int) dense.Matrix {
	m := dense.New(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

// plainKernel is the kernel matrix, entry by entry.
func plainKernel(shape Shape, length float64, a, b dense.Matrix) *mat.Dense {
	k := mat.NewDense(a.Cols, b.Cols, nil)
	for i := range a.Cols {
		for j := range b.Cols {
			r := floats.Distance(a.Column(i), b.Column(j), 2) / length
			if shape == Gaussian {
				r *= r
			}
			k.Set(i, j, math.Exp(-r))
		}
	}
	return k
}

func TestFactorsRebuildTheKernel(t *testing.T) {
	for name, c := range map[string]struct {
		variables, n, maxRank int
		length                float64
	}{
		"long":             {1, 300, 0, 3},
		"from the ends":    {1, 3000, 0, 1},
		"one and capped":   {1, 3000, 6, 1},
		"on the grid":      {1, 3000, 0, 0.2},
		"two variables":    {2, 400, 0, 2},
		"thinned":          {2, 5000, 0, 3},
		"capped":           {2, 400, 30, 1},
		"thinned and caps": {3, 3000, 100, 1.5},
	} {
		points := normals(stream.New(1, c.n), c.variables, c.n)
		factor := Factorize(NewKernel(Gaussian, c.length, slices.Repeat([]float64{1}, c.variables)), points, c.maxRank)
		some := points.Columns(0, 100)
		var gap mat.Dense
		gap.Sub(plainKernel(Gaussian, c.length, some, points), dense.Mul(factor.Values.Columns(0, 100).T(), factor.Values).Dense())
		if worst := floats.Norm(gap.RawMatrix().Data, math.Inf(1)); worst > factor.LeftOut+1e-10 {
			t.Errorf("%s: the kernel is missed by %.2g but the factor reports %.2g", name, worst, factor.LeftOut)
		}
		if capped := c.maxRank > 0; capped != (factor.LeftOut > 1e-9) || capped && factor.Values.Rows != c.maxRank {
			t.Errorf("%s: rank %d leaves out %.2g", name, factor.Values.Rows, factor.LeftOut)
		}
		if !floats.EqualApprox(factor.Basis.At(points.Column(7)), factor.Values.Column(7), 1e-6) {
			t.Errorf("%s: the basis differs from its values", name)
		}
	}
}

func TestAnOutlierCostsAFactorNoAccuracy(t *testing.T) {
	points := normals(stream.New(5, 0), 1, 2000).Scale(0.01)
	points.Data[0] = 14
	if factor := Factorize(NewKernel(Gaussian, 1, []float64{1}), points, 0); factor.LeftOut > tolerance {
		t.Errorf("rank %d leaves out %.2g", factor.Values.Rows, factor.LeftOut)
	}
}

// The points fill some panels, leave others sparse, and make one a single tie.
func TestGridInterpolatesAndGathers(t *testing.T) {
	rng := stream.New(6, 0)
	points, weights := normals(rng, 1, 600), normals(rng, 5, 600)
	simd.Fill(points.Data[100:140], 9)
	waves := func(at dense.Matrix) dense.Matrix {
		values := dense.New(2, at.Cols)
		for j, x := range at.Row(0) {
			values.Row(0)[j], values.Row(1)[j] = math.Sincos(3 * x)
		}
		return values
	}
	for _, x := range [][]float64{points.Data, sample.Sorted(points.Data)} {
		g, want := newGrid(dense.FromRows(x), NewKernel(Gaussian, 0.3, []float64{1})), waves(dense.FromRows(x))
		if len(g.lone) == 0 || !floats.EqualApprox(g.spread(waves(g.nodes)).Data, want.Data, 1e-12) {
			t.Errorf("the spread values are wrong, with %d lone points", len(g.lone))
		}
		if !floats.EqualApprox(dense.Dots(g.gather(weights), waves(g.nodes)).Data, dense.Dots(weights, want).Data, 1e-11) {
			t.Error("the gathered weights give other sums")
		}
	}
}

func TestPathMatchesRidge(t *testing.T) {
	rng := stream.New(7, 0)
	for _, shape := range [][2]int{{1, 1}, {1, 4}, {6, 6}, {9, 40}} {
		design, data := normals(rng, shape[0], shape[1]), normals(rng, 1, shape[1]).Data
		for i := range design.Rows {
			floats.Scale(math.Pow(0.2, float64(i)), design.Row(i)) // as a factor's rows fall
		}
		ridge, path := NewRidge(design, data), newPath(design, data)
		want, got := ridge.Candidates(Penalties(0), 0.5), path.candidates(Penalties(0), 0.5)
		for i := range want {
			testkit.Near(t, "log likelihood", got[i].LogLikelihood, want[i].LogLikelihood, 1e-4)
		}
		Weigh(want)
		if mean := ridge.Part(Factor{}, nil, ridge.Atoms(want)...).Coef(); !floats.EqualApprox(path.coef(want), mean, 1e-6) {
			t.Errorf("%v: the mean is %v, want %v", shape, path.coef(want), mean)
		}
	}
}

// The posterior through a factor must be the textbook one, in its mean, its
// variance and the covariance of its draws.
func TestRidgeMatchesDenseConditioning(t *testing.T) {
	const n, seen, lambda, scale = 150, 12, 0.3, 2.0
	for _, c := range []struct {
		shape     Shape
		variables int
	}{{Gaussian, 1}, {Gaussian, 2}, {Exponential, 1}, {Exponential, 2}} {
		rng := stream.New(2, c.variables)
		points, rows := normals(rng, c.variables, n), normals(rng, seen, n).Scale(0.2)
		points.Row(0)[1] = points.Row(0)[0] // a tie
		data, at := normals(rng, 1, seen).Data, normals(rng, c.variables, 4)
		kernel := NewKernel(c.shape, 1.5, slices.Repeat([]float64{1}, c.variables))
		factor := ForData(kernel, points, 0, rows)
		ridge := NewRidge(dense.Dots(factor.Values, rows), data)
		mixture := Mixture{Parts: []Part{ridge.Part(factor, &kernel, ridge.Atom(lambda, scale))}}

		var gram, cross, gain, covariance mat.Dense
		gram.Product(rows.Dense(), plainKernel(c.shape, 1.5, points, points), rows.Dense().T())
		gram.Add(&gram, dense.Identity(seen).Scale(lambda).Dense())
		cross.Mul(rows.Dense(), plainKernel(c.shape, 1.5, points, at))
		testkit.NoError(t, gain.Solve(&gram, &cross))
		covariance.Mul(gain.T(), &cross)
		covariance.Sub(plainKernel(c.shape, 1.5, at, at), &covariance)
		covariance.Scale(scale, &covariance)

		var list [][]float64
		for j, mean := range dense.From(&gain).Combine(data) {
			list = append(list, at.Column(j))
			testkit.Near(t, "mean", mixture.Mean(list[j]), mean, 1e-7)
			testkit.Near(t, "variance", mixture.Variance(list[j]), covariance.At(j, j), 1e-7)
		}
		logDet, _ := ridge.Evidence(lambda)
		want, _ := mat.LogDet(&gram)
		testkit.Near(t, "log determinant", logDet, want-seen*math.Log(lambda), 1e-7)

		const count = 20_000
		sampler, draws := mixture.Sampler(list), mat.NewDense(count, len(list), nil)
		for i := range count {
			draws.SetRow(i, sampler.Draw(rng))
		}
		for i := range list {
			for j := range list {
				got := stat.Covariance(mat.Col(nil, i, draws), mat.Col(nil, j, draws), nil)
				testkit.Near(t, "covariance of draws", got, covariance.At(i, j), 0.04*math.Sqrt(covariance.At(i, i)*covariance.At(j, j)))
			}
		}
	}
}

func TestSmootherIsNadarayaWatson(t *testing.T) {
	rng := stream.New(3, 0)
	points, values := normals(rng, 1, 500), normals(rng, 1, 499).Data
	points.Data[0], points.Data[499] = 12, 40 // an isolated source, and a point that is no source
	s := Factorize(SmoothingKernel([]float64{0.3}), points, 0).Smoother(0, 499)
	smooth, weights := s.Smooth(values), plainKernel(Gaussian, 0.3*math.Sqrt2, points, points.Columns(0, 499))
	for i := range 499 {
		testkit.Near(t, "weighted mean", smooth[i], stat.Mean(values, weights.RawRowView(i)), 1e-9)
	}
	// Far from all sources the exact smoother gives the nearest one's value.
	testkit.Near(t, "at the last point", smooth[499], values[0], 1e-9)
	testkit.Near(t, "in a gap", floats.Dot(s.Basis.At([]float64{9}), s.Right.Apply(values)), values[0], 1e-9)
}

func TestLongRunWeightingMatchesItsFormula(t *testing.T) {
	const n, lags = 60, 5
	rng := stream.New(4, 0)
	q, errors := dense.Orthonormalize(normals(rng, 4, n)), normals(rng, 1, n).Data
	floats.CumSum(errors, errors)
	toeplitz, sumSquares := dense.New(n, n), floats.Dot(errors, errors)
	for i := range n {
		for j := range n {
			lag := max(i-j, j-i)
			toeplitz.Row(i)[j] = max(1-float64(lag)/(lags+1), 0) * floats.Dot(errors[lag:], errors[:n-lag]) / sumSquares
		}
	}
	var root mat.SymDense
	testkit.NoError(t, root.PowPSD(mat.NewSymDense(4, dense.Sandwich(q, toeplitz).Data), 0.5))
	h := dense.Sandwich(q, dense.Diagonal(dense.Squares(errors)).Scale(n/sumSquares).AddScaled(1, dense.Identity(n))).Scale(0.5)
	whiten, err := weighting(q, errors, lags)
	testkit.NoError(t, err)
	if got := dense.Sandwich(whiten, dense.Sandwich(dense.From(&root), h)); !floats.EqualApprox(got.Data, dense.Identity(4).Data, 1e-10) {
		t.Errorf("R·S·R′ = %v", got.Data)
	}
}

// Without its weighting and short lengths, the rule of package npiv is that of
// package lucas. The values come from an independent dense NumPy computation.
func TestUnweightedMomentsOnTheInstrumentalSample(t *testing.T) {
	c := testkit.Columns(t, "../../npiv/testdata/sample.csv")
	mean := stat.Mean(c["y"], nil)
	floats.AddConst(-mean, c["y"])
	ranks, _ := sample.Ranks(dense.FromRows(c["w1"], c["w2"]))
	fit, err := Moments{
		Nodes: dense.FromRows(c["z"]), Target: c["y"], Multiples: []float64{1, 2, 4, 8, 16, 32},
		Instruments: Instruments(ranks, AffordableDegree(2, 200, 6), true),
	}.Solve(t.Context())
	testkit.NoError(t, err)
	for z, want := range map[float64][2]float64{-0.3: {0.052401281, 0.065422827}, 0: {0.013752684, 0.082594589}, 0.4: {0.22255827, 0.084359223}} {
		testkit.NearRel(t, "mean", mean+fit.Mixture.Mean([]float64{z}), want[0], 1e-6)
		testkit.NearRel(t, "standard deviation", math.Sqrt(fit.Mixture.Variance([]float64{z})), want[1], 1e-6)
	}
	testkit.NearRel(t, "σ²", fit.Noise, 0.033060506, 1e-6)
}

func TestColumnsAreCapped(t *testing.T) {
	for _, c := range [][3]int{{1, 1000, 31}, {2, 1000, 28}, {1, 1_000_000, 100}, {2, 1_000_000, 91}, {40, 200, 41}} {
		if got := Columns(c[0], AffordableDegree(c[0], c[1], MaxColumns)); got != c[2] {
			t.Errorf("%d instruments and %d rows give %d columns, want %d", c[0], c[1], got, c[2])
		}
	}
}

func TestTableIsExactForCubics(t *testing.T) {
	f := func(x ...float64) float64 { return x[0]*x[0]*x[0] - 2*x[0]*x[1]*x[1] + x[2] }
	table, err := tabulate(Prior{Mean: f}, []float64{0, -1, 2}, []float64{1, 1, 5})
	testkit.NoError(t, err)
	for _, x := range [][]float64{{0, -1, 2}, {1, 1, 5}, {0.371, 0.02, 4.99}} {
		testkit.Near(t, "the table", table.At(x), f(x...), 1e-13)
	}
}
