package cui

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// YieldSplit is the paper's equation 20, log(D/P) = F(1/f) + the rest, where F is
// a penalized spline in the yield that consumption implies.
type YieldSplit struct {
	Observed    series.Series // log(D/P), with a year's dividends
	Explained   series.Series // F(1/f)
	Unexplained series.Series
	EDF         float64  // effective degrees of freedom of F
	Warnings    []string // of the fit of f
}

// Split divides the dividend yield between two quarters into the part that the
// implied yield explains and the rest. F is fitted to that window alone.
func (a *Application) Split(from, to series.Period) (*YieldSplit, error) {
	if err := a.validate(); err != nil {
		return nil, err
	}
	observed, implied := a.Dividend.Over(a.Price).Log().Between(from, to), a.Implied.Between(from, to)
	if err := check.First(observed.Err(), implied.Log().Err(), check.Rows("the window", observed.Values, 5*quartersPerYear)); err != nil {
		return nil, err
	}
	if floats.Max(implied.Values) < (1+1e-6)*floats.Min(implied.Values) {
		return nil, check.NotIdentified("the implied ratio is constant, as it is under log utility, so it can explain nothing; choose a Gamma other than 1")
	}
	fitted, edf := smooth(implied.Map(func(f float64) float64 { return 1 / f }).Values, observed.Values)
	const units = "log of dividend / price"
	explained := series.New("F", observed.Start(), fitted)
	return &YieldSplit{
		Observed: observed.Named("observed", units), Explained: explained.Named("explained by consumption", units),
		Unexplained: observed.Minus(explained).Named("unexplained", units), EDF: edf, Warnings: slices.Clone(a.Fit.Warnings),
	}, nil
}

// smooth regresses y on quadratic splines in x, with a penalty on second
// differences whose size is chosen by generalized cross-validation.
func smooth(x, y []float64) (fitted []float64, edf float64) {
	const cells = 10
	basis := bspline.Basis{Lo: floats.Min(x), Hi: floats.Max(x), Cells: cells, Degree: 2}
	rows, size := float64(len(x)), basis.Size()
	design := dense.New(size, len(x)) // a spline to a row
	for t, at := range x {
		first, values := basis.Local(at)
		for j, v := range values[:basis.Degree+1] {
			design.Row(first + j)[t] = v
		}
	}
	gram, penalty := dense.Gram(design), dense.View(size, size, bspline.Tensor{basis}.Penalty(2))
	best := math.Inf(1)
	for _, power := range curve.Grid(-2, 6, 41) {
		// The penalty leaves only lines free, and x varies, so this is definite.
		root, _ := dense.InverseRoot(gram.Clone().AddScaled(math.Pow(10, power)*rows/cells, penalty))
		whitened := dense.Mul(root, design)
		trial, trace := whitened.Combine(whitened.Apply(y)), floats.Dot(whitened.Data, whitened.Data)
		if gcv := floats.Distance(y, trial, 2) / (rows - trace); gcv < best {
			best, fitted, edf = gcv, trial, trace
		}
	}
	return fitted, edf
}

// Summary gives each part's share of the yield's variance.
func (s *YieldSplit) Summary() report.Table {
	table := report.Table{
		Title:   fmt.Sprintf("The log dividend yield in two parts, %v to %v", s.Observed.Start(), s.Observed.End()),
		Columns: []string{"", "standard deviation", "share of variance, %"},
		Notes: []string{fmt.Sprintf("F has %.1f effective degrees of freedom. A share is the part's covariance with the yield, over the yield's variance.",
			s.EDF)},
		Warnings: slices.Clone(s.Warnings),
	}
	if len(s.Observed.Values) == 0 {
		return table
	}
	for _, part := range []series.Series{s.Observed, s.Explained, s.Unexplained} {
		share := stat.Covariance(part.Values, s.Observed.Values, nil) / stat.Variance(s.Observed.Values, nil)
		table.Add(report.Text(part.Name), report.Number(stat.StdDev(part.Values, nil)).Round(3), report.Number(100*share).Round(1))
	}
	return table
}

// Figure draws the yield and its explained part through time.
func (s *YieldSplit) Figure() report.Figure {
	return throughTime("The dividend yield and the part that consumption explains", s.Observed.Units, s.Observed,
		report.Line{Name: s.Explained.Name, Y: s.Explained.Values}, report.Line{Name: s.Observed.Name, Y: s.Observed.Values}).
		WithWarnings(s.Warnings...)
}
