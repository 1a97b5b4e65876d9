package pspline

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/jsonfloat"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Contrast is a slope of the ratio, or its change between two states. A band cannot
// say whether the curve is flat, since most of its width is doubt about the level;
// the curve is not flat if a contrast's interval leaves out zero.
type Contrast struct {
	Name             string
	Estimate, StdErr float64
	// Lower and Upper cover the truth with probability Level. Like a band's edges they
	// allow for smoothing bias and skew, and can be infinite.
	Level, Lower, Upper float64
	Warnings            []string
}

// Slope is [Result.Derivative] at a point, with its standard error and an interval
// at a level such as 0.95.
func (r *Result) Slope(level float64, x ...float64) (Contrast, error) {
	points, err := r.within(dense.View(len(x), 1, x).Slices(), 1)
	if err != nil {
		return Contrast{}, err
	}
	return r.contrast("slope at "+check.List(x), level, r.read(points[0], 0), r.read(points[0], -1))
}

// Difference is the ratio at the second of two points less that at the first. Give
// one column of two values for each state variable, as for [Result.Band]:
//
//	fit.Difference(0.95, []float64{0, 0.01})
func (r *Result) Difference(level float64, at ...[]float64) (Contrast, error) {
	points, err := r.within(at, 2)
	if err != nil {
		return Contrast{}, err
	}
	from, to := r.read(points[0], -1), r.read(points[1], -1)
	name := fmt.Sprintf("change from %s to %s", check.List(points[0]), check.List(points[1]))
	return r.contrast(name, level, to.Plus(1, -1, from), to.Plus(0.5, 0.5, from))
}

// within requires so many points, all inside the data. Beyond them the curve is flat
// only by convention.
func (r *Result) within(at [][]float64, count int) ([][]float64, error) {
	box := r.Range()
	points, err := box.Points(at...)
	if err != nil {
		return nil, err
	}
	if len(points) != count {
		return nil, check.BadInput("give each state variable at %d points, not %d", count, len(points))
	}
	for _, point := range points {
		if box.Outside(point...) {
			return nil, check.BadInput("%s lies outside the data, which run from %s to %s and say nothing of the curve's shape there",
				check.List(point), check.List(box.Lo), check.List(box.Hi))
		}
	}
	return points, nil
}

// contrast takes the reading, and that of the ratio's height where it is taken.
func (r *Result) contrast(name string, level float64, change, height penalized.Reading) (Contrast, error) {
	if err := check.Level(level); err != nil {
		return Contrast{}, err
	}
	light, err := r.lighterFit()
	if err != nil {
		return Contrast{}, err
	}
	c := Contrast{
		Name: name, Estimate: change.Of(r.Coefficients), StdErr: dense.Length(change.Loadings(r.State.CovarianceRoot)),
		Level: level, Warnings: slices.Concat(r.Warnings, light.warnings),
	}
	centre, scale := change.Of(light.coefficients), height.Of(light.coefficients)
	rounding := 1e-9 * math.Abs(scale) // which in an exact fit must not pass for a slope
	c.Lower, c.Upper = c.Estimate-rounding, c.Estimate+rounding
	critical := supt.Pointwise(level) * light.serialFactor(level)
	for _, root := range light.roots {
		relative := height.Loadings(root)
		floats.Scale(1/scale, relative)
		below, above := fieller(change.Loadings(root), relative, critical)
		c.Lower, c.Upper = min(c.Lower, centre+below), max(c.Upper, centre+above)
	}
	return c, nil
}

// fieller treats a contrast as its share of the height over the yield, whose errors
// are near to normal where the contrast's is not. Given the loadings of its error d
// and of the height's relative error h, it returns the shifts u about zero for which
// u² ≤ critical²·Var(d + u·h).
func fieller(d, h []float64, critical float64) (below, above float64) {
	square := critical * critical
	a, b, c := 1-square*floats.Dot(h, h), square*floats.Dot(d, h), square*floats.Dot(d, d)
	root := math.Sqrt(b*b + a*c) // NaN if no shift is rejected
	below, above = math.Inf(-1), math.Inf(1)
	if c == 0 {
		return 0, 0
	}
	if root+b > 0 {
		below = -c / (root + b)
	}
	if root-b > 0 {
		above = c / (root - b)
	}
	return below, above
}

// Summary gives the estimate and its interval.
func (c Contrast) Summary() report.Table {
	table := report.Table{
		Title: fmt.Sprintf("Price-dividend ratio: %.4g%% confidence interval", 100*c.Level), Columns: []string{"", "estimate", "lower", "upper"},
		Notes: []string{"The standard error is in parentheses. The interval also allows for smoothing bias and skew."}, Warnings: slices.Clone(c.Warnings),
	}
	table.Add(report.Text(c.Name), report.Estimate(c.Estimate, c.StdErr), report.Number(c.Lower), report.Number(c.Upper))
	return table
}

// wire is a view of the contrast whose limits may be infinite in JSON.
func (c *Contrast) wire() any {
	type plain Contrast
	return &struct {
		*plain
		Lower, Upper *jsonfloat.Number
	}{(*plain)(c), (*jsonfloat.Number)(&c.Lower), (*jsonfloat.Number)(&c.Upper)}
}

// MarshalJSON writes an infinite limit as a string.
func (c Contrast) MarshalJSON() ([]byte, error) { return json.Marshal(c.wire()) }

// UnmarshalJSON reads what [Contrast.MarshalJSON] writes.
func (c *Contrast) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, c.wire()) }
