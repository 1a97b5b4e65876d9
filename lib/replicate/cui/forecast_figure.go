package cui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// SlopeFigure is one half of Table 5 or 6 as a chart: each regressor's slope, in the
// first model that has it, with a 95% Newey-West band. Over the paper's windows, 1962
// to 1990 and 1991 to 2015, the published slopes are marked.
func (f *Forecast) SlopeFigure() report.Figure {
	longest := tableHorizons[len(tableHorizons)-1]
	horizons := curve.Grid(1, float64(longest), longest)
	var panels []report.Figure
	warnings := slices.Clone(f.Warnings)
	for k, name := range regressorNames {
		slopes, band := report.Line{Name: "ours"}, report.Band{Name: "95% band", X: horizons}
		var failure error
		for horizon := 1; horizon <= longest; horizon++ {
			slope, reach := math.NaN(), math.NaN()
			if fit, err := f.Regress(k+1, horizon, regress.NeweyWest); err == nil {
				slope, reach = fit.Coef[k+1], 1.96*fit.StdErr[k+1]
			} else if failure == nil {
				failure = err
				warnings = append(warnings, fmt.Sprintf("Model %d is first left blank at j = %d: %v.", k+1, horizon, err))
			}
			slopes.Y, band.Lower, band.Upper = append(slopes.Y, slope), append(band.Lower, slope-reach), append(band.Upper, slope+reach)
		}
		panel := report.Lines(name, horizons, slopes)
		panel.Lines = append(panel.Lines, f.publishedSlopes(k+1)...)
		panel.Bands, panel.Rules = []report.Band{band}, []report.Rule{{At: 0}}
		panels = append(panels, panel)
	}
	return report.Panels(f.title(), panels...).WithAxes("horizon, quarters", "slope").WithWarnings(warnings...)
}

// publishedSlopes marks the last slope of a model, if the paper has this window.
func (f *Forecast) publishedSlopes(model int) []report.Line {
	i := slices.IndexFunc(publishedForecasts, func(p publishedForecast) bool {
		return p.target == f.Target && f.Outcome.Start() == series.Quarter(p.from, 1) && f.Outcome.End() == series.Quarter(p.to, 4)
	})
	if i < 0 {
		return nil
	}
	points := report.Line{Name: "published", Style: report.Points}
	for h, models := range publishedForecasts[i].regressions {
		printed, _, _ := strings.Cut(strings.Fields(models[model-1])[model], "(")
		points.X, points.Y = append(points.X, float64(tableHorizons[h])), append(points.Y, number(printed))
	}
	return []report.Line{points}
}
