package npiv

import (
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Result is an estimate of φ. Fitted is φ at each row and Residuals is Y less
// that, and less the effect of any covariates. For a sample without Z, Fitted is
// E[φ(Z) | W]. Settings that the method does not have are zero.
type Result struct {
	bayes.Posterior

	Method      Method
	Instruments int // distinct ones
	Moments     int // polynomials in the instruments, the constant included
	Strength    Strength
	Dates       []series.Period // those of the Data

	Covariates *Covariates `json:",omitempty"` // nil without X

	Alpha     float64
	Bandwidth []float64
	Degree    int
	Lags      int
	// PriorVariance and PriorLength are geometric means, where the fit averages
	// over them. PriorVariance is in the units of Y squared, also in Conjugate.
	PriorVariance float64
	PriorLength   []float64

	// Noise is σ²: the variance of the reduced-form error Y − E[Y | W] in the
	// paper's estimators, and otherwise that of the residuals.
	Noise               float64
	NoisePosterior      bayes.InverseGamma // of σ², for Conjugate
	FirstStagePosterior NormalWishart      // for TwoStep
	Gibbs               *Gibbs             // for Independent

	Warnings []string

	// Kept is exported only so that results can be encoded.
	Kept *kept `json:",omitempty"`
}

var _ curve.Estimate = (*Result)(nil)

// FittedSeries is Fitted with the dates that [DataFrom] found.
func (r *Result) FittedSeries() series.Series {
	return dated.Series(r.State.Labels.Value, "", r.Dates, r.State.Fitted, r.Warnings)
}

// ResidualSeries is Residuals with those dates.
func (r *Result) ResidualSeries() series.Series {
	return dated.Series("Residual", "", r.Dates, r.State.Residuals, r.Warnings)
}

// settings are the first lines of the summary.
func (r *Result) settings(s *dataset) []lowrank.Setting {
	var borrowed int
	if s.joint != s {
		borrowed = s.z.Cols
	}
	settings := append([]lowrank.Setting{
		{Name: "method", Text: r.Method.String()},
		{Name: "dates", Text: dated.Span(r.Dates)},
		{Name: "rows used", Count: len(r.State.Fitted)},
		{Name: "rows of Z, from the second sample", Count: borrowed},
		{Name: "distinct instruments", Count: r.Instruments},
		{Name: "polynomials in them", Count: r.Moments},
		{Name: "their first-stage F", Value: r.Strength.F},
		{Name: "their first-stage R²", Value: r.Strength.R2},
		{Name: "error variance σ²", Value: r.Noise},
		{Name: "long-run lags", Count: r.Lags},
		{Name: "degree", Count: r.Degree},
		{Name: "bandwidth", Text: check.List(r.Bandwidth)},
		{Name: "α", Value: r.Alpha},
	}, lowrank.PriorSettings(r.PriorVariance, r.PriorLength)...)
	if g := r.Gibbs; g != nil {
		settings = append(settings, lowrank.Setting{Name: "largest √R̂", Value: max(g.Largest, g.Noise.Reduction), Note: "√R̂ compares the chains, and is near 1 once they agree."})
	}
	if c := r.Covariates; c != nil {
		for k, name := range c.Names {
			settings = append(settings, lowrank.Setting{Name: "coefficient of " + name, Value: c.Coef[k], StdErr: c.StdErr[k]})
		}
	}
	return settings
}
