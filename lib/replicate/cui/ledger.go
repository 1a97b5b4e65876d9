package cui

import (
	"context"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Ledger recomputes the figures of Tables 1 to 6. To be quick it runs fewer
// replications than [Studies], and each row says how many. It leaves out the
// paper's timings, which describe a computer, and the iteration count 1 of the
// methods that do not iterate.
func Ledger(ctx context.Context) (ledger.Ledger, error) { return ledgerOf(ctx, applicationClaims) }

// LedgerWith is [Ledger] with Tables 5 and 6 on the level of real nondurables a head,
// as in the paper. It takes the series on trust; replicate.LedgerWith checks it first.
func LedgerWith(ctx context.Context, nondurables series.Series) (ledger.Ledger, error) {
	a, err := Apply(datasets.USQuarterly().WithConsumption(nondurables), ApplicationOptions{Fit: PaperFit()})
	if err != nil {
		return nil, err
	}
	return ledgerOf(ctx, func(context.Context) ([]ledger.Claim, error) { return a.claims(a.Sources) })
}

func ledgerOf(ctx context.Context, forecasts func(context.Context) ([]ledger.Claim, error)) (ledger.Ledger, error) {
	var parts []func(context.Context) ([]ledger.Claim, error)
	for i, design := range Designs() {
		parts = append(parts, func(ctx context.Context) ([]ledger.Claim, error) {
			return designClaims(ctx, designTable(i), design, designReps)
		})
	}
	for _, race := range publishedRaces() {
		parts = append(parts, func(ctx context.Context) ([]ledger.Claim, error) {
			return race.claims(ctx, errorReps, iterationReps)
		})
	}
	parts = append(parts, forecasts, presentValueClaims)

	var claims []ledger.Claim
	for i, part := range parts {
		more, err := part(progress.With(ctx, nil))
		if err != nil {
			return nil, err
		}
		claims = append(claims, more...)
		progress.Report(ctx, i+1, len(parts))
	}
	return mainClaims.Judge(claims)
}

// Replications in the ledger, as many as fit in half a minute.
const (
	designReps    = 80
	errorReps     = 100
	iterationReps = 20
)
