package cui

import (
	"context"
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

const designItem = "Table %d, %s, %s"

// designTable is the table that holds the i-th of the [Designs].
func designTable(i int) int { return 1 + i/4 }

// designClaims gives one design's part of Table 1 or 2.
func designClaims(ctx context.Context, table int, d Design, reps int) ([]ledger.Claim, error) {
	result, err := d.studyOf(unpenalizedFit, penalizedFit).Run(ctx, study.Options{Reps: reps})
	if err != nil {
		return nil, err
	}
	var claims []ledger.Claim
	for b, line := range publishedDesigns[d.Name] {
		for size, group := range line {
			for column, name := range []string{unpenalizedFit.name, penalizedFit.name, lambdaOutcome} {
				o := result.Outcome(cell{designSizes[size], designBases[b]}.outcome(name))
				claims = append(claims, ledger.Claim{
					Item:      fmt.Sprintf(designItem, table, d.Name, o.Name),
					Published: group[column], Basis: ledger.Simulated,
					Ours: o.Mean, OursStdErr: o.MeanStdErr,
					Note:     fmt.Sprintf("Mean of %s, against the paper's %d. The paper does not say how it drew the discount factor; our noise variance and our reading, structural GCV with first differences, were chosen to fit these tables.", draws(o), paperReps),
					Why:      designWhy[name],
					Unstated: true, Uncounted: ledger.Calibrated,
				})
			}
		}
	}
	return claims, nil
}

// designWhy says what is known of a gap in each column.
var designWhy = map[string]string{
	unpenalizedFit.name: "Cause unknown. The paper may have bridged empty intervals in another way, and rare wild fits move these means.",
	penalizedFit.name:   "Cause unknown. The paper leaves open which residual its GCV uses and the order of its penalty.",
	lambdaOutcome:       "The mean penalty depends on the noise, on the search grid and on the residual that GCV uses, and the paper states none of them.",
}

// draws counts an outcome's replications, and those that failed.
func draws(o study.Outcome) string {
	if o.Failed > 0 {
		return fmt.Sprintf("%d samples (%d more gave no answer)", len(o.Values), o.Failed)
	}
	return fmt.Sprintf("%d samples", len(o.Values))
}
