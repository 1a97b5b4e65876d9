package gmm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// EulerOptions adjust [Euler] and [EulerAssets]. The zero value is two-step GMM
// with one lag in the instruments and none in S.
type EulerOptions struct {
	// InstrumentLags is the number of lags of growth and of each return that serve
	// as instruments beside the constant; 0 means 1.
	InstrumentLags int
	// Lags is an older name of InstrumentLags.
	//
	// Deprecated: elsewhere Lags are those of a long-run covariance. Use InstrumentLags.
	Lags int
	// NoLags leaves those out. With several assets and no Instruments, that
	// fits the mean returns alone.
	NoLags bool
	// Instruments are more columns, of the same dates as growth. Each is lagged
	// once, so row t must be known by the end of period t.
	Instruments [][]float64
	// InstrumentSeries are more still, for a dated call. They are joined by date,
	// and also lagged once.
	InstrumentSeries []series.Series

	Weighting  Weighting
	Covariance Covariance
	// Weight is W in the first or only step. The moments run by asset, and within
	// an asset: the constant, lag 1 of growth and of each return, lag 2, ...,
	// then Instruments. The first of several steps by default uses (Z′Z)⁻¹ for one
	// asset, and for several S⁻¹ at γ = 0; neither depends on units. [Identity]
	// gives R's figures, and is the default of OneStep.
	Weight [][]float64
	// MaxGamma bounds risk aversion on both sides; 0 means 50.
	MaxGamma float64
}

// Euler estimates risk aversion and the discount factor from one asset. Both
// columns are real gross rates, such as 1.02, and row t of each covers the same
// period. It needs no starting point: each step takes the global minimum.
func Euler(grossGrowth, grossReturn []float64, opts EulerOptions) (*EulerResult, error) {
	return fitEuler(dated.Rows{}.After("grossReturn", grossReturn).After("grossGrowth", grossGrowth), opts)
}

// EulerAssets is [Euler] for several assets at once, one column for each.
func EulerAssets(grossGrowth []float64, grossReturns [][]float64, opts EulerOptions) (*EulerResult, error) {
	return fitEuler(bareAssets(grossGrowth, grossReturns), opts)
}

// EulerSeries is [Euler] on the dates that the series share. Each is made gross by
// its Units.
func EulerSeries(growth, assetReturn series.Series, opts EulerOptions) (*EulerResult, error) {
	return EulerAssetsSeries(growth, []series.Series{assetReturn}, opts)
}

// EulerAssetsSeries is [EulerSeries] for several assets at once.
func EulerAssetsSeries(growth series.Series, returns []series.Series, opts EulerOptions) (*EulerResult, error) {
	columns := grossRates(growth, returns)
	for k, column := range opts.Instruments {
		if growth.Err() == nil && len(column) != len(growth.Dates) {
			return nil, check.BadInput("Instruments[%d] has %d rows but growth has %d; put the series itself in InstrumentSeries, to join it by date", k, len(column), len(growth.Dates))
		}
		columns = append(columns, series.Series{Name: fmt.Sprintf("Instruments[%d]", k), Dates: growth.Dates, Values: column})
	}
	rows, err := dated.Join(append(columns, opts.InstrumentSeries...)...)
	if err != nil {
		return nil, err
	}
	rates := 1 + len(returns)
	opts.Instruments, opts.InstrumentSeries = rows.Columns[rates:], nil
	rows.Names, rows.Columns = rows.Names[:rates], rows.Columns[:rates]
	return fitEuler(rows, opts)
}

func grossRates(growth series.Series, returns []series.Series) []series.Series {
	columns := []series.Series{dated.Gross(growth)}
	for _, s := range returns {
		columns = append(columns, dated.Gross(s))
	}
	return columns
}

func bareAssets(growth []float64, returns [][]float64) dated.Rows {
	return dated.Numbered("grossReturns", returns).After("grossGrowth", growth)
}

// fitEuler takes gross growth and then the returns.
func fitEuler(rates dated.Rows, opts EulerOptions) (*EulerResult, error) {
	maxGamma := cmp.Or(opts.MaxGamma, euler.DefaultMaxGamma)
	if err := check.First(checkAssets(rates), check.Positive("MaxGamma", maxGamma)); err != nil {
		return nil, err
	}
	data, lags, err := opts.align(rates.Columns[0], rates.Columns[1:])
	if err != nil {
		return nil, err
	}
	if err := euler.CheckReach(data.LogGrowth, maxGamma); err != nil {
		return nil, err
	}
	doubts := euler.Doubts(rates.Dates, rates.Spreads())
	result, err := eulerEstimator(data, maxGamma).estimate(Options{Weighting: opts.Weighting, Covariance: opts.Covariance, Weight: opts.Weight})
	if err != nil {
		return nil, check.Explained(err, doubts)
	}
	result.Warnings = append(doubts, result.Warnings...)
	r := &EulerResult{
		Result: *result, InstrumentLags: lags, Lags: lags, MaxGamma: maxGamma, Data: data,
		Gamma: result.Theta[0], GammaStdErr: result.StdErr[0], Beta: result.Theta[1], BetaStdErr: result.StdErr[1],
	}
	if rates.Dates != nil {
		r.Dates, r.Assets = rates.Dates[len(rates.Dates)-r.N:], rates.Names[1:]
	}
	r.warnOfGamma()
	return r, nil
}

func checkAssets(rates dated.Rows) error {
	growth, assets := rates.Columns[0], len(rates.Columns)-1
	if err := euler.CheckGrowth(rates.Names[0], growth); err != nil {
		return err
	}
	if assets == 0 || assets >= len(growth) {
		return check.BadInput("grossReturns has %d columns for %d rows; give one whole series for each asset", assets, len(growth))
	}
	for k := 1; k <= assets; k++ {
		if err := check.First(check.SameRows(rates.Names[0], growth, rates.Names[k], rates.Columns[k]), check.Gross(rates.Names[k], rates.Columns[k])); err != nil {
			return err
		}
	}
	return nil
}

// align copies the columns and sets each row beside its instruments.
func (o EulerOptions) align(growth []float64, returns [][]float64) (data euler.Data, lags int, err error) {
	lags, err = euler.Lags(o.InstrumentLags, o.Lags, len(growth)-1)
	switch {
	case err != nil:
		return data, 0, err
	case o.NoLags && o.InstrumentLags+o.Lags > 0:
		return data, 0, check.BadInput("both InstrumentLags (or Lags) and NoLags are set; give only one")
	case len(o.InstrumentSeries) > 0:
		return data, 0, check.BadInput("InstrumentSeries needs dates to join on; call EulerSeries, or use Instruments")
	case o.NoLags:
		lags = 0
	}
	if err := check.Columns("Instruments", o.Instruments, "grossGrowth", growth, check.Finite); err != nil {
		return data, 0, err
	}
	first := max(lags, min(len(o.Instruments), 1))
	rows, instruments := len(growth)-first, 1+lags*(1+len(returns))+len(o.Instruments)
	if err := checkShape(rows, instruments*len(returns), 2); err != nil {
		return data, 0, err
	}
	data.LogGrowth = sample.Logs(growth[first:])
	for _, column := range returns {
		data.Returns = append(data.Returns, slices.Clone(column[first:]))
	}
	data.Instruments = [][]float64{slices.Repeat([]float64{1}, rows)}
	lagged := euler.Lagged(lags, first, slices.Concat([][]float64{growth}, returns)...)
	for _, column := range append(lagged, euler.Lagged(1, first, o.Instruments...)...) {
		data.Instruments = append(data.Instruments, slices.Clone(column))
	}
	return data, lags, nil
}
