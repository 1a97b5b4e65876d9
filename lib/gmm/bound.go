package gmm

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// BoundOptions choose the CRRA investors that [HansenJagannathan] places.
type BoundOptions struct {
	Beta   float64   // per period; 0 means 1
	Gammas []float64 // the default is 0, 1, 2, 5, 10, 20, 30, 40, 50
}

// Bound is the least volatility of a discount factor that prices some assets,
// with that of CRRA investors beside it.
type Bound struct {
	// The bound on the variance at mean v is
	// Floor² + Steepness² (v - Vertex)².
	Vertex, Floor, Steepness float64
	// Sharpe is the highest Sharpe ratio, per period, of a portfolio that costs
	// nothing. It bounds σ(m)/E(m) at every mean. It is 0 for one asset.
	Sharpe float64
	Beta   float64
	Points []BoundPoint

	Warnings []string // about the data
}

// BoundPoint is the discount factor β G^(-γ) of one investor.
type BoundPoint struct {
	Gamma, Mean, StdDev float64
	Least               float64 // the bound at Mean
}

// HansenJagannathan computes the bound of Hansen and Jagannathan (1991). If the
// gross returns have mean μ and covariance Σ, a discount factor with mean v
// that prices them has a variance of at least
//
//	(1 - vμ)′ Σ⁻¹ (1 - vμ).
//
// Moments have divisor n. The discount factor is not required to be positive,
// and no allowance is made for sampling error.
func HansenJagannathan(grossGrowth []float64, grossReturns [][]float64, opts BoundOptions) (*Bound, error) {
	return hansenJagannathan(bareAssets(grossGrowth, grossReturns), opts)
}

// HansenJagannathanSeries is [HansenJagannathan] on the dates that the series share.
// Each is made gross by its Units.
func HansenJagannathanSeries(growth series.Series, returns []series.Series, opts BoundOptions) (*Bound, error) {
	rates, err := dated.Join(grossRates(growth, returns)...)
	if err != nil {
		return nil, err
	}
	return hansenJagannathan(rates, opts)
}

func hansenJagannathan(rates dated.Rows, opts BoundOptions) (*Bound, error) {
	grossGrowth, grossReturns := rates.Columns[0], rates.Columns[1:]
	if err := checkAssets(rates); err != nil {
		return nil, err
	}
	bound, err := frontier(rates.Names[1:], grossReturns)
	if err != nil {
		return nil, err
	}
	bound.Warnings = append(euler.Doubts(rates.Dates, rates.Spreads()), check.Short(len(grossGrowth))...)
	bound.Beta = cmp.Or(opts.Beta, 1)
	gammas := opts.Gammas
	if len(gammas) == 0 {
		gammas = []float64{0, 1, 2, 5, 10, 20, 30, 40, 50}
	}
	logGrowth, discount := sample.Logs(grossGrowth), make([]float64, len(grossGrowth))
	for _, gamma := range gammas {
		prefs := utility.CRRA{Beta: bound.Beta, Gamma: gamma}
		if err := check.First(prefs.Validate(), euler.CheckReach(logGrowth, gamma)); err != nil {
			return nil, err
		}
		for t, c := range logGrowth {
			discount[t] = prefs.Discount(c)
		}
		mean, variance := stat.PopMeanVariance(discount, nil)
		bound.Points = append(bound.Points, BoundPoint{Gamma: gamma, Mean: mean, StdDev: math.Sqrt(max(variance, 0)), Least: bound.At(mean)})
	}
	return bound, nil
}

