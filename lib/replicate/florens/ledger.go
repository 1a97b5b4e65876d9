package florens

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/study"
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
	growing, err := consistencyClaims(ctx)
	if err != nil {
		return nil, err
	}
	claims = slices.Concat(claims, plots, noise, priorClaims(), growing)
	for i, claim := range claims {
		claims[i].Unstated = strings.Contains(claim.Item, "kernel") // σ² and the bandwidth
	}
	return mainClaims.Judge(claims)
}

const priorItem = "Figure 1, %s, its own mean, RMS error"

// priorClaims gives the error of each prior mean, before any data.
func priorClaims() (claims []ledger.Claim) {
	d := Paper()
	for _, p := range priors() {
		claims = append(claims, ledger.Claim{Item: fmt.Sprintf(priorItem, p.name), Note: "The paper shows a plot.",
			Ours: coverage.RMSError(p.prior.Mean, d.truth, coverage.NormalQuantiles(0, d.stdDev()))})
	}
	return claims
}

var growingSamples = [2]int{250, 2000}

// consistencyClaims lets α fall at the rate of the paper's section 4.2, with β = 1.
func consistencyClaims(ctx context.Context) ([]ledger.Claim, error) {
	const reps = 20
	group := coverage.Group{Figure: "Consistency"}
	for _, n := range growingSamples {
		with := func(method npiv.Method) settings {
			return func(data npiv.Data, _ *study.Rand) (npiv.Options, error) {
				return Options(data, method, FarPrior(), paperAlpha*math.Cbrt(paperRows/float64(n))), nil
			}
		}
		design := fmt.Sprintf("n = %d", n)
		group.Cases = append(group.Cases, Paper().judged(design, "conjugate", n, with(npiv.Conjugate)), Paper().judged(design, "kernel", n, with(npiv.Kernel)))
	}
	return coverage.Claims(ctx, fmt.Sprintf("The paper proves consistency. Ours: its far prior, α = 0.3 (1000/n)^(1/3), %d samples.", reps), reps, group)
}

func designClaims() ([]ledger.Claim, error) {
	const note = "From a million rows, with the printed standard deviation 0.27 taken as that of v."
	data, err := Paper().Simulate(process.Seeded(0), 1_000_000)
	if err != nil {
		return nil, err
	}
	z := data.Z[0]
	return []ledger.Claim{
		{Item: "Section 5, Var Z", Published: "0.0989", Ours: stat.Variance(z, nil), Note: note, Uncounted: ledger.Design},
		{Item: "Section 5, Cov(Z, W1)", Published: "0.13", Ours: stat.Covariance(z, data.W[0], nil), Note: note, Uncounted: ledger.Design},
		{Item: "Section 5, Cov(Z, W2)", Published: "0.13", Ours: stat.Covariance(z, data.W[1], nil), Note: note, Uncounted: ledger.Design},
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
