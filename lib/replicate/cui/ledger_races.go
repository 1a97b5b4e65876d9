package cui

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// claims gives one economy's part of Table 3 or 4. The paper ran each method on
// one sample, so each figure is set against the spread of ours.
func (p publishedRace) claims(ctx context.Context, errorReps, iterationReps int) ([]ledger.Claim, error) {
	accuracy := contest{economy: p.economy, sizes: p.sizes[:], score: meanSquaredError}
	effort := contest{economy: p.economy, sizes: p.sizes[:], iterate: true,
		score: func(answer curve.Curve, _, _ []float64) float64 { return float64(iterations(answer)) }}
	for _, row := range p.rows {
		accuracy.only = append(accuracy.only, row.method)
		if row.iterations[0] != "" {
			effort.only = append(effort.only, row.method)
		}
	}
	squaredErrors, err := accuracy.study().Run(ctx, study.Options{Reps: errorReps})
	if err != nil {
		return nil, err
	}
	counts, err := effort.study().Run(ctx, study.Options{Reps: iterationReps})
	if err != nil {
		return nil, err
	}
	var claims []ledger.Claim
	for _, row := range p.rows {
		for size, periods := range p.sizes {
			name := raceOutcome(periods, row.method)
			if row.iterations[size] != "" {
				claims = append(claims, p.claim(counts.Outcome(name), iterationCount, row.iterations[size], row.method, size))
			}
			claims = append(claims, p.claim(squaredErrors.Outcome(name), "MSE", row.mse[size], row.method, size))
		}
	}
	return claims, nil
}

const raceItem, iterationCount = "Table %d, %s, T=%d, %s, %s", "iterations"

func (p publishedRace) claim(o study.Outcome, measure, published, method string, size int) ledger.Claim {
	if measure == iterationCount {
		o.Median = math.Round(o.Median) // so that it is judged as a count
	}
	return ledger.Claim{
		Item:      fmt.Sprintf(raceItem, p.table, p.economy.Name, p.sizes[size], label(method), measure),
		Published: published, Basis: ledger.SingleDraw,
		Ours: o.Median, OursStdErr: o.MedianStdErr, Low: o.Quantile(0.1), High: o.Quantile(0.9),
		Note: strings.TrimSpace(fmt.Sprintf("Median of %s, against the paper's one. %s", draws(o), methodNotes[method])),
		Why:  p.why(method),
		// Every row has a setting that we had to choose: see methodNotes and why.
		Unstated: true, Uncounted: p.uncounted(method, measure, size),
	}
}

func (p publishedRace) uncounted(method, measure string, size int) ledger.Reason {
	mild := p.economy.Name == B11().Name
	switch {
	case p.economy.misspecified(): // one model that we cannot match moves all of Table 4
		if method != twoStageEntrant || size > 0 {
			return ledger.Duplicate
		}
	case mild && method == discretizationEntrant && measure == iterationCount:
		return ledger.Calibrated
	case mild && method == improvedPEAEntrant(1) && measure == iterationCount: // damping explains its error too
		return ledger.Duplicate
	case size > 0 && method != peaEntrant(1) && method != twoStageEntrant: // the sample hardly enters the solution
		return ledger.Duplicate
	}
	return ""
}

// methodNotes states the settings that the paper leaves open.
var methodNotes = map[string]string{
	projectionEntrant:     "Collocation on ±3 standard deviations.",
	discretizationEntrant: "Tauchen-Hussey, iterated to 1e-7, on 100 states: a number inferred from the published count for B.1.1.",
	twoStageEntrant:       "The paper's GCV is read as two-stage GCV, with second differences.",
}

// why says what is known of a gap in a method's row.
func (p publishedRace) why(method string) string {
	if p.economy.misspecified() {
		return "The paper seems not to have simulated equation 17 as printed. That model has a spectral radius of 0.85, " +
			"and the paper's iteration counts imply about 0.94. No reading of it that we tried gives the published errors."
	}
	return map[string]string{
		perturbationEntrant: "The paper does not give its expansion. Ours is of total order 3 in the state and σ; " +
			"order 4 would give 3.8e-9 in B.1.1 and 12 in B.1.2.",
		projectionEntrant: "The paper does not give its interval. On ±10 standard deviations the errors would be 3.7e-10 in B.1.1 and 838 in B.1.2.",
		discretizationEntrant: "The paper does not give its grid. In B.1.1 the error is only that of stopping early, and one iteration changes it by 14%. " +
			"In B.1.2 the published count changes with the sample, so its grid must too, and ours does not.",
		peaEntrant(1): "The paper gives neither its sample nor its starting point.",
		improvedPEAEntrant(1): "The paper seems to have damped its steps and so stopped short of the fixed point. " +
			"With a StepSize of 0.05, both the count and the error of B.1.1 come within 5% of the published ones.",
		twoStageEntrant: "The published number is one sample's, and lies outside the middle 80% of ours. For B.1.1 at T=1000 it is also misprinted, as 0.0.005992.",
	}[method]
}
