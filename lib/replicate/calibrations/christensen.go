package calibrations

import (
	"context"
	"fmt"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// christensen gives the long-run yield and entropy of "Nonparametric Stochastic Discount
// Factor Decomposition" (2017), with growth as the one state.
func christensen(context.Context) ([]ledger.Claim, error) {
	growth := datasets.USQuarterly().NondurablesServices.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
	data, err := recursive.DataFrom(growth, series.Series{})
	if err != nil {
		return nil, err
	}
	source := table{
		source: "Christensen",
		note:   "The published number is what the author's code gives on his data.",
		why:    "His data are an earlier vintage, and his basis is Hermite polynomials in levels.",
	}
	var claims []ledger.Claim
	for _, published := range []struct {
		gamma          float64
		yield, entropy string
	}{{20, "0.014157", "0.011273"}, {25, "0.013802", "0.017810"}, {30, "0.013406", "0.025946"}} {
		fit, err := recursive.Fit(data, utility.EpsteinZin{Beta: 0.99, Gamma: published.gamma, Psi: 1}, recursive.Options{})
		if err != nil {
			return nil, err
		}
		claims = append(claims, source.claims(
			figure{fmt.Sprintf("long-run yield, γ = %g", published.gamma), published.yield, fit.LongYield},
			figure{fmt.Sprintf("entropy, γ = %g", published.gamma), published.entropy, fit.Entropy})...)
	}
	return claims, nil
}
