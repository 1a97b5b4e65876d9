package calibrations

import (
	"context"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// sources each recompute the figures of one publication.
var sources = []func(context.Context) ([]ledger.Claim, error){
	borovickaStachurski, logLinearSolutions, bansalYaron, beelerCampbell, pohlSchmeddersWilms,
	campbellCochrane, wachter, mehraPrescott, barro, christensen,
}

// Ledger recomputes the published numbers.
func Ledger(ctx context.Context) (ledger.Ledger, error) {
	var all []ledger.Claim
	for i, source := range sources {
		claims, err := source(progress.With(ctx, nil))
		if err != nil {
			return nil, err
		}
		all = append(all, claims...)
		progress.Report(ctx, i+1, len(sources))
	}
	return mainClaims.Judge(all)
}

// table is a group of figures that share a source and a note.
type table struct {
	source     string
	secondHand bool
	note, why  string
	uncounted  ledger.Reason
}

// figure is a published number, as printed, and ours.
type figure struct {
	item, published string
	ours            float64
}

func (t table) claims(figures ...figure) []ledger.Claim {
	if t.secondHand {
		t.source += " (second-hand)"
		t.note = strings.TrimSpace(t.note + " The published number is from lecture notes or another's replication, not from the paper.")
	}
	claims := make([]ledger.Claim, len(figures))
	for i, f := range figures {
		claims[i] = ledger.Claim{Item: t.source + ", " + f.item, Published: f.published, Ours: f.ours, Note: t.note, Why: t.why, Uncounted: t.uncounted}
	}
	return claims
}

const pooledNote = "Ours pools 4,000 samples of 87 years."

// pooled estimates a model's annual moments in the population.
func pooled(ctx context.Context, model economy.Model) (economy.Statistics, error) {
	e, err := model.Solve(ctx)
	if err != nil {
		return economy.Statistics{}, err
	}
	moments, err := e.Moments(ctx, economy.Simulation{Years: 87, Reps: 4000})
	if err != nil {
		return economy.Statistics{}, err
	}
	return moments.Pooled, nil
}
