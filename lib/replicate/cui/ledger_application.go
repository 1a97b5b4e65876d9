package cui

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	return ledger.Judge("pspline", claims)
}

func (a *Application) claims(data string) ([]ledger.Claim, error) {
	var claims []ledger.Claim
	for _, p := range publishedForecasts {
		forecast, err := a.Forecast(p.target, series.Year(p.from), series.Year(p.to))
		if err != nil {
			return nil, err
		}
		for h, horizon := range tableHorizons {
			item := fmt.Sprintf("Table %d, %d-%d, j=%d", p.table, p.from, p.to, horizon)
			for m, printed := range p.regressions[h] {
				fit, err := forecast.Regress(m+1, horizon, regress.NeweyWest)
				if err != nil {
					return nil, err
				}
				if m == 0 {
					claims = append(claims, ledger.Claim{Item: item + ", observations", Published: p.rows[h], Ours: float64(fit.N), Why: "The window differs."})
				}
				claims = append(claims, p.regressionClaims(fmt.Sprintf("%s, (%d)", item, m+1), printed, fit)...)
			}
		}
	}
	for i := range claims {
		claims[i].Note = data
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
		why := p.why(terms[k], len(fit.Coef)-1)
		if stdErr == 0 && terms[k] != adjustedR2 {
			why += " The published standard error is illegible in our copy, so the allowance is only 10%."
		}
		claims = append(claims, ledger.Claim{
			Item: item + " " + terms[k], Published: value, PublishedStdErr: stdErr, Basis: ledger.Estimated, Ours: ours[k], Why: why,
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
			"that its constants imply, but not its link to the yield."
	case term == asymmetry || model == 4:
		return "The asymmetric effect rests on a smoother F and a form that the paper does not state; ours are inferred from its table."
	}
	return "The paper does not name its index data. Neither Shiller's nor Goyal and Welch's give its figures exactly."
}
