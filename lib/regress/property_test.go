package regress_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/regress"
)

func TestAnyInputGivesAnAnswerOrAnError(t *testing.T) {
	y, x := sample(t)
	testkit.Property(t, func(r *rapid.T) {
		n := rapid.IntRange(0, 40).Draw(r, "n")
		y, x := testkit.Spoiled(r, y[:n]), [][]float64{testkit.Spoiled(r, x[0][:n])}
		opts := regress.Options{Errors: regress.Errors(rapid.IntRange(0, 6).Draw(r, "errors")), NoIntercept: rapid.Bool().Draw(r, "no intercept")}
		if opts.Errors >= regress.NeweyWest && opts.Errors <= regress.HansenHodrick {
			opts.Prewhiten = rapid.Bool().Draw(r, "prewhiten")
		}
		fit, err := regress.Fit(y, x, opts)
		testkit.Answers(r, fit, err)
		fit, err = regress.LongHorizon(y, x, rapid.IntRange(1, 8).Draw(r, "horizon"), opts)
		testkit.Answers(r, fit, err)
	})
}
