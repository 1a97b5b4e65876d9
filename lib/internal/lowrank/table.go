package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// Table stands in for a user's function, which could not be encoded. It holds
// values on an even grid, the first variable moving fastest, and joins them by
// cubics.
type Table struct {
	Lo, Hi []float64
	Side   int
	Values []float64 // one value for a constant, and none for zero
}

func tabulate(prior Prior, lo, hi []float64) (Table, error) {
	t := Table{Lo: lo, Hi: hi, Side: []int{1025, 65, 17, 8, 4}[min(len(lo), 5)-1]}
	nodes := dense.New(len(lo), int(math.Round(math.Pow(float64(t.Side), float64(len(lo))))))
	for j := range nodes.Cols {
		for k, rest := 0, j; k < nodes.Rows; k, rest = k+1, rest/t.Side {
			nodes.Row(k)[j] = lo[k] + (hi[k]-lo[k])*float64(rest%t.Side)/float64(t.Side-1)
		}
	}
	var err error
	if t.Values, err = prior.MeanOver(nodes); err == nil && floats.Min(t.Values) == floats.Max(t.Values) {
		t.Values = []float64{t.Values[0]}
	}
	return t, err
}

// At is the value at a point within the table.
func (t Table) At(x []float64) float64 {
	if len(t.Values) <= 1 {
		return floats.Sum(t.Values)
	}
	return t.interpolate(t.Values, x)
}

func (t Table) interpolate(values, x []float64) (sum float64) {
	k := len(x) - 1
	if k < 0 {
		return values[0]
	}
	position := (x[k] - t.Lo[k]) / (t.Hi[k] - t.Lo[k]) * float64(t.Side-1)
	first, size := min(max(int(position)-1, 0), t.Side-4), len(values)/t.Side
	var weights [4]float64
	quadrature.Lagrange(weights[:], []float64{0, 1, 2, 3}, position-float64(first))
	for i, weight := range weights {
		sum += weight * t.interpolate(values[(first+i)*size:][:size], x[:k])
	}
	return sum
}
