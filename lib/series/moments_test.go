package series_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func TestMomentsAreRs(t *testing.T) {
	x := series.New("x", series.Year(2000), []float64{1, 4, 2, 8, 5, 7})
	y := series.New("y", series.Year(2002), []float64{3, 1, 4, 1, 5})
	// mean(x), sd(x), acf(x)[2], and cov and cor of x[3:6] with y[1:4].
	for name, pair := range map[string][2]float64{
		"mean":            {x.Mean(), 4.5},
		"sd":              {x.StdDev(), math.Sqrt(7.5)},
		"autocorrelation": {x.Autocorrelation(2), 14.5 / 37.5},
		"covariance":      {x.Covariance(y), -8.5 / 3},
		"correlation":     {x.Correlation(y), -8.5 / math.Sqrt(21*6.75)},
		"power":           {x.Pow(2).Mean(), 26.5},
	} {
		testkit.Near(t, name, pair[0], pair[1], 1e-12)
	}
}

func TestMomentsOfAGapAreMissing(t *testing.T) {
	gappy := series.New("x", series.Year(2000), []float64{1, math.NaN(), 2, 8})
	whole := series.New("y", series.Year(2000), []float64{1, 3, 2, 8})
	for i, v := range []float64{
		gappy.Mean(), gappy.StdDev(), gappy.Autocorrelation(1), whole.Covariance(gappy), whole.Correlation(whole.Lag(9)),
		whole.Autocorrelation(4), whole.Autocorrelation(-1), series.Series{}.Mean(), series.Series{}.Autocorrelation(1),
	} {
		if !math.IsNaN(v) {
			t.Errorf("moment %d is %v", i, v)
		}
	}
}

func TestLinesWarnOfUnitsAndFailures(t *testing.T) {
	x := series.New("x", series.Year(2000), []float64{1, 4, 2}).Named("x", "dollars")
	if figure := series.Lines("", x, x.Lag(1)); len(figure.Warnings) > 0 || figure.Lines[1].X[0] != 2001 || figure.Y.Label != "dollars" {
		t.Errorf("got %+v", figure)
	}
	doubted := x.Named("y", "euros")
	doubted.Notes = []string{"Warning: A doubt."}
	warnings := strings.Join(series.Lines("", x, doubted, x.Since(series.Year(1990))).Warnings, " ")
	for _, phrase := range []string{"A doubt.", "reaches outside", "units differ"} {
		if !strings.Contains(warnings, phrase) {
			t.Errorf("no %q in %q", phrase, warnings)
		}
	}
}
