package cui

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Findings tests the main claims on the rows of [Ledger].
func Findings(rows ledger.Ledger) ledger.Findings { return mainClaims.Findings(rows) }

// The claims are those of sections 4 and 5. Tables 1 and 2 are tested on
// structural GCV and the rest on two-stage GCV, the readings nearer to each.
var mainClaims = finding.Paper{Name: "pspline", Rules: []finding.Rule{
	{Claim: "The penalty mostly lowers the error, more if f is smooth", Items: `unpenalized$`, Criteria: penaltyHelps},
	{Claim: "The error falls as the sample grows", Items: `, penalized$`, Criteria: errorFalls},
	{Claim: "Knots and degree matter little, since GCV makes up for them", Items: `lambda$`, Criteria: basisMattersLittle},
	{Claim: "With persistent growth, the splines beat PEA", Items: `^Table 3.*, (PEA|splines)`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{finding.Below("B.1.2: splines' MSE over PEA's, at the worse T",
			max(overSolver(v, 3, B12(), 250, peaEntrant(1)), overSolver(v, 3, B12(), 1000, peaEntrant(1))), 1)}
	}},
	{Claim: "Persistence defeats low-order solvers, not discretization", Items: `^Table 3`, Criteria: func(v finding.Values) []finding.Criterion {
		over := func(solver string) float64 { return 1 / overSolver(v, 3, B12(), 1000, solver) }
		return []finding.Criterion{
			finding.Above("B.1.2, T=1000: perturbation's MSE over the splines'", over(perturbationEntrant), 1),
			finding.Above("the same for projection", over(projectionEntrant), 1),
			finding.Below("the same for discretization", over(discretizationEntrant), 1),
		}
	}},
	{Claim: "Where growth is wrongly taken for an AR(1), splines do best", Items: `^Table 4`, Criteria: splinesAreRobust},
	{Claim: "The implied price tracks the index until 1970, and not since", Items: `^Figure 12`, Criteria: func(v finding.Values) []finding.Criterion {
		gap := func(window int, price string) float64 {
			return v(gapItem, priceWindows[window][0], priceWindows[window][1], price)
		}
		return []finding.Criterion{
			finding.Below("its gap to the index over the least of Shiller's, to 1970", gap(0, impliedPrice)/gap(0, shillerPrices), 1),
			finding.Above("its gap since 1971 over its gap before", gap(1, impliedPrice)/gap(0, impliedPrice), 1),
		}
	}},
	{Claim: "The unexplained yield has an asymmetric effect", Items: `\(4\) asymmetric`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{
			finding.AtLeast("horizons of 4 with |t| > 1.96, for returns to 1990", earlyReturns.significant(v, asymmetry), 1),
			finding.AtLeast("the same since", lateReturns.significant(v, asymmetry), 1),
			finding.AtLeast("the same for dividend growth to 1990", earlyDividends.significant(v, asymmetry), 1),
			finding.AtLeast("the same since", lateDividends.significant(v, asymmetry), 1),
		}
	}},
	{Claim: "A high implied yield precedes high returns only to 1990", Items: `^(Table 5|Figures 13).*\([34]\)`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{
			finding.AtLeast("horizons of 4 with a positive slope, to 1990", finding.Positive(earlyReturns.figures(v, 4, impliedTerm)...), 3),
			finding.Below("horizons of 4 with |t| > 1.96, since", lateReturns.significant(v, impliedTerm), 2),
		}
	}},
	{Claim: "The dividend yield forecasts returns, best at long horizons", Items: `^Table 5`, Criteria: func(v finding.Values) []finding.Criterion {
		early, late := earlyReturns.figures(v, 1, adjustedR2), lateReturns.figures(v, 1, adjustedR2)
		return []finding.Criterion{
			finding.AtLeast("positive slopes of 8, in model 1", finding.Positive(slices.Concat(earlyReturns.figures(v, 1, "dy"), lateReturns.figures(v, 1, "dy"))...), 8),
			finding.Above("rise in adjusted R² from j=1 to 20, in the worse sample", min(early[3]-early[0], late[3]-late[0]), 0),
		}
	}},
	{Claim: "The implied yield forecasts dividends, its sign changing", Items: `^(Table 6|Figures 15).*\([34]\)`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{
			finding.AtLeast("horizons of 4 with a negative slope, to 1990", 4-finding.Positive(earlyDividends.figures(v, 4, impliedTerm)...), 3),
			finding.AtLeast("horizons of 4 with a positive slope, since", finding.Positive(lateDividends.figures(v, 4, impliedTerm)...), 3),
			finding.AtLeast("slopes of 8 with |t| > 1.96", earlyDividends.significant(v, impliedTerm)+lateDividends.significant(v, impliedTerm), 1),
		}
	}},
	{Claim: "The dividend yield says little about dividend growth", Items: `^Table 6`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{finding.Below("median adjusted R² of model 1",
			sample.Quantile(slices.Concat(earlyDividends.figures(v, 1, adjustedR2), lateDividends.figures(v, 1, adjustedR2)), 0.5), 0.1)}
	}},
}}

