package beliefs_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
)

func TestAnyInputGivesAnAnswerOrAnError(t *testing.T) {
	whole := economy(t)
	testkit.Property(t, func(r *rapid.T) {
		n := rapid.SampledFrom([]int{100, 40, 26, 0}).Draw(r, "n")
		data := beliefs.Data{Growth: testkit.Spoiled(r, whole.Growth[:n]), Return: testkit.Spoiled(r, whole.Return[:n]), Bill: whole.Bill[:n]}
		switch rapid.IntRange(0, 2).Draw(r, "extra") {
		case 1:
			data.Conditioning = [][]float64{testkit.Spoiled(r, whole.Return[200:200+n])}
		case 2:
			data.Beliefs = testkit.Spoiled(r, make([]float64, n))
		}
		opts := beliefs.Options{
			System: beliefs.System(rapid.IntRange(0, 1).Draw(r, "system")), Method: beliefs.Method(rapid.IntRange(0, 5).Draw(r, "method")),
			Window: 12,
		}
		if opts.Method == beliefs.Given {
			opts.Prefs.Beta, opts.Prefs.Gamma = 0.99, rapid.SampledFrom([]float64{2, 1e-5, 1e3}).Draw(r, "gamma")
		}
		result, err := beliefs.Fit(data, opts)
		if testkit.Answers(r, result, err) {
			verdict, err := result.Test(t.Context(), beliefs.TestOptions{Draws: 19})
			if testkit.Answers(r, verdict, err) && !(verdict.PValue >= 0.05 && verdict.PValue <= 1) {
				r.Fatalf("PValue %v from 19 draws", verdict.PValue)
			}
		}
	})
}
