package npiv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/coef"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Covariates are the coefficients b in
//
//	Y = φ(Z) + b′(X − Means) + U,   E[U | W, X] = 0,
//
// so that φ is the curve at the covariates' sample means. The standard errors allow for
// heteroskedasticity, for the fit's Lags, and for the doubt about φ.
type Covariates struct {
	Names        []string
	Coef, StdErr []float64
	Cov          [][]float64
	Means        []float64
	Warnings     []string // those of the fit
}

func (c *Covariates) estimates() coef.Estimates {
	if c == nil {
		return coef.Estimates{Warnings: []string{"The fit has no covariates; give them in Data.X, or by DataWithCovariates."}}
	}
	return coef.Estimates{Names: c.Names, Values: c.Coef, StdErr: c.StdErr, Cov: c.Cov, Warnings: c.Warnings}
}

// Summary gives each coefficient with its t statistic.
func (c *Covariates) Summary() report.Table {
	return c.estimates().Table("Linear covariates", "Standard errors allow for heteroskedasticity, any Lags, and the doubt about the curve.")
}

// Intervals covers each coefficient with the given probability, such as 0.95.
func (c *Covariates) Intervals(level float64) (hypothesis.Intervals, error) {
	return c.estimates().Intervals(level)
}

// Wald tests linear restrictions on the coefficients.
func (c *Covariates) Wald(restrictions ...hypothesis.Restriction) (hypothesis.Test, error) {
	return c.estimates().Wald(restrictions)
}

func (d Data) covariateNames() []string {
	if len(d.XNames) > 0 {
		return slices.Clone(d.XNames)
	}
	return dated.Numbered("X", d.X).Names
}

func (d Data) validateCovariates(method Method) error {
	if len(d.XNames) > 0 && len(d.XNames) != len(d.X) {
		return check.BadInput("XNames has %d names for the %d columns of X; give one for each, or none", len(d.XNames), len(d.X))
	}
	if len(d.X) > 0 && method != Moments && method != Sieve {
		return check.BadInput("the method %q takes no linear covariates X; use the default method or npiv.Sieve, or put each covariate in both Z and W", method)
	}
	return check.First(check.Count("the number of columns in X", len(d.X), 0, lowrank.MaxColumns), check.Columns("X", d.X, "Y", d.Y, check.Variable))
}

// checkCovariates requires that X can be told from itself and from φ, and that it leaves
// W something to do.
func (s *dataset) checkCovariates() error {
	if s.x.Rows == 0 {
		return nil
	}
	if _, dependent := dense.NewQR(s.x.Slices()); dependent >= 0 || s.covariates.Rows < s.x.Rows {
		return check.NotIdentified("the columns of X are collinear with each other or with the constant; drop one, such as one dummy of a full set")
	}
	if s.beyondCovariates(s.w) == 0 {
		return check.NotIdentified("every instrument is a combination of the covariates; W needs a variable that is not in X")
	}
	if own := dense.Orthonormalize(sample.EachRow(s.z, sample.Standardised)); s.beyondCovariates(s.z) < own.Rows {
		return check.NotIdentified("X and Z are collinear, so b cannot be told from the slope of φ; keep each variable in only one of them")
	}
	return nil
}

// beyondCovariates counts the directions of the rows that the covariates do not span.
func (s *dataset) beyondCovariates(rows dense.Matrix) int {
	return dense.Orthonormalize(stacked(sample.EachRow(rows, sample.Standardised), sample.EachRow(s.x, sample.Standardised))).Rows - s.x.Rows
}

// errors returns Y − φ(Z), less its least-squares fit by the covariates.
func (s *dataset) errors(curve []float64) []float64 {
	return lowrank.Moments{Target: s.y, Linear: s.covariates}.Errors(curve)
}

// slopes is G = (X′X)⁻¹X′, so that b = G(Y − φ(Z)).
func (s *dataset) slopes() dense.Matrix {
	units := dense.Powers(lowrank.Spread(s.x), -1)
	x := s.x.Clone().ScaleRows(units)
	squares, vectors := dense.Eigen(dense.Gram(x))
	return dense.Mul(dense.WeightedGram(vectors.T(), dense.Powers(squares, -1)), x).ScaleRows(units)
}

// setCovariates estimates b, given φ at the rows. The moments QY move Gφ by response·QY,
// so the error in b is (G − response·Q)U, plus a part that no moment sees, whose
// covariance is unseen.
func (r *Result) setCovariates(s *dataset, slopes dense.Matrix, curve []float64, response, unseen dense.Matrix) error {
	influence := slopes.Clone().AddScaled(-1, dense.Mul(response, s.instruments))
	covariance, err := lowrank.ScoreCovariance(influence, s.errors(curve), r.Lags)
	if err != nil {
		return err
	}
	if !covariance.AddScaled(1, unseen).Finite() {
		return lowrank.Overflow()
	}
	r.Covariates = &Covariates{Coef: slopes.Apply(floats.SubTo(make([]float64, len(curve)), s.y, curve)), Cov: covariance.Slices()}
	for k := range covariance.Rows {
		r.Covariates.StdErr = append(r.Covariates.StdErr, math.Sqrt(covariance.At(k, k)))
	}
	return nil
}

// posteriorCovariates finds b under a flat prior. With whitened moments m, the posterior
// mean of Gφ responds to them by Cov(Gφ, m)/σ², and what that leaves of its posterior
// variance is the prior's share.
func (r *Result) posteriorCovariates(s *dataset, opts Options, fit lowrank.MomentFit, curve []float64) error {
	slopes, k := s.slopes(), s.x.Rows
	// At unit length the rows are alike, whatever the units of X.
	lengths := make([]float64, k)
	for i := range lengths {
		lengths[i] = dense.Length(slopes.Row(i))
	}
	rows := stacked(slopes.Clone().ScaleRows(dense.Powers(lengths, -1)), dense.Mul(fit.Whiten, s.instruments))
	joint := fit.Mixture.Covariance(rows, s.z, opts.MaxRank).Top(k)
	response := joint.Columns(k, joint.Cols).Clone().Scale(1 / fit.Noise)
	unseen := dense.Gram(dense.Root(joint.Columns(0, k).Clone().AddScaled(-fit.Noise, dense.Gram(response))).T())
	return r.setCovariates(s, slopes, curve, dense.Mul(response, fit.Whiten).ScaleRows(lengths), unseen.ScaleRows(lengths).ScaleColumns(lengths))
}
