package bspline

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// Coefficients at the centres of the splines reproduce a line (Marsden's identity).
func TestSplinesReproduceALine(t *testing.T) {
	for degree := 1; degree <= MaxDegree; degree++ {
		b := Basis{Lo: -1, Hi: 3, Cells: 8, Degree: degree}
		coefficients := make([]float64, b.Size())
		for j := range coefficients {
			coefficients[j] = 7 + 2*(b.Lo+0.5*(float64(j)-float64(degree-1)/2))
		}
		for _, x := range sample.Grid(-2, 4, 61) {
			inside := min(max(x, b.Lo), b.Hi)
			first, values := b.Local(x)
			testkit.Near(t, "value", floats.Dot(values[:degree+1], coefficients[first:][:degree+1]), 7+2*inside, 1e-13)
			first, slopes := b.Slopes(x)
			want := 0.0
			if x == inside {
				want = 2
			}
			testkit.Near(t, "slope", floats.Dot(slopes[:degree+1], coefficients[first:][:degree+1]), want, 1e-13)
		}
	}
}

func TestNullSpaceIsWhatThePenaltyLeavesFree(t *testing.T) {
	for _, tensor := range []Tensor{{{Cells: 5, Degree: 1}}, {{Cells: 2, Degree: 2}, {Cells: 4, Degree: 3}}} {
		for order := 1; order <= 3; order++ {
			size := tensor.Size()
			penalty := mat.NewDense(size, size, tensor.Penalty(order))
			vectors, pins := tensor.NullSpace(order)
			var svd mat.SVD
			svd.Factorize(penalty, mat.SVDNone)
			if rank := svd.Rank(1e-10); rank != size-len(vectors) {
				t.Errorf("order %d: rank %d of %d, with %d null vectors", order, rank, size, len(vectors))
			}
			for k, vector := range vectors {
				v := mat.NewVecDense(size, vector)
				testkit.Near(t, "penalty", mat.Inner(v, penalty, v), 0, 1e-12)
				for j, pin := range pins {
					testkit.Near(t, "value at a pin", vector[pin], 1-math.Min(math.Abs(float64(j-k)), 1), 0)
				}
			}
		}
	}
}

func TestQuadraticBlockMatchesTheGeneralOne(t *testing.T) {
	tensor, rng := Tensor{{Lo: 0, Hi: 1, Cells: 7, Degree: 2}}, stream.New(1, 0)
	x, weights := make([]float64, 60), make([]float64, 49)
	for i := range x {
		x[i], weights[i%49] = rng.Float64(), rng.NormFloat64()
	}
	x[20], x[21] = 0, 1
	var answers [][]float64
	for _, block := range []Block{NewBlock(tensor), newTensorBlock(tensor)} {
		answer := make([]float64, 3*81+50)
		block.Load(tensor, [][]float64{x}, 10, 60)
		block.AddSquares(answer, weights, 0)
		block.AddSquares(answer[81:], weights, 1)
		block.AddSteps(answer[2*81:], weights)
		block.Evaluate(answer[3*81:], weights[:9])
		answers = append(answers, answer)
	}
	testkit.Near(t, "largest gap", floats.Distance(answers[0], answers[1], math.Inf(1)), 0, 1e-14)
}