func frontier(names []string, returns [][]float64) (*Bound, error) {
	for k, column := range returns {
		if err := check.Varies(names[k], column); err != nil {
			return nil, err
		}
	}
	cov, err := longrun.Covariance(returns, longrun.Spec{Centre: true})
	if err != nil {
		return nil, err
	}
	factor := dense.NewCholesky(len(returns))
	if dependent := factor.Factor(cov); dependent >= 0 {
		return nil, check.NotIdentified("%s is a combination of the earlier assets; leave it out", names[dependent])
	}
	prices, payoffs := slices.Repeat([]float64{1}, len(returns)), sample.Means(returns)
	factor.Whiten(prices)
	factor.Whiten(payoffs)
	// What is left of one vector after projecting it on the other.
	across := func(x, on []float64) float64 {
		return floats.Norm(floats.AddScaledTo(make([]float64, len(x)), x, -floats.Dot(x, on)/floats.Dot(on, on), on), 2)
	}
	bound := &Bound{Vertex: floats.Dot(prices, payoffs) / floats.Dot(payoffs, payoffs), Steepness: floats.Norm(payoffs, 2)}
	if len(returns) > 1 {
		bound.Floor, bound.Sharpe = across(prices, payoffs), across(payoffs, prices)
	}
	return bound, nil
}

// At is the least standard deviation of a discount factor with the given mean.
func (b *Bound) At(mean float64) float64 { return math.Hypot(b.Floor, b.Steepness*(mean-b.Vertex)) }

// Summary lists each investor's discount factor against the bound.
func (b *Bound) Summary() report.Table {
	table := report.Table{
		Title:    "Hansen-Jagannathan bound, β = " + report.Number(b.Beta).String(),
		Columns:  []string{"risk aversion γ", "mean of M", "s.d. of M", "least s.d.", "meets the bound"},
		Notes:    []string{"M is the discount factor β G^(-γ). Sampling error is ignored."},
		Warnings: slices.Clone(b.Warnings),
	}
	if b.Sharpe > 0 {
		table.Notes = append(table.Notes, "At any mean, s.d. over mean must reach the highest Sharpe ratio, "+report.Number(b.Sharpe).String()+" per period.")
	}
	for _, p := range b.Points {
		meets := "no"
		if p.StdDev >= p.Least {
			meets = "yes"
		}
		table.Add(report.Number(p.Gamma), report.Number(p.Mean).Round(4), report.Number(p.StdDev).Round(4), report.Number(p.Least).Round(4), report.Text(meets))
	}
	return table
}

// Figure draws the region that the bound allows, and the investors in the order of their
// Gammas. With several assets a second panel shows the weaker bound of the Sharpe ratio,
// which ignores the level of interest rates.
func (b *Bound) Figure() report.Figure {
	investors := report.Line{Name: "power utility, by γ", Style: report.LinePoints}
	prices := report.Line{Name: "power utility", Style: report.LinePoints}
	top := b.Floor
	for _, p := range b.Points {
		investors.Add(p.Mean, p.StdDev)
		investors.Labels = append(investors.Labels, strconv.FormatFloat(p.Gamma, 'g', 4, 64))
		prices.Add(p.Gamma, p.StdDev/p.Mean)
		top = max(top, p.StdDev)
	}
	// The bound is steep, so it is drawn only as high as the investors need.
	top *= 1.25
	reach := math.Sqrt(top*top-b.Floor*b.Floor) / b.Steepness
	cup := report.Line{Name: "allowed by the returns"}
	for _, mean := range sample.Grid(b.Vertex-reach, b.Vertex+reach, 201) {
		cup.Add(mean, b.At(mean))
	}
	const title = "Hansen-Jagannathan bound"
	region := report.Figure{
		Title: title, Lines: []report.Line{cup, investors},
		Bands: []report.Band{{Name: cup.Name, X: cup.X, Lower: cup.Y, Upper: slices.Repeat([]float64{math.Inf(1)}, len(cup.X))}},
	}.WithAxes("mean of the discount factor (per period)", "s.d. of the discount factor")
	if b.Sharpe == 0 {
		return region.WithWarnings(b.Warnings...)
	}
	sharpe := report.Lines("The premium alone", nil, prices).WithRules(report.Rule{Name: "highest Sharpe ratio", At: b.Sharpe}).
		WithAxes("risk aversion γ", "price of risk (per period)")
	return report.Panels(title, region.WithTitle("The premium and the interest rate"), sharpe).WithWarnings(b.Warnings...)
}
