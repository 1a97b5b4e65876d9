package beliefs

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// history is the data as rows (Yₜ₊₁, Xₜ), which is what the bootstrap redraws.
type history struct {
	Growth, Return []float64 // in logs
	// Regressors are the lags of both and then the conditioning variables, each
	// standardised. That changes no estimate and keeps normal equations sound.
	Regressors [][]float64
	Priced     []float64 // the gross return that preferences are fitted to, if any
	Beliefs    []float64 // given ones, with zeros before the window
}

func newHistory(d Data, o Options) (history, error) {
	growth, returns := sample.Logs(d.Growth), sample.Logs(d.Return)
	h := history{Growth: growth[o.Lags:], Return: returns[o.Lags:]}
	for _, column := range append(euler.Lagged(o.Lags, o.Lags, growth, returns), euler.Lagged(1, o.Lags, d.Conditioning...)...) {
		h.Regressors = append(h.Regressors, sample.Standardised(column))
	}
	switch o.Method {
	case Bill:
		h.Priced = slices.Clone(d.Bill[o.Lags:])
	case Paper, AllRows, EarlierRows:
		h.Priced = slices.Clone(d.Return[o.Lags:])
	}
	if d.Beliefs != nil {
		h.Beliefs = make([]float64, len(h.Growth))
		for t := len(d.Beliefs) - 1 - o.Window; t < len(d.Beliefs)-1; t++ {
			if !(math.Abs(d.Beliefs[t]) < 0.7) {
				return h, check.BadInput("Beliefs[%d] is %v; each row that forecasts the window must be a log rate per period, such as 0.005, not missing, gross or a percentage (or set a shorter Window)", t, d.Beliefs[t])
			}
			h.Beliefs[t+1-o.Lags] = d.Beliefs[t]
		}
	}
	return h, euler.CheckReach(h.Growth, max(euler.DefaultMaxGamma, o.Prefs.Gamma))
}

// columns lists every column that is present.
func (h history) columns() [][]float64 {
	columns := slices.Concat([][]float64{h.Growth, h.Return, h.Priced, h.Beliefs}, h.Regressors)
	return slices.DeleteFunc(columns, func(column []float64) bool { return len(column) == 0 })
}

func (h history) clone() history {
	h.Growth, h.Return, h.Priced, h.Beliefs = slices.Clone(h.Growth), slices.Clone(h.Return), slices.Clone(h.Priced), slices.Clone(h.Beliefs)
	h.Regressors = slices.Clone(h.Regressors)
	for k, column := range h.Regressors {
		h.Regressors[k] = slices.Clone(column)
	}
	return h
}

// variable is the column that the system's beliefs are about.
func (h history) variable(system System) []float64 {
	if system == SystemC {
		return h.Growth
	}
	return h.Return
}

// believe fills the believed means and variances of the last rows, whose
// stationary forecasts are given.
func (h history) believe(means, variances []float64, window []Forecast, system System, prefs utility.CRRA) {
	logBeta := math.Log(prefs.Beta)
	for t := range window {
		means[t], variances[t] = window[t].marginal(system)
		if len(h.Beliefs) > 0 {
			means[t] = h.Beliefs[len(h.Beliefs)-len(window)+t]
		} else {
			means[t] += window[t].sentiment(system, prefs.Gamma, logBeta)
		}
	}
}
