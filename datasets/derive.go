package datasets

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

func atEnd(s series.Series, f series.Frequency) series.Series { return s.Aggregate(f, series.Last) }

// growth is gross growth that keeps a gap at its dates. GrossGrowth would fail,
// and one missing month would then cost the user the whole history.
func growth(levels series.Series) series.Series {
	levels = levels.Log().Map(math.Exp) // refuses levels that are not positive
	return levels.Over(levels.Lag(1))
}

func inRealTerms(nominalReturn, cpi series.Series) series.Series {
	if nominalReturn.Failure != "" {
		return nominalReturn
	}
	return nominalReturn.Over(growth(atEnd(cpi, nominalReturn.Frequency())))
}

func grossRate(f series.Frequency) string {
	return map[series.Frequency]string{
		series.Annual: "gross rate a year", series.Quarterly: "gross rate a quarter", series.Monthly: "gross rate a month",
	}[f]
}

// inPercent fails a monthly rate that must be in decimals: U.S. bills have never
// stayed below a quarter of a percent for ten years.
func inPercent(rate series.Series) series.Series {
	if len(rate.Values) < 120 || slices.ContainsFunc(rate.Values, func(v float64) bool { return v >= 0.25 }) {
		return rate
	}
	cause := rate.Name + ": it stays below 0.25 for over ten years, so it is not in percent; multiply it with Scale(100)"
	fmt.Fprintln(log.Writer(), "series failed:", cause)
	return failed(rate.Name, cause)
}

// billReturn is the gross real return from buying three-month bills at the
// discount rate of the month before each quarter or month begins.
func billReturn(monthlyRate, cpi series.Series, f series.Frequency) series.Series {
	const discountYears = 91.0 / 360
	held := max(f, series.Quarterly)
	nominal := atEnd(monthlyRate, held).Lag(1).Map(func(percent float64) float64 {
		return math.Pow(1-percent/100*discountYears, -4/float64(held.PerYear()))
	})
	return inRealTerms(nominal.Aggregate(f, series.Product), cpi).Named("Real bill return", grossRate(f))
}
