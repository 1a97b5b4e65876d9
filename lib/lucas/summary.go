package lucas

import "github.com/pricingkernel/pricingkernel/lib/internal/lowrank"

// settings are the first lines of the summary.
func (r *Result) settings() []lowrank.Setting {
	return []lowrank.Setting{
		{Name: "method", Text: r.Method.String()},
		{Name: "preferences", Text: r.Prefs.String()},
		{Name: "periods", Count: len(r.State.Residuals)},
		{Name: "Euler error variance σ²", Value: r.Noise},
		{Name: "spectral radius", Value: r.Radius},
		{Name: "moments", Count: r.Moments},
		{Name: "long-run lags", Count: r.Lags},
		{Name: "bandwidth", Text: lowrank.List(r.Bandwidth)},
		{Name: "α", Value: r.Alpha},
		{Name: "order s", Value: r.Order},
		{Name: "prior variance", Value: r.PriorVariance},
		{Name: "prior length", Text: lowrank.List(r.PriorLength)},
	}
}
