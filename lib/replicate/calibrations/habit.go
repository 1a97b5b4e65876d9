package calibrations

import (
	"context"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

func consumptionClaim() economy.Habit {
	m := economy.CampbellCochrane()
	m.DividendSigma = 0
	return m
}

func habitClaims(ctx context.Context, t table, m economy.Habit, published [4]string) ([]ledger.Claim, error) {
	s, err := pooled(ctx, m)
	t.note += " The claim to consumption. " + pooledNote
	return t.claims(
		figure{"excess return (%)", published[0], 100 * s.Excess},
		figure{"s.d. of the excess return (%)", published[1], 100 * s.ExcessStdDev},
		figure{"exp of mean log price-dividend", published[2], math.Exp(s.LogRatio)},
		figure{"s.d. of log price-dividend", published[3], s.LogRatioStdDev},
	), err
}

// campbellCochrane sets Table 2 beside both the model's moments and the coarse grid's.
func campbellCochrane(ctx context.Context) ([]ledger.Claim, error) {
	published, m := [4]string{"6.64", "15.2", "18.3", "0.27"}, consumptionClaim()
	accurate, err := habitClaims(ctx, table{
		source: "Campbell and Cochrane, Table 2, accurate", note: "Accurate solution.",
		why: "The published number holds the error of a coarse grid: see the rows for 17 points, and Wachter's.",
	}, m, published)
	if err != nil {
		return nil, err
	}
	m.Grid = m.CoarseGrid()
	coarse, err := habitClaims(ctx, table{
		source: "Campbell and Cochrane, Table 2, 17 points", note: "Fixed point on a coarse grid, which has not been checked to be the authors' own.",
		uncounted: ledger.Duplicate,
	}, m, published)
	return append(accurate, coarse...), err
}

func wachter(ctx context.Context) ([]ledger.Claim, error) {
	return habitClaims(ctx, table{source: "Wachter, finest grid", secondHand: true, note: "Accurate solution."},
		consumptionClaim(), [4]string{"3.90", "8.25", "34.52", "0.13"})
}
