package cui

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// coverage is a study of how often plain sandwich bands hold the true curve. They are
// narrower than the bands of package pspline, which pspline-accuracy measures.
type coverage struct {
	economy, law string
	prefs        utility.CRRA
	methods      []pspline.Method
	draw         func(rng *rand.Rand, periods int) ([][]float64, error)
	truth        func() (*solve.Solution, error)
}

const coverageLevel = 0.95

var (
	coveragePeriods = []int{250, 1000, 5000}
	// What each fit is scored on, in the order that score returns it.
	coverageEvents = []string{"at 10%", "at 50%", "at 90%", "uniform, middle", "uniform, all", "no price"}
)

// coverageStudies measures the bands in the economies of Tables 3 and 4, and in
// one with two states.
func coverageStudies() []study.Study {
	var studies []study.Study
	for _, e := range []Economy{B11(), B12(), B2()} {
		studies = append(studies, coverage{
			economy: e.Name, law: fmt.Sprint(e.Growth), prefs: e.Prefs, truth: e.Truth,
			methods: []pspline.Method{pspline.Galerkin, pspline.TwoStage},
			draw: func(rng *rand.Rand, periods int) ([][]float64, error) {
				growth, err := simulate(e.Growth, rng, periods)
				return [][]float64{growth}, err
			},
		}.study())
	}
	// The second state is a persistent forecast of growth.
	law, prefs := process.VAR{
		Mean: []float64{0.02, 0},
		Coef: [][]float64{{0.3, 0.8}, {0, 0.7}},
		Cov:  [][]float64{{4e-4, 5e-5}, {5e-5, 1e-4}},
	}, B11().Prefs
	return append(studies, coverage{
		economy: "VAR", law: fmt.Sprint(law), prefs: prefs, methods: []pspline.Method{pspline.Galerkin},
		draw:  func(rng *rand.Rand, periods int) ([][]float64, error) { return law.Simulate(rng, periods+1) },
		truth: func() (*solve.Solution, error) { return solve.ExactVAR(law, prefs) },
	}.study())
}

func coverageOutcome(periods int, method pspline.Method, event string) string {
	return fmt.Sprintf("T=%d, %v, %s", periods, method, event)
}

func (c coverage) study() study.Study {
	s := study.Study{
		Name:   studyName("coverage " + c.economy),
		Title:  "Coverage of the spline's 95% bands in economy " + c.economy,
		Design: fmt.Sprintf("%s; %v; T=%v; level %v", c.law, c.prefs, coveragePeriods, coverageLevel),
		Reps:   paperReps, Prepare: c.prepare, Summarize: c.summarize,
	}
	for _, periods := range coveragePeriods {
		for _, method := range c.methods {
			for _, event := range coverageEvents {
				s.Outcomes = append(s.Outcomes, coverageOutcome(periods, method, event))
			}
		}
	}
	return s
}

func (c coverage) prepare(context.Context) (study.Replication, error) {
	truth, err := c.truth()
	if err != nil {
		return nil, err
	}
	return func(_ context.Context, rng *study.Rand) (values []float64, err error) {
		for _, periods := range coveragePeriods {
			states, err := c.draw(rng, periods)
			if err != nil {
				return nil, err
			}
			for _, method := range c.methods {
				fit, err := pspline.FitStates(states, c.prefs, pspline.Options{Method: method, AllowNoPrice: true})
				if err != nil {
					return nil, err
				}
				scores, err := scoreBands(fit, truth, states)
				if err != nil {
					return nil, err
				}
				values = append(values, scores...)
			}
		}
		return values, nil
	}, nil
}

// scoreBands gives 1 for each of the coverageEvents that happened, and else 0.
func scoreBands(fit *pspline.Result, truth curve.Curve, states [][]float64) ([]float64, error) {
	var deciles [][]float64
	var middle curve.Box
	for _, column := range states {
		sorted := sample.Sorted(column)
		quantile := func(p float64) float64 { return sample.SortedQuantile(sorted, p) }
		deciles = append(deciles, []float64{quantile(0.1), quantile(0.5), quantile(0.9)})
		middle.Lo, middle.Hi = append(middle.Lo, quantile(0.05)), append(middle.Hi, quantile(0.95))
	}
	points, errPoints := middle.Points()
	columns := make([][]float64, len(states))
	for _, point := range points {
		for k, v := range point {
			columns[k] = append(columns[k], v)
		}
	}
	pointwise, errPointwise := sandwichBand(fit, false, deciles...)
	inner, errInner := sandwichBand(fit, true, columns...)
	whole, errWhole := sandwichBand(fit, true)
	if err := cmp.Or(errPoints, errPointwise, errInner, errWhole); err != nil {
		return nil, err
	}
	happened := append(holds(pointwise, truth),
		!slices.Contains(holds(inner, truth), false), !slices.Contains(holds(whole, truth), false), fit.Radius >= 1)
	scores := make([]float64, len(happened))
	for i, yes := range happened {
		if yes {
			scores[i] = 1
		}
	}
	return scores, nil
}

// sandwichBand inverts 1/f ± c·StdErr/f².
func sandwichBand(fit *pspline.Result, uniform bool, at ...[]float64) (band curve.Band, err error) {
	if band.Points, err = fit.Range().Points(at...); err != nil {
		return band, err
	}
	critical, loadings := supt.Pointwise(coverageLevel), dense.New(len(band.Points), len(fit.Coefficients))
	for i, point := range band.Points {
		copy(loadings.Row(i), penalized.Read(fit.State.Basis, point, -1).Loadings(fit.State.CovarianceRoot))
	}
	if uniform {
		critical, err = supt.Critical(loadings.Dense(), coverageLevel)
	}
	for i, point := range band.Points {
		lower, upper := penalized.InvertYield(fit.At(point...), critical*dense.Length(loadings.Row(i)))
		band.Lower, band.Upper = append(band.Lower, lower), append(band.Upper, upper)
	}
	return band, err
}

// holds says at each of a band's points whether the truth is inside it.
func holds(band curve.Band, truth curve.Curve) []bool {
	inside := make([]bool, len(band.Points))
	for i, point := range band.Points {
		f := truth.At(point...)
		inside[i] = band.Lower[i] <= f && f <= band.Upper[i]
	}
	return inside
}

func (c coverage) summarize(r study.Result) report.Table {
	table := report.Table{
		Title:   "Coverage of 95% bands in economy " + c.economy + ", percent",
		Columns: append([]string{"T", "method"}, coverageEvents...),
		Notes: []string{"These are plain sandwich bands; pspline-accuracy measures those that Band gives. Pointwise bands are at quantiles of each state in the sample. Uniform bands span the middle 90% of each state, or all its range. " +
			"Every sample counts, also those that show no finite price and that Fit would refuse. Monte Carlo standard errors are in parentheses."},
	}
	for _, periods := range coveragePeriods {
		for _, method := range c.methods {
			row := []report.Cell{report.Int(periods), report.Text(method.String())}
			for _, event := range coverageEvents {
				o := r.Outcome(coverageOutcome(periods, method, event))
				row = append(row, report.Estimate(100*o.Mean, 100*o.MeanStdErr).Round(1))
			}
			table.Add(row...)
		}
	}
	return table
}
