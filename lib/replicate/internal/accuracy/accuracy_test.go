package accuracy

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func TestTheMixturesPriceMatchesTheExactSeries(t *testing.T) {
	prefs := crra(0.96, 2.5)
	exact, err := autoregressive("", 0.02, 0.5, 0.02, prefs).truth()
	testkit.NoError(t, err)
	got, err := mixed("", prefs, -0.2, 0.24, func(x float64) []component {
		return []component{{0.3, 0.01 + 0.5*x, 0.02}, {0.7, 0.01 + 0.5*x, 0.02}}
	}).truth()
	testkit.NoError(t, err)
	testkit.NearRel(t, "price", got(-0.01), exact(-0.01), 1e-8)
}

// With 200 samples a coverage of 94% has a standard error of 1.7 points. Plain
// sandwich bands cover 70% here.
func TestBandsCoverWhenTheStateIsNotMarkov(t *testing.T) {
	sheet := splines()
	sheet.Rows = []coverage.Row{hidden("hidden", 0.02, 0.9, 0.005, 0.02, crra(0.97, 2.5)).spline(275)}
	result, err := sheet.Study().Run(t.Context(), study.Options{Reps: 200})
	testkit.NoError(t, err)
	for _, measure := range []string{"pointwise", "uniform"} {
		testkit.Near(t, measure, result.Outcome("hidden, T = 275: "+measure).Mean, 0.94, 0.05)
	}
}

func TestEveryStudyRuns(t *testing.T) {
	for _, s := range Studies() {
		result, err := s.Run(t.Context(), study.Options{Reps: 2})
		if testkit.NoError(t, err); len(result.Failures) > 0 {
			t.Errorf("%s: %v", s.Name, result.Failures)
		}
	}
}

func TestTheRecursiveTruthMatchesTheClosedForm(t *testing.T) {
	truth, err := gaussian(0.3, 0.005).solveRecursive(epsteinZin(0.99, 25, 1), levered)
	testkit.NoError(t, err)
	ratio, _ := truth.at(usGrowth)
	testkit.NearRel(t, "ratio", ratio, 80.30925, 1e-6)
	testkit.NearRel(t, "entropy", truth.entropy, 0.01581351, 1e-6)
}
