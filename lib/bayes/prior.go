package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// Shape is how a prior's correlation falls with the distance r between two
// points, measured in units of its Length.
type Shape = lowrank.Shape

// The shapes of a prior.
const (
	Gaussian    = lowrank.Gaussian    // exp(−r²): smooth curves
	Exponential = lowrank.Exponential // exp(−r): continuous but rough curves
)

// Prior is a Gaussian process. What is left at zero is chosen by the fit.
type Prior struct {
	// Mean takes one coordinate for each variable. A result keeps it as a table
	// over the range of the data, exact for cubics, so that results can be saved.
	Mean     func(x ...float64) float64
	Shape    Shape
	Variance float64   // of the curve at any one point
	Length   []float64 // in the variables' units: one for all, or one for each
}

// Polynomial returns c₀ + c₁x + c₂x² + … in the first variable, to serve as a
// prior mean.
func Polynomial(coefficients ...float64) func(x ...float64) float64 {
	coefficients = slices.Clone(coefficients)
	return func(x ...float64) (value float64) {
		if len(x) == 0 {
			return math.NaN()
		}
		for i := len(coefficients) - 1; i >= 0; i-- {
			value = value*x[0] + coefficients[i]
		}
		return value
	}
}

// Draws returns curves from a prior whose Variance and Length are set, at points
// given as one column for each variable. A Mean left out is zero.
func (p Prior) Draws(count int, seed uint64, at ...[]float64) ([][]float64, error) {
	if len(at) == 0 || len(p.Length) == 0 {
		return nil, check.BadInput("drawing from a prior needs its Length, and a column of points for each variable")
	}
	prior := lowrank.Prior(p).MeanOr(0)
	points, err := curve.Box{Lo: make([]float64, len(at))}.Points(at...)
	if err := check.First(err, check.Positive("Prior.Variance", p.Variance), prior.Validate(len(at))); err != nil {
		return nil, err
	}
	columns := dense.FromRows(at...)
	mean, err := prior.MeanOver(columns)
	if err != nil {
		return nil, err
	}
	kernel := prior.Kernel(columns)
	part := lowrank.Part{Kernel: &kernel, Atoms: []lowrank.Atom{{Weight: 1, Scale: p.Variance}}}
	return draw(lowrank.Mixture{Parts: []lowrank.Part{part}}, count, seed, points, mean)
}

// InverseGamma is the law of a variance σ² = SumSquares/χ², where χ² has DF
// degrees of freedom. As a prior, its zero value is the flat prior on log σ².
type InverseGamma struct {
	DF, SumSquares float64
}

// Validate reports parameters that give no prior.
func (g InverseGamma) Validate() error {
	return check.First(check.Tuning("the inverse gamma's DF", g.DF), check.Tuning("the inverse gamma's SumSquares", g.SumSquares))
}

// Mean is the expected variance, which is infinite unless DF exceeds 2.
func (g InverseGamma) Mean() float64 {
	if g.DF <= 2 {
		return math.Inf(1)
	}
	return g.SumSquares / (g.DF - 2)
}

// Draws returns variances from the law.
func (g InverseGamma) Draws(count int, seed uint64) ([]float64, error) {
	err := check.First(g.Validate(), check.Count("count", count, 1, mostValues),
		check.Positive("the inverse gamma's DF", g.DF), check.Positive("the inverse gamma's SumSquares", g.SumSquares))
	if err != nil {
		return nil, err
	}
	draws := make([]float64, count)
	for i := range draws {
		draws[i] = g.SumSquares / distuv.ChiSquared{K: g.DF, Src: stream.New(seed, i)}.Rand()
	}
	return draws, nil
}
