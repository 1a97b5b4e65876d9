package economy

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// stability is Λ of eq. 8, and an error if utility does not exist.
func stability(prefs *recursion.Prefs, adjustedGrowth float64) (float64, error) {
	factor := prefs.Discount(adjustedGrowth)
	if factor < 1 {
		return factor, nil
	}
	remedy := "lower Beta, Psi or mean growth"
	if prefs.Time < 0 {
		remedy = "lower Beta, Gamma or the risk in growth, or move Psi towards 1"
	}
	return 0, check.NoFinitePrice("utility does not exist: with risk-adjusted growth of %.3g a period, the stability coefficient Λ is %.7g and must be below 1; %s",
		adjustedGrowth, factor, remedy)
}

var (
	errDividends = check.NoFinitePrice("discounted dividends do not sum, since they grow faster than they are discounted; " +
		"lower Beta, or the mean or volatility of dividend growth, or make dividends riskier to hold with a higher Gamma")
	errUnsettled = check.NoConvergence("Newton's method found no prices, as happens where they are almost infinite; lower Beta or Gamma, or the size or persistence of the shocks")
)

// logWealth is ln PC of eq. 7.
func logWealth(prefs *recursion.Prefs, certain float64) float64 {
	return prefs.LogBeta - math.Log1p(-prefs.Beta) + prefs.Time*certain
}

// priceShare is P/(1+P), the part of a claim's payoff that is its price. For the
// consumption claim it is κ, the derivative of eq. 5.
func priceShare(logRatio float64) float64 { return 1 / (1 + math.Exp(-logRatio)) }

// logPayoff is ln(1+P).
func logPayoff(logRatio float64) float64 {
	return max(logRatio, 0) + math.Log1p(math.Exp(-math.Abs(logRatio)))
}

// newton moves x by the steps of Newton's method until one is below the tolerance.
// The error left is of the order of its square.
func newton(ctx context.Context, x []float64, tolerance float64, step func() ([]float64, error)) error {
	for range 40 {
		move, err := step()
		if err = check.First(ctx.Err(), err); err != nil {
			return err
		}
		size, reach := floats.Norm(move, math.Inf(1)), 1+0.5*floats.Norm(x, math.Inf(1))
		if floats.HasNaN(move) || !check.IsFinite(size) {
			break
		}
		floats.AddScaled(x, min(1, reach/size), move)
		if size < tolerance {
			return nil
		}
	}
	return errUnsettled
}
