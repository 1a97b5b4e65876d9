package simoni

import (
	"context"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

const ledgerReps = 100

// Ledger gives the error and coverage behind each of the paper's plots, and those
// of the default beside them.
func Ledger(ctx context.Context) (ledger.Ledger, error) {
	e := Paper()
	note := fmt.Sprintf("The paper shows plots, and prints neither a nor b. Ours: a = 0, b = 0.5, T = %d, %d samples, against the exact price of about 32.", paperPeriods, ledgerReps)
	claims, err := coverage.Claims(ctx, note, ledgerReps,
		coverage.Group{Figure: "Figure 1", Cases: figure1Cases()},
		coverage.Group{Figure: "Figure 2", Cases: figure2Cases()},
		coverage.Group{Figure: "Figures 1-2", Cases: []coverage.Case{
			e.judged("no prior", "classical, h = 0.1", e.Simulate, paperPeriods, Options(lucas.Classical, LinearPrior(), 0)),
			e.judged("no prior", "our default", e.Simulate, paperPeriods, lucas.Options{}),
		}})
	if err != nil {
		return nil, err
	}
	before, err := priorClaims(e)
	if err != nil {
		return nil, err
	}
	growing, err := consistencyClaims(ctx, e)
	if err != nil {
		return nil, err
	}
	claims = slices.Concat(claims, before, growing)
	for i := range claims {
		claims[i].Unstated = true // a and b
	}
	return mainClaims.Judge(claims)
}

const priorItem = "Figures 1-2, %s, its own mean, RMS error"

// priorClaims gives the error of each prior mean, before any data.
func priorClaims(e Economy) (claims []ledger.Claim, _ error) {
	truth, err := e.Truth()
	if err != nil {
		return nil, err
	}
	at := exponentiate(coverage.NormalQuantiles(e.LogState.Mean, e.LogState.StdDev()))
	for _, p := range priors() {
		claims = append(claims, ledger.Claim{Item: fmt.Sprintf(priorItem, p.name), Ours: coverage.RMSError(p.prior.Mean, truth.At, at),
			Note: "The paper prints neither a nor b, and with ours its priors are far from the price."})
	}
	return claims, nil
}

var growingSamples = [2]int{250, 2000}

func consistencyClaims(ctx context.Context, e Economy) ([]ledger.Claim, error) {
	const reps = 20
	group := coverage.Group{Figure: "Consistency"}
	for _, periods := range growingSamples {
		design := fmt.Sprintf("T = %d", periods)
		group.Cases = append(group.Cases,
			e.judged(design, "Tikhonov, α from the data", e.Simulate, periods, Options(lucas.Tikhonov, LinearPrior(), 0)),
			e.judged(design, "g-prior, α from the data", e.Simulate, periods, Options(lucas.GPrior, LinearPrior(), 0)))
	}
	note := fmt.Sprintf("The paper proves consistency, and gives α only a rate. Ours: its linear prior, our rule for α, %d samples.", reps)
	return coverage.Claims(ctx, note, reps, group)
}
