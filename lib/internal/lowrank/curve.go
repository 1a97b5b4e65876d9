package lowrank

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Curve is a fitted function as plain data: a prior mean plus a mixture.
type Curve struct {
	Mixture Mixture
	// Credible marks a posterior, as against a sampling distribution.
	Credible          bool
	Fitted, Residuals []float64
	Labels            Labels
	Settings          []Setting // what the method used and chose
	Warnings          []string

	// Set by Finish.
	Data           [][]float64 // a column for each variable
	Lo, Hi, Middle []float64   // of the data; Middle is the median
	PriorMean      Table
	Learned        float64 // the share of prior variance removed
}

// Labels name a curve in its figures.
type Labels struct {
	Title, Value string
	Variables    []string
	ShowPrior    bool
	GrossGrowth  bool // is the first variable
}

// Setting is a line of a curve's summary. It holds a Count, a Value or Text, and
// is left out if it holds nothing. A Note explains it under the table.
type Setting struct {
	Name, Text, Note string
	Count            int
	Value, StdErr    float64
}

// Finish completes a curve that was fitted at the points, under a prior whose
// Mean is nil if there was none. It returns the doubts that any fit can raise.
func (c *Curve) Finish(points dense.Matrix, prior Prior) (warnings []string, err error) {
	if !c.Mixture.finite() || !check.IsFinite(floats.Norm(c.Fitted, 1)+floats.Norm(c.Residuals, 1)) {
		return nil, Overflow()
	}
	for i, part := range c.Mixture.Parts {
		c.Mixture.Parts[i].Mean = part.Coef()
	}
	c.Data = points.Slices()
	probes := Probes(points)
	for k := range points.Rows {
		lo, hi := sample.Range(points.Row(k))
		c.Lo, c.Hi = append(c.Lo, lo), append(c.Hi, hi)
		c.Middle = append(c.Middle, sample.Quantile(probes.Row(k), 0.5))
	}
	if prior.Mean != nil && c.Mixture.Centre == nil {
		if warnings, err = c.tabulate(prior, probes); err != nil {
			return nil, err
		}
	}
	learns := c.Credible && c.Mixture.Centre == nil // a prior about an estimate has little to lose
	if learns {
		c.Learned = c.Mixture.Learned(probes)
	}
	if !check.IsFinite(c.Learned + c.Mixture.Variance(c.Middle)) {
		return nil, Overflow()
	}
	if learns && c.Learned < 0.25 {
		warnings = append(warnings, fmt.Sprintf("The posterior has barely left its prior: the data removed only %.2g%% of the prior variance. Lower Alpha, widen the prior, or use the default method.", 100*max(c.Learned, 0)))
	}
	if rank, leftOut := c.Mixture.Accuracy(); leftOut > 0.25 { // in two variables, 0.14 moved a posterior mean by 1% of its standard deviation
		warnings = append(warnings, fmt.Sprintf("A factor of rank %d leaves out up to %.2g%% of a kernel, so the fit is approximate. Raise MaxRank, or use a longer Bandwidth or Prior.Length.", rank, 100*leftOut))
	}
	return warnings, nil
}

// Probes returns up to 25 of the points, at evenly spaced quantiles of the
// first variable.
func Probes(points dense.Matrix) dense.Matrix {
	places := make([]int, min(25, points.Cols))
	for i := range places {
		places[i] = (2*i + 1) * points.Cols / (2 * len(places))
	}
	return points.Pick(sample.OrderAt(points.Row(0), places))
}

func (c *Curve) tabulate(prior Prior, probes dense.Matrix) (warnings []string, err error) {
	if c.PriorMean, err = tabulate(prior, c.Lo, c.Hi); err != nil {
		return nil, err
	}
	means, err := prior.MeanOver(probes)
	if err != nil {
		return nil, err
	}
	for j, exact := range means {
		x := probes.Column(j)
		if gap := math.Abs(c.PriorMean.At(x) - exact); gap > 1e-9*math.Abs(exact) && gap*gap > 1e-4*c.Mixture.Variance(x) {
			return []string{fmt.Sprintf("Prior.Mean is stored as a table, which misses it by %.2g at %.4g. Use a smoother function.", gap, x)}, nil
		}
	}
	return nil, nil
}

// Mean is the curve at a point within the data.
func (c *Curve) Mean(x []float64) float64 { return c.Prior(x) + c.Mixture.Mean(x) }

// Prior is the prior mean there.
func (c *Curve) Prior(x []float64) float64 {
	if c.Mixture.Centre != nil {
		return c.Mixture.Centre.At(x...)
	}
	return c.PriorMean.At(x)
}

// PriorSettings are the lines that describe a prior's covariance.
func PriorSettings(variance float64, length []float64) []Setting {
	return []Setting{
		{Name: "prior variance", Value: variance},
		{Name: "prior length", Text: check.List(length), Note: "The prior variance says how far the curve may stray from the prior mean, and the prior length over what distance it may turn."},
	}
}
