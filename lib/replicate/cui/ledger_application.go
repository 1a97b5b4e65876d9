package cui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// applicationClaims sets Tables 5 and 6 against the bundled data.
func applicationClaims(ctx context.Context) ([]ledger.Claim, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	a, err := Apply(datasets.USQuarterly(), ApplicationOptions{Fit: PaperFit()})
	if err != nil {
		return nil, err
	}
	return a.claims("Bundled data, with monthly average prices and total consumption; the paper has nondurables and does not name its prices.")
}

// Ledger sets the paper's Tables 5 and 6 against this application's data and fit.
// The package's [Ledger] does so for the bundled data and [PaperFit].
func (a *Application) Ledger() (ledger.Ledger, error) {
	claims, err := a.claims(a.Sources)
	if err != nil {
		return nil, err
	}
	return mainClaims.Judge(claims)
}

func (a *Application) claims(data string) ([]ledger.Claim, error) {
	var claims []ledger.Claim
	for _, p := range publishedForecasts {
		forecast, err := a.Forecast(p.target, series.Year(p.from), series.Year(p.to))
		if err != nil {
			return nil, err
		}
		for h, horizon := range tableHorizons {
			item := p.item(horizon)
			for m, printed := range p.regressions[h] {
				fit, err := forecast.Regress(m+1, horizon, regress.NeweyWest)
				if err != nil {
					return nil, err
				}
				if m == 0 {
					claims = append(claims, ledger.Claim{Item: item + ", observations", Published: p.rows[h], Ours: float64(fit.N),
						Why: "Table 6 counts one row fewer than Table 5 over the same years, for no stated reason.", Uncounted: ledger.Design})
				}
				claims = append(claims, p.regressionClaims(fmt.Sprintf("%s, (%d)", item, m+1), printed, fit)...)
				if m+1 == len(regressorNames) {
					claims = append(claims, p.statisticClaims(horizon, fit)...)
				}
			}
		}
	}
	for i := range claims {
		claims[i].Note = strings.TrimSpace(claims[i].Note + " " + data)
		claims[i].Unstated = true // at least the source of its prices
	}
	return claims, nil
}

func (p publishedForecast) item(horizon int) string {
	return fmt.Sprintf("Table %d, %d-%d, j=%d", p.table, p.from, p.to, horizon)
}

func (p publishedForecast) statisticItem(horizon int, term string) string {
	figures := map[Target]string{ExcessReturn: "13-14", DividendGrowth: "15-16"}[p.target]
	return fmt.Sprintf("Figures %s, %d-%d, j=%d, (4) %s, t-statistic", figures, p.from, p.to, horizon, term)
}

// statisticClaims gives the Newey-West statistics of model 4's own two regressors.
func (p publishedForecast) statisticClaims(horizon int, fit *regress.Result) (claims []ledger.Claim) {
	for i, term := range []string{impliedTerm, asymmetry} {
		k := 1 + observedRegressors + i
		claims = append(claims, ledger.Claim{Item: p.statisticItem(horizon, term), Ours: fit.Coef[k] / fit.StdErr[k]})
	}
	return claims
}

const gapItem, impliedPrice, shillerPrices = "Figure 12, %d-%d, gap to the index, %s", "implied price", "least of Shiller's three"

var priceWindows = [2][2]int{{1948, 1970}, {1971, 2015}}

// presentValueClaims measures Figure 12, which the paper draws from total consumption.
func presentValueClaims(context.Context) (claims []ledger.Claim, _ error) {
	a, err := Apply(datasets.USQuarterly(), ApplicationOptions{Fit: PaperFit()})
	if err != nil {
		return nil, err
	}
	v, err := a.PresentValues()
	if err != nil {
		return nil, err
	}
	const note = "Root mean square of the log ratio, with the implied price in the paper's units. Bundled data, with total consumption."
	for _, years := range priceWindows {
		gap := func(price series.Series) float64 {
			logs := price.Over(v.Price).Log().Between(series.Year(years[0]), series.Year(years[1])).Values
			return floats.Norm(logs, 2) / math.Sqrt(float64(len(logs)))
		}
		claims = append(claims,
			ledger.Claim{Item: fmt.Sprintf(gapItem, years[0], years[1], impliedPrice), Ours: gap(v.Implied), Note: note},
			ledger.Claim{Item: fmt.Sprintf(gapItem, years[0], years[1], shillerPrices), Note: note, Unstated: true, // their rates
				Ours: min(gap(v.ConstantRate), gap(v.BillRates), gap(v.Consumption))})
	}
	return claims, nil
}

// The short names of a regression's figures in the ledger.
const (
	constantTerm = "constant"
	impliedTerm  = "implied dy"
	asymmetry    = "asymmetric effect"
	adjustedR2   = "adjusted R²"
)

func (p publishedForecast) regressionClaims(item, printed string, fit *regress.Result) []ledger.Claim {
	terms := append([]string{constantTerm, "dy", "r", impliedTerm, asymmetry}[:len(fit.Coef)], adjustedR2)
	ours := append(slices.Clone(fit.Coef), fit.AdjustedR2)
	var claims []ledger.Claim
	for k, figure := range strings.Fields(printed) {
		if figure == "?" {
			continue
		}
		value, bracket, _ := strings.Cut(strings.TrimSuffix(figure, ")"), "(")
		stdErr, _ := strconv.ParseFloat(bracket, 64) // none reads as 0
		var note string
		if stdErr == 0 && terms[k] != adjustedR2 {
			stdErr, note = fit.StdErr[k], "The published standard error is illegible in our copy, so the allowance is our own."
		}
		claims = append(claims, ledger.Claim{
			Item: item + " " + terms[k], Published: value, PublishedStdErr: stdErr, Basis: ledger.Estimated, Ours: ours[k],
			Note: note, Why: p.why(terms[k], len(fit.Coef)-1),
		})
	}
	return claims
}

func (p publishedForecast) why(term string, model int) string {
	switch {
	case term == impliedTerm || term == constantTerm && model >= 3:
		return "The implied yield hardly varies, and its wiggles depend on the consumption series, its vintage and the penalty. " +
			"So its slope, and the constant that offsets it, are not stable."
	case p.target == DividendGrowth:
		return "The paper does not define its dividend growth. The nominal growth per quarter of four-quarter dividends has about the mean " +
			"that its constants imply, but not its link to the yield. The errata have a conjecture about its dates."
	case term == asymmetry || model == 4:
		return "The asymmetric effect rests on a smoother F and a form that the paper does not state; ours are inferred from its table."
	}
	return "The paper does not name its index data. Neither Shiller's nor Goyal and Welch's give its figures exactly."
}
