package florens

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

const ledgerReps = 50

// Ledger checks the moments that the paper prints for its design. Its results are
// plots, for which the ledger gives our error and coverage.
func Ledger(ctx context.Context) (ledger.Ledger, error) {
	claims, err := designClaims()
	if err != nil {
		return nil, err
	}
	note := fmt.Sprintf("The paper shows plots. Ours: n = %d, %d samples, against φ(z) = z².", paperRows, ledgerReps)
	plots, err := coverage.Claims(ctx, note, ledgerReps,
		coverage.Group{Figure: "Figure 1", Cases: figure1Cases()},
		coverage.Group{Figure: "Figure 3", Cases: kernelCases()[1:]},
		coverage.Group{Figure: "Figures 1 and 3", Cases: []coverage.Case{Paper().judged("no prior", "our default", paperRows, fixed(npiv.Options{}))}})
	if err != nil {
		return nil, err
	}
	noise, err := noiseClaims()
	if err != nil {
		return nil, err
	}
	return ledger.Judge("npiv", slices.Concat(claims, plots, noise))
}

func designClaims() ([]ledger.Claim, error) {
	const note = "From a million rows, with the printed standard deviation 0.27 taken as that of v."
	data, err := Paper().Simulate(process.Seeded(0), 1_000_000)
	if err != nil {
		return nil, err
	}
	z := data.Z[0]
	return []ledger.Claim{
		{Item: "Section 5, Var Z", Published: "0.0989", Ours: stat.Variance(z, nil), Note: note},
		{Item: "Section 5, Cov(Z, W1)", Published: "0.13", Ours: stat.Covariance(z, data.W[0], nil), Note: note},
		{Item: "Section 5, Cov(Z, W2)", Published: "0.13", Ours: stat.Covariance(z, data.W[1], nil), Note: note},
	}, nil
}

func noiseClaims() (claims []ledger.Claim, _ error) {
	data, err := Paper().Simulate(process.Seeded(0), paperRows)
	if err != nil {
		return nil, err
	}
	for _, p := range priors() {
		fit, err := npiv.Fit(data, Options(data, npiv.Conjugate, p.prior, paperAlpha))
		if err != nil {
			return nil, err
		}
		claims = append(claims, ledger.Claim{Item: "Figure 2, " + p.name + ", posterior mean of σ²", Ours: fit.Noise,
			Note: fmt.Sprintf("The paper shows a plot. Ours: one sample; the true variance of the reduced-form error is %v.", reducedFormNoise)})
	}
	return claims, nil
}
