package replicate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const nondurablesRemedy = "give the level of real U.S. nondurables per head, such as FRED's A796RX0Q048SBEA"

// checkNondurables names the paper that a series of this frequency serves, and
// refuses one that is not what that paper used.
func checkNondurables(levels series.Series) (paper string, _ error) {
	if err := levels.Err(); err != nil {
		return "", fmt.Errorf("the nondurables: %w", err)
	}
	var us datasets.US
	var from, to series.Period
	perYear := 4.0
	switch levels.Frequency() {
	case series.Quarterly:
		paper, us, from, to = "pspline", datasets.USQuarterly(), series.Quarter(1947, 1), series.Quarter(2016, 1)
	case series.Monthly:
		paper, us, from, to, perYear = "beliefs", datasets.USMonthly(), series.Month(1959, 1), series.Month(1997, 5), 12
	default:
		return "", check.BadInput("the nondurables are %v; they must be quarterly for pspline, or monthly for beliefs", levels.Frequency())
	}
	levels = levels.Between(from, to)
	if err := levels.Err(); err != nil {
		return "", fmt.Errorf("%v nondurables serve the paper %s, and must cover %v to %v: %w", us.Frequency, paper, from, to, err)
	}
	if len(levels.Values) != to.Sub(from)+1 || slices.ContainsFunc(levels.Values, math.IsNaN) {
		return "", check.BadInput("the nondurables have a gap between %v and %v; fill it, or download the series again", from, to)
	}
	if slices.Min(levels.Values) <= 0 || stat.Correlation(levels.Values[1:], levels.Values[:len(levels.Values)-1], nil) < 0.9 {
		return "", check.BadInput("the nondurables look like growth rates or changes, not levels; %s", nondurablesRemedy)
	}
	growth := levels.LogDiff()
	proxy := us.NominalNondurables.Over(us.ConsumptionPrices).Over(us.Population).LogDiff()
	return paper, check.First(checkTrend(100*perYear*stat.Mean(growth.Values, nil)), checkTiming(growth, proxy))
}

// checkTrend tells the series from its relatives by its growth, in percent a year.
// Over either paper's dates that is about 1.3. Population or services add about 1,
// and inflation 3.
func checkTrend(growth float64) error {
	var looks string
	switch {
	case growth < 0.5:
		looks = "are in logs, or are another series"
	case growth > 3.2:
		looks = "are nominal"
	case growth > 1.8:
		looks = "are totals and not per head, or include services"
	default:
		return nil
	}
	return check.BadInput("the nondurables grow by %.1f%% a year, not about 1.3%%, so it seems that they %s; %s", growth, looks, nondurablesRemedy)
}

// checkTiming compares growth with that of the bundled spending on nondurables.
func checkTiming(growth, bundled series.Series) error {
	correlation := func(lag int) float64 {
		both := series.Join(growth, bundled.Lag(lag)).Columns
		return stat.Correlation(both[0].Values, both[1].Values, nil)
	}
	if same := correlation(0); same < max(0.5, correlation(-1), correlation(1)) {
		return check.BadInput("the nondurables' growth has a correlation of only %.2f with that of U.S. spending on nondurables, "+
			"so their dates may be shifted, or they are another series; %s", same, nondurablesRemedy)
	}
	return nil
}
