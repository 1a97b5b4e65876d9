package dense

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

func random(rng *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func same(t *testing.T, what string, got Matrix, want mat.Matrix, tolerance float64) {
	t.Helper()
	if !mat.EqualApprox(got.Dense(), want, tolerance) {
		t.Errorf("%s differs for a %d by %d result", what, got.Rows, got.Cols)
	}
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func TestProductsMatchGonum(t *testing.T) {
	rng := stream.New(1, 0)
	for _, cols := range []int{1, 3, 4, 7, 16, 23, chunk, chunk + 1, 2*chunk + 21} {
		for range 6 {
			a := random(rng, 1+rng.IntN(70), cols+2).Columns(1, cols+1)
			b, left := random(rng, 1+rng.IntN(9), cols), random(rng, 1+rng.IntN(9), a.Rows)
			weights := random(rng, 1, cols).Data
			diagonal := mat.NewDiagDense(cols, weights)
			same(t, "Dots", Dots(a, b), product(a.Dense(), b.Dense().T()), 1e-11)
			same(t, "Gram", Gram(a), product(a.Dense(), a.Dense().T()), 1e-11)
			same(t, "WeightedDots", WeightedDots(a, weights, b), product(a.Dense(), diagonal, b.Dense().T()), 1e-11)
			same(t, "Mul", Mul(left, a), product(left.Dense(), a.Dense()), 1e-11)
		}
	}
}

// dirty fills the pools with NaN, which shows wherever borrowed memory is read too soon.
func dirty() {
	for size := leastPooled; size <= 1<<21; size *= 2 {
		m := Borrow(1, size)
		simd.Fill(m.Data, math.NaN())
		m.Release()
	}
}

func TestSharedProductsMatchGonumOnAnyCores(t *testing.T) {
	rng := stream.New(7, 0)
	const cols = 60*chunk + 77
	a, left, weights := random(rng, 41, cols), random(rng, 23, 41), random(rng, 1, cols).Data
	scaled, ones := a.Clone().ScaleColumns(weights), mat.NewVecDense(cols, slices.Repeat([]float64{1}, cols))
	order := rng.Perm(cols)
	picked := New(a.Rows, cols)
	for j, from := range order {
		picked.Dense().SetCol(j, a.Column(from))
	}
	if !a.large(streamWork) || parts(cols, streamWork*a.Rows) == 1 {
		t.Fatal("the matrix is too small to be shared")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, c := range map[string]struct {
		got  func() Matrix
		want mat.Matrix
	}{
		"WeightedGram":       {func() Matrix { return WeightedGram(a, weights) }, product(scaled.Dense(), a.Dense().T())},
		"AddWeightedProduct": {func() Matrix { return BorrowZeros(41, cols).Top(23).AddWeightedProduct(left, a, weights) }, product(left.Dense(), scaled.Dense())},
		"Apply":              {func() Matrix { return View(41, 1, a.Apply(weights)) }, product(scaled.Dense(), ones)},
		"RowSums":            {func() Matrix { return View(41, 1, a.RowSums()) }, product(a.Dense(), ones)},
		"Combine":            {func() Matrix { return View(1, cols, a.Combine(left.Row(0))) }, product(left.Top(1).Dense(), a.Dense())},
		"Pick":               {func() Matrix { return a.Pick(order) }, picked.Dense()},
	} {
		runtime.GOMAXPROCS(1)
		dirty()
		one := c.got()
		same(t, name, one, c.want, 1e-9)
		if runtime.GOMAXPROCS(3); !slices.Equal(one.Data, c.got().Data) {
			t.Errorf("%s depends on the number of cores", name)
		}
	}
}

func TestKernelsMatchTheirPortableTwins(t *testing.T) {
	rng := stream.New(2, 0)
	for n := range 70 {
		m := random(rng, 7, n+1).Columns(1, n+1)
		left, right := [4][]float64{m.Row(0), m.Row(1), m.Row(2), m.Row(3)}, [3][]float64{m.Row(4), m.Row(5), m.Row(6)}
		got, want := dotTile(&left, &right), dotTilePortable(&left, &right)
		for k := range got {
			if !floats.EqualApprox(got[k][:], want[k][:], 1e-13) {
				t.Errorf("dotTile at length %d: %v, want %v", n, got[k], want[k])
			}
		}
		// The entry after the last must stay untouched.
		sums, coef := New(2, n+1), random(rng, 1, 1+n%7).Data
		addRows(sums.Row(0)[:n], coef, m.Data, m.Stride)
		addRowsPortable(sums.Row(1)[:n], coef, m.Data, m.Stride)
		if !floats.EqualApprox(sums.Row(0), sums.Row(1), 1e-13) {
			t.Errorf("addRows differs at length %d", n)
		}
	}
}

func TestSolveLowerRows(t *testing.T) {
	rng := stream.New(6, 0)
	for _, n := range []int{1, 5, 16, 53} {
		lower, _ := lowerRoot(Gram(random(rng, n, 200)))
		b := random(rng, n, 131)
		same(t, "L·L⁻¹B", Mul(lower, lower.SolveLowerRows(b.Clone())), b.Dense(), 1e-12)
	}
}

func TestOrthonormalizeRevealsRank(t *testing.T) {
	rng := stream.New(3, 0)
	for _, c := range []struct {
		singular []float64
		rank     int
	}{
		{[]float64{5, 2, 1, 0.1}, 4},
		{[]float64{1, 1e-3, 1e-7}, 3},
		{[]float64{1, 1e-3, 1e-6, 3e-9, 3e-10, 1e-13, 0}, 4},
	} {
		k := len(c.singular)
		directions := RowSpace(random(rng, k, 300))
		rows := Mul(RowSpace(random(rng, k, k)).ScaleColumns(c.singular), directions)
		for _, q := range []Matrix{Orthonormalize(rows), OrthonormalizeOver(rows.Clone())} {
			if q.Rows != c.rank {
				t.Fatalf("rank %d, want %d", q.Rows, c.rank)
			}
			same(t, "Q·Q′", Gram(q), Identity(c.rank).Dense(), 1e-6)
			same(t, "the span", Gram(Dots(directions.Top(c.rank), q)), Identity(c.rank).Dense(), 1e-6)
		}
	}
}

func TestDecompositions(t *testing.T) {
	m := Gram(random(stream.New(4, 0), 6, 20))
	values, vectors := Eigen(m)
	same(t, "V·M·V′", Sandwich(vectors, m), Diagonal(values).Dense(), 1e-12)
	testkit.Near(t, "the first value", values[0], floats.Max(values), 0)
	root, ok := InverseRoot(m)
	if !ok {
		t.Fatal("a positive definite matrix was refused")
	}
	same(t, "R·M·R′", Sandwich(root, m), Identity(6).Dense(), 1e-12)

	m.Data[0] = math.Inf(1)
	if values, _ := Eigen(m); !math.IsNaN(values[0]) {
		t.Errorf("eigenvalues %v of an infinite matrix", values)
	}
	if _, ok := InverseRoot(Diagonal([]float64{1, -1})); ok {
		t.Error("an indefinite matrix was accepted")
	}
}

func BenchmarkGram(b *testing.B) {
	m := random(stream.New(1, 0), 100, 10_000)
	for b.Loop() {
		Gram(m)
	}
}

func BenchmarkMul(b *testing.B) {
	rng := stream.New(1, 0)
	left, m := random(rng, 100, 100), random(rng, 100, 10_000)
	for b.Loop() {
		Mul(left, m)
	}
}
