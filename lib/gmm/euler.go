package gmm

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// EulerOptions adjust [Euler] and [EulerAssets]. The zero value is two-step GMM
// with one lag in the instruments and none in S.
type EulerOptions struct {
	// Lags is the number of lags of growth and of each return that serve as
	// instruments beside the constant; 0 means 1.
	Lags int
	// NoLags leaves those out. With several assets and no Instruments, that
	// fits the mean returns alone.
	NoLags bool
	// Instruments are more columns, of the same dates as growth. Each is lagged
	// once, so row t must be known by the end of period t.
	Instruments [][]float64

	Weighting  Weighting
	Covariance Covariance
	// Weight is W in the first or only step. The moments run by asset, and within
	// an asset: the constant, lag 1 of growth and of each return, lag 2, ...,
	// then Instruments. The default is the identity, as in R, except that the
	// first of several steps on several assets uses S⁻¹ at γ = 0.
	Weight [][]float64
	// MaxGamma bounds risk aversion on both sides; 0 means 50.
	MaxGamma float64
}

// EulerResult is an estimate of CRRA preferences. For [Result.Wald] its
// parameters are named "gamma" and "beta".
type EulerResult struct {
	Result
	Gamma, GammaStdErr float64 // relative risk aversion
	Beta, BetaStdErr   float64 // time discount factor per period
	Lags               int     // in the instruments
	MaxGamma           float64
	Data               euler.Data // the rows used, kept for [EulerResult.SSet]
}

// Euler estimates risk aversion and the discount factor from one asset. Both
// columns are real gross rates, such as 1.02, and row t of each covers the same
// period. It needs no starting point: each step takes the global minimum.
func Euler(grossGrowth, grossReturn []float64, opts EulerOptions) (*EulerResult, error) {
	return fitEuler(grossGrowth, [][]float64{grossReturn}, func(int) string { return "grossReturn" }, opts)
}

// EulerAssets is [Euler] for several assets at once, one column for each.
func EulerAssets(grossGrowth []float64, grossReturns [][]float64, opts EulerOptions) (*EulerResult, error) {
	return fitEuler(grossGrowth, grossReturns, assetName, opts)
}

func assetName(k int) string { return fmt.Sprintf("grossReturns[%d]", k) }

func fitEuler(growth []float64, returns [][]float64, name func(int) string, opts EulerOptions) (*EulerResult, error) {
	maxGamma := cmp.Or(opts.MaxGamma, euler.DefaultMaxGamma)
	if err := check.First(checkAssets(growth, returns, name), check.Positive("MaxGamma", maxGamma)); err != nil {
		return nil, err
	}
	data, lags, err := opts.align(growth, returns)
	if err != nil {
		return nil, err
	}
	if err := euler.CheckReach(data.LogGrowth, maxGamma); err != nil {
		return nil, err
	}
	e := eulerEstimator(data, maxGamma)
	if len(returns) > 1 && opts.Weighting != OneStep {
		e.firstStep = riskNeutralWeight(data)
	}
	result, err := e.estimate(Options{Weighting: opts.Weighting, Covariance: opts.Covariance, Weight: opts.Weight})
	if err != nil {
		return nil, err
	}
	r := &EulerResult{
		Result: *result, Lags: lags, MaxGamma: maxGamma, Data: data,
		Gamma: result.Theta[0], GammaStdErr: result.StdErr[0], Beta: result.Theta[1], BetaStdErr: result.StdErr[1],
	}
	r.warn()
	return r, nil
}

// riskNeutralWeight is the inverse second moment of u at γ = 0, or nil if that is
// singular. The identity would let a stock's noise drown a bill's moments, and
// the second step does not recover from so poor a first.
func riskNeutralWeight(data euler.Data) *dense.Cholesky {
	columns := data.NewColumns()
	data.Moments(columns, 0, 1/stat.Mean(sample.Means(data.Returns), nil))
	factor := dense.NewCholesky(len(columns))
	if factor.FactorGram(columns) >= 0 {
		return nil
	}
	return factor
}

func checkAssets(growth []float64, returns [][]float64, name func(int) string) error {
	if err := euler.CheckGrowth("grossGrowth", growth); err != nil {
		return err
	}
	if len(returns) == 0 || len(returns) >= len(growth) {
		return check.BadInput("grossReturns has %d columns for %d rows; give one whole series for each asset", len(returns), len(growth))
	}
	for k, column := range returns {
		if err := check.First(check.SameRows("grossGrowth", growth, name(k), column), check.Gross(name(k), column)); err != nil {
			return err
		}
	}
	return nil
}

// align copies the columns and sets each row beside its instruments.
func (o EulerOptions) align(growth []float64, returns [][]float64) (data euler.Data, lags int, err error) {
	if err := check.Count("Lags", o.Lags, 0, len(growth)-1); err != nil {
		return data, 0, err
	}
	if o.NoLags && o.Lags > 0 {
		return data, 0, check.BadInput("both Lags and NoLags are set; give only one")
	}
	if !o.NoLags {
		lags = max(o.Lags, 1)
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

func (r *EulerResult) warn() {
	if r.Gamma < 0 {
		r.Warnings = append(r.Warnings, "Risk aversion is estimated below zero, which would be a love of risk.")
	}
	if math.Abs(r.Gamma) < 2*r.GammaStdErr {
		r.Warnings = append(r.Warnings, "Risk aversion is within two standard errors of zero and may be weakly identified. SSet gives a confidence set that allows for that.")
	}
}

// Summary gives the preferences with their standard errors, and the J test.
func (r *EulerResult) Summary() report.Table {
	table := r.Result.Summary()
	table.Title = "Euler equation by GMM"
	if len(r.Names) == 2 {
		table.Rows[0][0], table.Rows[1][0] = report.Text("risk aversion γ"), report.Text("discount factor β")
		table.Rows[1][1] = table.Rows[1][1].Round(4)
	}
	table.Add(report.Text("assets"), report.Int(len(r.Data.Returns)))
	table.Add(report.Text("lags in the instruments"), report.Int(r.Lags))
	return table
}

// eulerProblem has the parameters γ and β, in that order.
type eulerProblem struct {
	data     euler.Data
	maxGamma float64
	profile  *euler.Profile
	columns  [][]float64
	held     [2]float64 // the parameters of columns
}

func eulerEstimator(data euler.Data, maxGamma float64) *estimator {
	return &estimator{
		problem: &eulerProblem{data: data, maxGamma: maxGamma, columns: data.NewColumns(), held: [2]float64{math.NaN()}},
		names:   []string{"gamma", "beta"},
		limits:  limits{lower: []float64{-maxGamma, 0}, upper: []float64{maxGamma, math.Inf(1)}},
		rows:    len(data.LogGrowth), size: data.Size(),
	}
}

func (p *eulerProblem) moments(theta []float64) ([][]float64, error) {
	if p.held != [2]float64(theta) {
		p.held = [2]float64(theta)
		p.data.Moments(p.columns, theta[0], theta[1])
	}
	return p.columns, nil
}

func (p *eulerProblem) jacobian(theta []float64) ([][]float64, error) {
	return p.data.Jacobian(theta[0], theta[1]), nil
}

func (p *eulerProblem) minimize(weight *dense.Cholesky, _ []float64) ([]float64, error) {
	if p.profile == nil {
		p.profile = euler.NewProfile(p.data, p.maxGamma)
	}
	gamma, beta := p.profile.Minimize(weight)
	if !(beta > 0 && check.IsFinite(beta)) {
		return nil, check.NotIdentified("no positive discount factor fits these moments; check the data and the scale of the instruments")
	}
	return []float64{gamma, beta}, nil
}
