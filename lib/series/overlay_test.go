package series_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

func TestOverlay(t *testing.T) {
	a := series.New("", series.Year(2000), []float64{1, 2, 3}).Named("a", "years")
	b := series.New("", series.Year(2001), []float64{4, 5, 6}).Named("b", "years")
	figure := series.Join(a, b).Overlay("both")
	if !slices.Equal(figure.Lines[0].Y, []float64{2, 3}) || figure.Lines[1].Name != "b" || figure.Y.Label != "years" || len(figure.Warnings) > 0 {
		t.Errorf("the figure is %+v", figure)
	}
	b.Units, b.Notes = "quarters", []string{"Timing.", "Warning: A doubt."}
	if got := series.Join(a, b).Overlay("").Warnings; len(got) != 2 || !strings.Contains(got[0], "quarters") || got[1] != "A doubt." {
		t.Errorf("the warnings are %q", got)
	}
}
