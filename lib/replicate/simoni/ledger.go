package simoni

import (
	"context"
	"fmt"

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
	return ledger.Judge("lucas", claims)
}