var earlyReturns, lateReturns, earlyDividends, lateDividends = publishedForecasts[0], publishedForecasts[1], publishedForecasts[2], publishedForecasts[3]

// designFigures gives a column of Tables 1 and 2, by design and then in the order of [designCells].
func designFigures(v finding.Values, column string) (figures [][]float64) {
	for i, d := range Designs() {
		var line []float64
		for _, c := range designCells() {
			line = append(line, v(designItem, designTable(i), d.Name, c.outcome(column)))
		}
		figures = append(figures, line)
	}
	return figures
}

func sharePositive(x []float64) float64 { return finding.Positive(x...) / float64(len(x)) }

func penaltyHelps(v finding.Values) []finding.Criterion {
	var gains [2][]float64 // for F.1 and F.2
	without := designFigures(v, unpenalizedFit.name)
	for i, with := range designFigures(v, penalizedFit.name) {
		for c := range with {
			gains[i/2%2] = append(gains[i/2%2], 1-with[c]/without[i][c])
		}
	}
	return []finding.Criterion{
		finding.Above("share of the 64 cells in which it does", sharePositive(slices.Concat(gains[:]...)), 0.5),
		finding.Above("median share of error saved in F.2, less that in F.1", sample.Quantile(gains[1], 0.5)-sample.Quantile(gains[0], 0.5), 0),
	}
}

func errorFalls(v finding.Values) []finding.Criterion {
	var falls []float64
	for _, errors := range designFigures(v, penalizedFit.name) {
		for b := range designBases {
			falls = append(falls, errors[b]-errors[len(designBases)+b])
		}
	}
	return []finding.Criterion{finding.AtLeast("share of the 32 cases in which it does, from T=250 to 500", sharePositive(falls), 0.75)}
}

func basisMattersLittle(v finding.Values) []finding.Criterion {
	var spreads, rises []float64
	for errors := range slices.Chunk(slices.Concat(designFigures(v, penalizedFit.name)...), len(designBases)) {
		spreads = append(spreads, slices.Max(errors)/slices.Min(errors))
	}
	for pair := range slices.Chunk(slices.Concat(designFigures(v, lambdaOutcome)...), 2) {
		rises = append(rises, pair[1]-pair[0])
	}
	return []finding.Criterion{
		finding.Below("median ratio of the worst basis's error to the best's", sample.Quantile(spreads, 0.5), 1.5),
		finding.Above("share of the 32 cases in which more knots raise λ", sharePositive(rises), 0.5),
	}
}

// overSolver is the splines' mean squared error over a solver's.
func overSolver(v finding.Values, table int, e Economy, periods int, solver string) float64 {
	mse := func(method string) float64 { return v(raceItem, table, e.Name, periods, label(method), "MSE") }
	return mse(twoStageEntrant) / mse(solver)
}

func splinesAreRobust(v finding.Values) []finding.Criterion {
	overBest := func(periods int, solvers ...string) (ratio float64) {
		for _, solver := range solvers {
			ratio = max(ratio, overSolver(v, 4, B2(), periods, solver))
		}
		return ratio
	}
	misled := []string{perturbationEntrant, projectionEntrant, discretizationEntrant, improvedPEAEntrant(1), improvedPEAEntrant(2), improvedPEAEntrant(3)}
	return []finding.Criterion{
		finding.Below("B.2, T=250: their MSE over the best AR(1) solver's", overBest(250, misled...), 1),
		finding.Below("the same at T=5000", overBest(5000, misled...), 1),
		finding.Below("T=5000: over the best PEA's, which is given no law", overBest(5000, peaEntrant(1), peaEntrant(2), peaEntrant(3)), 1),
	}
}

// figures gives one term of a model at each of the tables' horizons.
func (p publishedForecast) figures(v finding.Values, model int, term string) (figures []float64) {
	for _, horizon := range tableHorizons {
		figures = append(figures, v("%s, (%d) %s", p.item(horizon), model, term))
	}
	return figures
}

// significant counts the horizons at which a term of model 4 is so at 5%, by the paper's test.
func (p publishedForecast) significant(v finding.Values, term string) float64 {
	var margins []float64
	for _, horizon := range tableHorizons {
		margins = append(margins, math.Abs(v("%s", p.statisticItem(horizon, term)))-1.96)
	}
	return finding.Positive(margins...)
}
