package curve

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Curve is a function of one or more state variables.
type Curve interface {
	// At is the value at a point.
	At(x ...float64) float64
	// Derivative is the slope in the first state variable.
	Derivative(x ...float64) float64
	// Outside reports a point beyond the range that was fitted or solved.
	Outside(x ...float64) bool
	// Range is the region that was fitted or solved.
	Range() Box

	Summary() report.Table
	Figure() report.Figure
}

// Estimate is a curve fitted to data.
type Estimate interface {
	Curve
	// StdErr is the standard error, or posterior standard deviation, of At.
	StdErr(x ...float64) float64
	// Gradient is the slope in each state variable.
	Gradient(x ...float64) []float64
	// Band covers the curve at each point with the given probability, such as
	// 0.95. Give one column of points for each state variable, or none for an
	// even grid over the data.
	Band(level float64, at ...[]float64) (Band, error)
	// UniformBand covers the curve at all the points at once.
	UniformBand(level float64, at ...[]float64) (Band, error)
	// Fitted is the curve at each row of the data.
	Fitted() []float64
	// Residuals are the errors in the equation that was fitted, by row.
	Residuals() []float64
}

// Grid returns n evenly spaced points from lo to hi, both included.
func Grid(lo, hi float64, n int) []float64 { return sample.Grid(lo, hi, n) }

// Values evaluates a curve at many points, given as one column for each state
// variable.
func Values(c Curve, at ...[]float64) ([]float64, error) {
	points, err := c.Range().Points(at...)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(points))
	for i, point := range points {
		values[i] = c.At(point...)
	}
	return values, nil
}

// Line is a curve of one state variable at the points x, to add to a figure. It has
// a gap where a point is outside the curve's range.
func Line(name string, c Curve, x []float64) report.Line {
	line := report.Line{Name: name}
	for _, at := range x {
		if c.Outside(at) {
			line.Add(at, math.NaN())
		} else {
			line.Add(at, c.At(at))
		}
	}
	return line
}
