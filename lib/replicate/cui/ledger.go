package cui

import (
	"context"

	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Ledger recomputes the figures of Tables 1 to 6. To be quick it runs fewer
// replications than [Studies], and each row says how many. It leaves out the
// paper's timings, which describe a computer, and the iteration count 1 of the
// methods that do not iterate.
func Ledger(ctx context.Context) (ledger.Ledger, error) {
	var parts []func(context.Context) ([]ledger.Claim, error)
	for i, design := range Designs() {
		parts = append(parts, func(ctx context.Context) ([]ledger.Claim, error) {
			return designClaims(ctx, 1+i/4, design, designReps)
		})
	}
	for _, race := range publishedRaces() {
		parts = append(parts, func(ctx context.Context) ([]ledger.Claim, error) {
			return race.claims(ctx, errorReps, iterationReps)
		})
	}
	parts = append(parts, applicationClaims)

	var claims []ledger.Claim
	for i, part := range parts {
		more, err := part(progress.With(ctx, nil))
		if err != nil {
			return nil, err
		}
		claims = append(claims, more...)
		progress.Report(ctx, i+1, len(parts))
	}
	return ledger.Judge("pspline", claims)
}

// Replications in the ledger, as many as fit in half a minute.
const (
	designReps    = 80
	errorReps     = 100
	iterationReps = 20
)
