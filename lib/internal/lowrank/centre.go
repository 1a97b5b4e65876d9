package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Centre is a prior mean that was itself estimated: a log-linear function of the
// variables, the first of them in logs unless Plain.
type Centre struct {
	Intercept float64
	Slopes    []float64
	Plain     bool
	// Doubt is the standard deviation of its level, as a share of it, beyond what the
	// posterior knows of.
	Doubt float64
}

// NewCentre smooths positive values at the points, and keeps their mean.
func NewCentre(points dense.Matrix, values []float64, plain bool) *Centre {
	columns := points.Slices()
	if !plain {
		columns[0] = sample.Logs(columns[0])
	}
	means := make([]float64, points.Rows)
	for k, column := range columns {
		means[k], columns[k] = stat.Mean(column, nil), sample.Centred(column)
	}
	c, mean := &Centre{Slopes: make([]float64, points.Rows), Plain: plain}, stat.Mean(values, nil)
	if qr, _ := dense.NewQR(columns); qr != nil && floats.Min(values) > 0 {
		c.Slopes, _ = qr.Solve(sample.Logs(values))
	}
	fitted := dense.FromRows(columns...).Combine(c.Slopes)
	simd.Exp(fitted)
	c.Intercept = math.Log(mean/stat.Mean(fitted, nil)) - floats.Dot(c.Slopes, means)
	return c
}

// At is the value at a point.
func (c *Centre) At(x ...float64) float64 {
	first := x[0]
	if !c.Plain {
		first = math.Log(first)
	}
	return math.Exp(c.Intercept + c.Slopes[0]*first + floats.Dot(c.Slopes[1:], x[1:]))
}

func (c *Centre) stdDev(x []float64) float64 { return c.Doubt * c.At(x...) }
