package cui

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// cell is one sample size and basis of Tables 1 and 2.
type cell struct {
	periods int
	basis
}

type basis struct {
	degree pspline.Degree
	knots  int
}

var (
	designSizes = []int{250, 500}
	designBases = []basis{{pspline.Linear, 35}, {pspline.Linear, 50}, {pspline.Quadratic, 35}, {pspline.Quadratic, 50}}
)

// lambdaOutcome names the penalty that structural GCV chose.
const lambdaOutcome = "lambda"

func (c cell) outcome(name string) string {
	return fmt.Sprintf("T=%d, w=%d, K=%d, %s", c.periods, int(c.degree), c.knots, name)
}

func designCells() []cell { return cellsOf(designBases) }

func cellsOf(bases []basis) []cell {
	var cells []cell
	for _, periods := range designSizes {
		for _, b := range bases {
			cells = append(cells, cell{periods, b})
		}
	}
	return cells
}

// Study repeats the design at each sample size T, degree w and number of
// intervals K of Tables 1 and 2. Its outcomes are named like
// "T=250, w=1, K=35, penalized", and end in unpenalized, penalized, default
// (all mean squared errors) or lambda.
func (d Design) Study() study.Study {
	s := d.studyOf(unpenalizedFit, penalizedFit, defaultFit)
	s.Summarize = d.summarize
	return s
}

func (d Design) studyOf(fits ...namedFit) study.Study { return d.studyOn(designBases, fits) }

func (d Design) studyOn(bases []basis, fits []namedFit) study.Study {
	s := study.Study{
		Name:   studyName(d.Name),
		Title:  fmt.Sprintf("Cui, Hong and Li: recovering a known function in design %s", d.Name),
		Design: fmt.Sprintf("%s; %v; noise variance %v", d.Name, d.State, noiseVariance),
		Reps:   paperReps,
	}
	for _, c := range cellsOf(bases) {
		for _, f := range fits {
			s.Outcomes = append(s.Outcomes, c.outcome(f.name))
			if f == penalizedFit {
				s.Outcomes = append(s.Outcomes, c.outcome(lambdaOutcome))
			}
		}
	}
	s.Replicate = func(_ context.Context, rng *study.Rand) (values []float64, err error) {
		for _, periods := range designSizes {
			states, discount, err := d.Sample(rng, periods)
			if err != nil {
				return nil, err
			}
			values = append(values, fitEveryBasis(states, discount, tabulate(d.Price, states[:periods]), bases, fits)...)
		}
		return values, nil
	}
	return s
}

func fitEveryBasis(states, discount, truth []float64, bases []basis, fits []namedFit) (values []float64) {
	for _, b := range bases {
		for _, f := range fits {
			mse, lambda := math.NaN(), math.NaN() // which the study counts as failures
			if fit, err := f.on(states, discount, b.degree, b.knots); err == nil {
				mse, lambda = meanSquaredError(fit, states, truth), fit.Lambda
			}
			values = append(values, mse)
			if f == penalizedFit {
				values = append(values, lambda)
			}
		}
	}
	return values
}

func (d Design) summarize(r study.Result) report.Table {
	table := report.Table{
		Title:   "Integrated mean squared error in design " + d.Name,
		Columns: []string{"T", "degree", "K", "unpenalized", "its median", "structural GCV", "its λ", "our default"},
		Notes: []string{"Means, with Monte Carlo standard errors in parentheses. Rare wild fits drive the unpenalized mean, so its median is shown too. " +
			"Structural GCV, with first differences, is the reading of the paper's GCV that comes nearest to its tables."},
	}
	for _, c := range designCells() {
		mean := func(name string, decimals int) report.Cell {
			o := r.Outcome(c.outcome(name))
			return report.Estimate(o.Mean, o.MeanStdErr).Round(decimals)
		}
		rough := r.Outcome(c.outcome(unpenalizedFit.name))
		table.Add(report.Int(c.periods), report.Int(int(c.degree)), report.Int(c.knots),
			mean(unpenalizedFit.name, 4), report.Number(rough.Median).Round(4),
			mean(penalizedFit.name, 4), mean(lambdaOutcome, 2), mean(defaultFit.name, 4))
	}
	return table
}
