package gmm_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
)

func TestAnyInputGivesAnAnswerOrAnError(t *testing.T) {
	growth, stock, bond := economy(t)
	testkit.Property(t, func(r *rapid.T) {
		n := rapid.SampledFrom([]int{40, 20, 8, 5, 3, 0}).Draw(r, "n")
		growth, returns := testkit.Spoiled(r, growth[:n]), [][]float64{testkit.Spoiled(r, stock[:n]), bond[:n]}
		opts := gmm.EulerOptions{
			Weighting:  gmm.Weighting(rapid.IntRange(0, 3).Draw(r, "weighting")),
			Covariance: rapid.SampledFrom([]gmm.Covariance{{}, bartlett, rDefault, {Kernel: gmm.HansenHodrick, Lags: 2}}).Draw(r, "covariance"),
		}
		if rapid.Bool().Draw(r, "instrument") {
			opts.Instruments = [][]float64{testkit.Spoiled(r, stock[100:100+n])}
		}
		fit, err := gmm.EulerAssets(growth, returns[:rapid.IntRange(1, 2).Draw(r, "assets")], opts)
		if testkit.Answers(r, fit, err) && opts.Weighting == gmm.TwoStep {
			set, err := fit.SSet(t.Context(), gmm.SSetOptions{})
			testkit.Answers(r, set, err)
		}
		bound, err := gmm.HansenJagannathan(growth, returns, gmm.BoundOptions{})
		testkit.Answers(r, bound, err)
		if n > 0 && opts.Weighting != gmm.Iterated {
			general, err := gmm.Fit(byHand(growth, returns[0], 1, 1, 1), gmm.Options{Weighting: opts.Weighting, Covariance: opts.Covariance})
			testkit.Answers(r, general, err)
		}
	})
}
