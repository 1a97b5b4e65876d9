package accuracy

import (
	"errors"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
)

func splines() coverage.Sheet {
	b12, b2 := published(cui.B12()), published(cui.B2())
	return coverage.Sheet{
		Name: "pspline-accuracy", Title: "Splines: 95% bands and intervals", Reps: 1000,
		Note:     bandsNote + " Slope is at the median state, and difference is between the 10% and 90% quantiles. Serial is how often the test of the Euler errors rejects at 5%.",
		Measures: append(slices.Clip(bandMeasures), coverage.Measure{Name: "slope"}, coverage.Measure{Name: "difference"}, coverage.Measure{Name: "serial"}),
		Rows: []coverage.Row{
			published(cui.B11()).spline(250),
			b12.spline(250), b12.spline(1000), b12.spline(5000),
			b2.spline(250), b2.spline(1000),
			forecastable("VAR", [][]float64{{0.3, 0.8}, {0, 0.7}}, [][]float64{{4e-4, 5e-5}, {5e-5, 1e-4}}, 0.96).spline(5000),
			hidden("hidden persistence", 0.02, 0.9, 0.005, 0.02, crra(0.97, 2.5)).spline(275),
			hidden("mild hidden persistence", 0.005, 0.75, 0.0026, 0.0072, crra(0.99, 2.5)).spline(275),
			autoregressive("AR(1) with ρ = 0.9, γ = 2", 0.0179, 0.9, 0.012, crra(0.96, 2)).spline(250),
			disasters().spline(300), slumps().spline(400), longRunRisk().spline(300),
			likeTheUS().spline(275), recessions().spline(200),
			autoregressive("† monthly, β = 0.998, γ = 10", 0.0018, -0.2, 0.0054, crra(0.998, 10)).spline(730),
			autoregressive("† annual, γ = 5", 0.02, 0.4, 0.02, crra(0.98, 5)).spline(60),
		},
	}
}

func (e economy) spline(periods int) coverage.Row {
	return e.row(periods, "", func(states [][]float64, truth func(x ...float64) float64) ([]float64, error) {
		fit, err := pspline.FitStates(states, e.prefs, pspline.Options{})
		if err != nil {
			return nil, err
		}
		scores, err := scoreBands(fit, states, truth)
		at := dense.FromRows(coverage.Quantiles(states, 0.1, 0.9, 0.5)...)
		slope, slopeErr := fit.Slope(level, at.Column(2)...)
		difference, differenceErr := fit.Difference(level, at.Columns(0, 2).Slices()...)
		const step = 1e-6
		above, below := at.Column(2), at.Column(2)
		above[0], below[0] = above[0]+step, below[0]-step
		return append(scores, holds(slope, (truth(above...)-truth(below...))/(2*step)), holds(difference, truth(at.Column(1)...)-truth(at.Column(0)...)),
			coverage.Indicator(fit.Serial.PValue < 0.05)), errors.Join(err, slopeErr, differenceErr)
	})
}

func holds(c pspline.Contrast, truth float64) float64 {
	return coverage.Indicator(c.Lower <= truth && truth <= c.Upper)
}

func splineOptions() coverage.Sheet {
	sheet := coverage.Sheet{Name: "pspline-options-accuracy", Title: "Splines: 95% bands under other options", Reps: 500, Note: "The columns are those of pspline-accuracy.", Measures: bandMeasures}
	for _, e := range []economy{published(cui.B12()), published(cui.B2())} {
		for _, c := range []struct {
			name string
			opts pspline.Options
		}{
			{"TwoStage", pspline.Options{Method: pspline.TwoStage}},
			{"Structural", pspline.Options{Method: pspline.Structural, PenaltyOrder: 1}},
			{"Lambda 1e6", pspline.Options{Lambda: 1e6}},
			{"5 linear pieces", pspline.Options{Knots: 5, Degree: pspline.Linear}},
		} {
			sheet.Rows = append(sheet.Rows, e.row(250, ", "+c.name, func(states [][]float64, truth func(x ...float64) float64) ([]float64, error) {
				fit, err := pspline.FitStates(states, e.prefs, c.opts)
				if err != nil {
					return nil, err
				}
				return scoreBands(fit, states, truth)
			}))
		}
	}
	return sheet
}
