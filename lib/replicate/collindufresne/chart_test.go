package collindufresne_test

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/replicate/collindufresne"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func TestTheChartMarksThePublishedValues(t *testing.T) {
	result, err := collindufresne.Table3().Run(t.Context(), study.Options{Reps: 20})
	testkit.NoError(t, err)
	figure, err := collindufresne.Chart(result)
	testkit.NoError(t, err)
	premium := figure.Panels[0]
	first := slices.Index(premium.Categories, "γ=4, β=0.994, learned")
	testkit.Near(t, "published premium", premium.Lines[1].X[first], 5.64, 0)
	testkit.Near(t, "our premium", premium.Lines[0].X[first], 5.64, 1.5)

	_, err = collindufresne.Chart(study.Result{})
	testkit.Fails(t, err, fault.ErrBadInput, "Table2 or Table3")
}
