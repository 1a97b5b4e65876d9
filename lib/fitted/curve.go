package fitted

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// Curve is a function of one or two states, estimated by penalized splines. Its standard
// errors allow for every earlier step of the estimate, and take the penalties as fixed.
// Outside the data it follows the rule of package curve.
type Curve struct {
	// State is exported only so that results can be encoded.
	State stack.Function
}

var _ curve.Estimate = (*Curve)(nil)

// Range is the span of each state in the data.
func (c *Curve) Range() (box curve.Box) {
	for _, b := range c.State.Basis {
		box.Lo, box.Hi = append(box.Lo, b.Lo), append(box.Hi, b.Hi)
	}
	if c.State.Labels.InLogs {
		box.Lo[0], box.Hi[0] = floats.Min(c.State.States[0]), floats.Max(c.State.States[0])
	}
	return box
}

// Outside reports a state beyond the range of the data.
func (c *Curve) Outside(x ...float64) bool { return len(x) == 0 || c.Range().Outside(x...) }

// read is the spline's slope in one variable, or its value for variable -1.
func (c *Curve) read(box curve.Box, x []float64, variable int) (reading penalized.Reading, ok bool) {
	point, ok := box.Nearest(x...)
	if !ok {
		return reading, false
	}
	if c.State.Labels.Growth && point[0] != x[0] {
		check.Announce(check.WrongScale(x[0], box.Lo[0], box.Hi[0])...)
	}
	if first := c.State.Basis[0]; c.State.Labels.InLogs {
		point[0] = min(max(math.Log(point[0]), first.Lo), first.Hi)
	}
	return penalized.Read(c.State.Basis, point, variable), true
}

// shifted is the curve where its spline is moved by so much.
func (c *Curve) shifted(r penalized.Reading, shift float64) (value, slope float64) {
	value, slope = c.State.Apply(r.Of(c.State.Coef) + shift)
	if c.State.Plus != nil {
		value += r.Of(c.State.Plus)
	}
	return value, slope
}

func (c *Curve) at(box curve.Box, x []float64) (value, stdErr float64) {
	r, ok := c.read(box, x, -1)
	if !ok {
		return math.NaN(), math.NaN()
	}
	value, slope := c.shifted(r, 0)
	return value, slope * math.Sqrt(r.Variance(c.State.Cov))
}

// At is the value at a state.
func (c *Curve) At(x ...float64) float64 {
	value, _ := c.at(c.Range(), x)
	return value
}

// StdErr is the standard error of [Curve.At].
func (c *Curve) StdErr(x ...float64) float64 {
	_, stdErr := c.at(c.Range(), x)
	return stdErr
}

// Derivative is the slope in the first state.
func (c *Curve) Derivative(x ...float64) float64 { return c.slope(x, 0) }

// Gradient is the slope in each state.
func (c *Curve) Gradient(x ...float64) []float64 {
	gradient := make([]float64, len(c.State.Basis))
	for k := range gradient {
		gradient[k] = c.slope(x, k)
	}
	return gradient
}

func (c *Curve) slope(x []float64, k int) float64 {
	box := c.Range()
	height, ok := c.read(box, x, -1)
	if !ok {
		return math.NaN()
	}
	if x[k] < box.Lo[k] || x[k] > box.Hi[k] {
		return 0
	}
	rise, _ := c.read(box, x, k)
	_, slope := c.shifted(height, 0)
	if slope *= rise.Of(c.State.Coef); c.State.Plus != nil {
		slope += rise.Of(c.State.Plus)
	}
	if k == 0 && c.State.Labels.InLogs {
		slope /= x[0]
	}
	return slope
}

// Fitted is the curve at each row of the states.
func (c *Curve) Fitted() []float64 {
	box, states := c.Range(), dense.FromRows(c.State.States...)
	values := make([]float64, states.Cols)
	for t := range values {
		values[t], _ = c.at(box, states.Column(t))
	}
	return values
}

// Residuals are the errors of the equation that gave the curve, one for each period.
func (c *Curve) Residuals() []float64 { return slices.Clone(c.State.Errors) }

// Band covers the curve at each point with the given probability, such as 0.95. Give one
// column of points for each state, or none for an even grid. A ratio's band is formed in logs.
func (c *Curve) Band(level float64, at ...[]float64) (curve.Band, error) {
	return c.band(level, false, at)
}

// UniformBand covers the curve at all the points at once. It leaves out smoothing bias,
// so keep it to the middle of the data.
func (c *Curve) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	return c.band(level, true, at)
}

func (c *Curve) band(level float64, uniform bool, at [][]float64) (curve.Band, error) {
	box := c.Range()
	points, err := box.Points(at...)
	if err = check.First(err, check.Level(level)); err == nil && uniform {
		err = supt.CheckPoints(len(points))
	}
	if err != nil {
		return curve.Band{}, err
	}
	readings := make([]penalized.Reading, len(points))
	for i, point := range points {
		readings[i], _ = c.read(box, point, -1)
	}
	critical := supt.Pointwise(level)
	if uniform {
		if critical, err = penalized.Critical(readings, dense.Root(c.State.Cov).T(), level); err != nil {
			return curve.Band{}, err
		}
	}
	band := curve.Band{Level: level, Uniform: uniform, Points: points, Warnings: slices.Clone(c.State.Warnings)}
	for i, r := range readings {
		reach := critical * math.Sqrt(r.Variance(c.State.Cov))
		value, _ := c.shifted(r, 0)
		lower, _ := c.shifted(r, -reach)
		upper, _ := c.shifted(r, reach)
		band.Value, band.Lower, band.Upper = append(band.Value, value), append(band.Lower, lower), append(band.Upper, upper)
		band.Outside = append(band.Outside, box.Outside(points[i]...))
	}
	band.Doubtful = sketch.InTails(c.State.States, points)
	return band, nil
}
