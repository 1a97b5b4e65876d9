package spline

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestCubicsAreReproducedUpToTheEdges(t *testing.T) {
	f := func(row, column float64) float64 {
		return (1 + row - 0.3*row*row + 0.01*row*row*row) * (2 - column + 0.002*column*column*column)
	}
	for _, shape := range []Shape{{1, 1}, {1, 5}, {40, 1}, {6, 37}} {
		var values []float64
		for node := range shape.Nodes() {
			values = append(values, f(float64(node/shape.Columns), float64(node%shape.Columns)))
		}
		fit, got, points := shape.Fit(values), make([]float64, 1), make([]Point, 1)
		for _, share := range []float64{-1, 0, 0.01, 0.37, 0.99, 1, 2} {
			row, column := share*float64(shape.Rows-1), (1-share)*float64(shape.Columns-1)
			shape.Locate(&points[0], row, column)
			shape.Read(got, fit, points)
			testkit.Near(t, "value", got[0], f(clamp(row, shape.Rows), clamp(column, shape.Columns)), 1e-11)
		}
		if shape.Columns > 1 {
			beyond, near := shape.Extend(fit, 0, -0.4)
			if _, far := shape.Extend(fit, 0, -0.6); !near || far {
				t.Errorf("%v is not continued for just half a cell", shape)
			}
			testkit.Near(t, "continued", beyond, f(0, -0.4), 1e-11)
		}
	}
}
