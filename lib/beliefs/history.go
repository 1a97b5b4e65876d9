package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// history is the data as rows (Yₜ₊₁ + … + Yₜ₊ₖ, Xₜ), which is what the bootstrap redraws.
type history struct {
	Growth, Return []float64 // in logs, summed over the horizon
	Assets         [][]float64
	Bill           []float64 // likewise, in system CR
	// Regressors are the lags of growth and the return, the conditioning variables,
	// the lags of the assets and in system CR one of the bill, each standardised. That
	// changes no estimate and keeps normal equations sound.
	Regressors [][]float64
	Priced     []float64   // the gross return of one period that preferences are fitted to, if any
	Step       []float64   // log growth in that period, if the horizon is longer
	Beliefs    []float64   // given ones, with zeros before the window
	State      [][]float64 // the conditioning variables as given, for a Model
}

func newHistory(d Data, o Options) (history, error) {
	end := len(d.Growth) - o.Horizon + 1
	ahead := func(logs []float64) []float64 {
		sums := slices.Clone(logs[o.Lags:end])
		for k := 1; k < o.Horizon; k++ {
			floats.Add(sums, logs[o.Lags+k:end+k])
		}
		return sums
	}
	growth, returns := sample.Logs(d.Growth), sample.Logs(d.Return)
	h := history{Growth: ahead(growth), Return: ahead(returns)}
	state := euler.Lagged(1, o.Lags, d.Conditioning...)
	regressors := append(euler.Lagged(o.Lags, o.Lags, growth, returns), state...)
	for _, asset := range d.Assets {
		logs := sample.Logs(asset)
		h.Assets, regressors = append(h.Assets, ahead(logs)), append(regressors, euler.Lagged(o.Lags, o.Lags, logs)...)
	}
	for _, column := range regressors {
		h.Regressors = append(h.Regressors, sample.Standardised(column[:len(h.Growth)]))
	}
	if o.System == SystemCR {
		bill := sample.Logs(d.Bill)
		h.Bill = ahead(bill)
		h.addIfNew(bill[o.Lags-1 : end-1])
	}
	if o.Model.hasEuler() {
		for _, column := range state {
			h.State = append(h.State, slices.Clone(column[:len(h.Growth)]))
		}
	}
	switch o.Method {
	case Bill:
		h.Priced = slices.Clone(d.Bill[o.Lags:end])
	case Paper, AllRows, EarlierRows:
		h.Priced = slices.Clone(d.Return[o.Lags:end])
	}
	if h.Priced != nil && o.Horizon > 1 {
		h.Step = growth[o.Lags:end]
	}
	if d.Beliefs != nil {
		h.Beliefs = make([]float64, len(h.Growth))
		for t := end - 1 - o.Window; t < end-1; t++ {
			if !(math.Abs(d.Beliefs[t]) < 0.7*math.Sqrt(float64(o.Horizon))) {
				return h, check.BadInput("Beliefs[%d] is %v; each row that forecasts the window must be a log rate per period, such as 0.005, not missing, gross or a percentage (or set a shorter Window)", t, d.Beliefs[t])
			}
			h.Beliefs[t+1-o.Lags] = d.Beliefs[t]
		}
	}
	return h, euler.CheckReach(growth[o.Lags:], max(euler.DefaultMaxGamma, o.Prefs.Gamma))
}

// addIfNew adds a regressor unless it is constant or a combination of the others, as
// a simulated bill's rate can be.
func (h *history) addIfNew(column []float64) {
	if check.Varies("", column) != nil {
		return
	}
	with := append(slices.Clone(h.Regressors), sample.Standardised(column))
	if dense.NewCholesky(len(with)).FactorGram(with) < 0 {
		h.Regressors = with
	}
}

// columns lists every column that is present.
func (h history) columns() [][]float64 {
	columns := slices.Concat([][]float64{h.Growth, h.Return, h.Bill, h.Priced, h.Step, h.Beliefs}, h.Assets, h.Regressors, h.State)
	return slices.DeleteFunc(columns, func(column []float64) bool { return len(column) == 0 })
}

func (h history) clone() history {
	for _, column := range []*[]float64{&h.Growth, &h.Return, &h.Bill, &h.Priced, &h.Step, &h.Beliefs} {
		*column = slices.Clone(*column)
	}
	for _, columns := range []*[][]float64{&h.Assets, &h.Regressors, &h.State} {
		*columns = slices.Clone(*columns)
		for k, column := range *columns {
			(*columns)[k] = slices.Clone(column)
		}
	}
	return h
}

// returns are those of every risky asset.
func (h history) returns() [][]float64 { return append([][]float64{h.Return}, h.Assets...) }

// variables are the columns that the system's beliefs are about.
func (h history) variables(system System) [][]float64 {
	switch system {
	case SystemC:
		return [][]float64{h.Growth}
	case SystemCR:
		return append(h.returns(), h.Growth)
	}
	return h.returns()
}
