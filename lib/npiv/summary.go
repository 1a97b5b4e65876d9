package npiv

import "github.com/pricingkernel/pricingkernel/lib/internal/lowrank"

// settings are the first lines of the summary.
func (r *Result) settings() []lowrank.Setting {
	settings := []lowrank.Setting{
		{Name: "method", Text: r.Method.String()},
		{Name: "rows used", Count: len(r.State.Fitted)},
		{Name: "distinct instruments", Count: r.Instruments},
		{Name: "polynomials in them", Count: r.Moments},
		{Name: "first-stage F", Value: r.Strength.F},
		{Name: "first-stage R²", Value: r.Strength.R2},
		{Name: "error variance σ²", Value: r.Noise},
		{Name: "long-run lags", Count: r.Lags},
		{Name: "degree", Count: r.Degree},
		{Name: "bandwidth", Text: lowrank.List(r.Bandwidth)},
		{Name: "α", Value: r.Alpha},
		{Name: "prior variance", Value: r.PriorVariance},
		{Name: "prior length", Text: lowrank.List(r.PriorLength)},
	}
	if g := r.Gibbs; g != nil {
		settings = append(settings, lowrank.Setting{Name: "largest √R̂", Value: max(g.Largest, g.Noise.Reduction)})
	}
	return settings
}
