package gmm

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// EulerResult is an estimate of CRRA preferences. For [Result.Wald] its
// parameters are named "gamma" and "beta".
type EulerResult struct {
	Result
	Gamma, GammaStdErr float64 // relative risk aversion
	Beta, BetaStdErr   float64 // time discount factor per period
	InstrumentLags     int
	Lags               int // the same
	MaxGamma           float64
	Data               euler.Data // the rows used, kept for [EulerResult.SSet]

	// Dates are those of the rows used, and Assets names the returns, after a dated call.
	Dates  []series.Period
	Assets []string
}

func (r *EulerResult) warnOfGamma() {
	r.warn(r.Gamma < 0, "Risk aversion is estimated below zero, which would be a love of risk.")
	r.warn(math.Abs(r.Gamma) < 2*r.GammaStdErr, "Risk aversion is within two standard errors of zero and may be weakly identified. SSet gives a confidence set that allows for that.")
}

// Summary leads with [EulerResult.CorrectedJTest] and [EulerResult.GammaInterval], and
// then gives the preferences with their standard errors, and the plain J test.
func (r *EulerResult) Summary() report.Table {
	plain := r.Result.Summary()
	table := report.Table{Title: "Euler equation by GMM", Columns: plain.Columns, Warnings: plain.Warnings}
	if len(r.Names) == 2 {
		plain.Rows[0][0], plain.Rows[1][0] = report.Text("risk aversion γ"), report.Text("discount factor β")
		plain.Rows[1][1] = plain.Rows[1][1].Round(4)
		if err := r.lead(&table); err != nil {
			table.Warnings = append(table.Warnings, fmt.Sprintf("The corrected tests failed: %v.", err))
		}
	}
	if table.Rows = append(table.Rows, plain.Rows...); r.DF == 0 || table.Notes == nil {
		table.Notes = append(plain.Notes, table.Notes...)
	}
	assets := report.Int(len(r.Data.Returns))
	if len(r.Assets) > 0 {
		assets = report.Text(strings.Join(r.Assets, ", "))
	}
	dated.AddSpan(&table, r.Dates)
	table.Add(report.Text("assets"), assets)
	table.Add(report.Text("lags in the instruments"), report.Int(r.InstrumentLags))
	return table
}

// FittedSeries is the estimated discount factor β G^(-γ), with the dates of a dated call.
func (r *EulerResult) FittedSeries() series.Series {
	return dated.Series("Discount factor", "", r.Dates, r.discount(), r.Warnings)
}

// ResidualSeries is the pricing error β G^(-γ) R - 1 of an asset, counted from 0,
// with those dates.
func (r *EulerResult) ResidualSeries(asset int) series.Series {
	const name = "Pricing error"
	if err := check.Count("asset", asset, 0, len(r.Data.Returns)-1); err != nil {
		return dated.Fail(name, err.Error())
	}
	errors := r.discount()
	floats.Mul(errors, r.Data.Returns[asset])
	floats.AddConst(-1, errors)
	return dated.Series(name, "", r.Dates, errors, r.Warnings)
}

func (r *EulerResult) discount() []float64 {
	discount := make([]float64, len(r.Data.LogGrowth))
	for t, c := range r.Data.LogGrowth {
		discount[t] = utility.CRRA{Beta: r.Beta, Gamma: r.Gamma}.Discount(c)
	}
	return discount
}
