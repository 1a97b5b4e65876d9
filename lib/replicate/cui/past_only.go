package cui

import (
	"context"
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const (
	leastPast = 10 * quartersPerYear // the fewest quarters on which f may rest
	runIn     = 5 * quartersPerYear  // F belongs to its window, and starts only so long before it
)

// pastOnly gives the implied ratio and the unexplained yield at the given dates,
// each from f and F fitted to the quarters up to that date.
func (a *Application) pastOnly(ctx context.Context, dates []series.Period) (implied, unexplained series.Series, warnings []string, err error) {
	start := a.Growth.Start()
	if dates[0].Sub(start)+1 < leastPast {
		return implied, unexplained, nil, check.BadInput("PastOnly needs %d quarters up to the first forecast, and the data begin in %v; start the window in %v or later",
			leastPast, start, start.Add(leastPast-1))
	}
	ratios, rests, doubts := make([]float64, len(dates)), make([]float64, len(dates)), make([][]string, len(dates))
	err = parallel.For(ctx, len(dates), func(_, t int) error {
		fit, err := pspline.FitSeries(a.Growth.Until(dates[t]), a.Options.Prefs, a.Options.Fit)
		if err != nil {
			return fmt.Errorf("fitting the quarters up to %v: %w", dates[t], err)
		}
		then := *a
		then.Fit, then.Implied = fit, series.New(a.Implied.Name, start, fit.Fitted())
		split, err := then.Split(dates[0].Add(-runIn), dates[t])
		if err != nil {
			return fmt.Errorf("splitting the yield up to %v: %w", dates[t], err)
		}
		ratios[t], rests[t], doubts[t] = then.Implied.Values[dates[t].Sub(start)], split.Unexplained.Values[runIn+t], fit.Warnings
		return nil
	})
	if err != nil {
		return implied, unexplained, nil, err
	}
	doubted, latest := 0, 0
	for t := range doubts {
		if len(doubts[t]) > 0 {
			doubted, latest = doubted+1, t
		}
	}
	for _, doubt := range doubts[latest] {
		warnings = append(warnings, fmt.Sprintf("%d of the %d past-only fits had warnings. That up to %v: %s", doubted, len(dates), dates[latest], doubt))
	}
	return series.New(a.Implied.Name, dates[0], ratios), series.New("unexplained", dates[0], rests), warnings, nil
}
