package cui

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func TestScoreBandsTellsTheTruthFromAnotherCurve(t *testing.T) {
	growth, err := simulate(B11().Growth, stream.New(1, 0), 1000)
	testkit.NoError(t, err)
	fit, err := pspline.Fit(growth, B11().Prefs, pspline.Options{})
	testkit.NoError(t, err)
	other, err := B2().Truth()
	testkit.NoError(t, err)
	own, errOwn := scoreBands(fit, fit, [][]float64{growth})
	wrong, errWrong := scoreBands(fit, other, [][]float64{growth})
	if errOwn != nil || errWrong != nil || !slices.Equal(own, []float64{1, 1, 1, 1, 1, 0}) || slices.Contains(wrong, 1) {
		t.Errorf("scores %v (%v) on itself and %v (%v) on another economy", own, errOwn, wrong, errWrong)
	}
}

func TestCoverageStudiesRun(t *testing.T) {
	for _, s := range coverageStudies() {
		result, err := s.Run(t.Context(), study.Options{Reps: 2})
		testkit.NoError(t, err)
		if rows := len(result.Summary().Rows); rows*len(coverageEvents) != len(s.Outcomes) || len(result.Summary().Warnings) > 0 {
			t.Errorf("%s:\n%v", s.Name, result.Summary())
		}
	}
}
