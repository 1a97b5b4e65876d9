package cui

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Study repeats the race at each of the given sample sizes, by default 250, 1000
// and 5000. Its outcomes are mean squared errors, named like "T=250, PEA 1".
// That of two-stage GCV is named "splines, paper's", as in saved studies.
func (e Economy) Study(periods ...int) study.Study {
	c := e.contest(periods)
	s := c.study()
	s.Summarize = c.summarize
	return s
}

func (e Economy) contest(periods []int) contest {
	if len(periods) == 0 {
		periods = []int{250, 1000, 5000}
	}
	return contest{economy: e, sizes: slices.Clone(periods), score: meanSquaredError}
}

// contest is a race to be repeated.
type contest struct {
	economy Economy
	sizes   []int
	only    []string // the entrants, or nil for all
	iterate bool
	score   func(answer curve.Curve, states, truth []float64) float64
}

func raceOutcome(periods int, method string) string { return fmt.Sprintf("T=%d, %s", periods, method) }

func (c contest) entrants(assumed process.AR1) []entrant {
	return slices.DeleteFunc(c.economy.entrants(assumed, c.iterate), func(method entrant) bool {
		return c.only != nil && !slices.Contains(c.only, method.name)
	})
}

func (c contest) study() study.Study {
	e := c.economy
	s := study.Study{
		Name:    studyName(e.Name),
		Title:   "Cui, Hong and Li: solvers against splines in economy " + e.Name,
		Design:  fmt.Sprintf("%v; %v; T=%v", e.Growth, e.Prefs, c.sizes),
		Reps:    paperReps,
		Prepare: c.prepare,
	}
	for _, periods := range c.sizes {
		for _, method := range c.entrants(process.AR1{}) {
			s.Outcomes = append(s.Outcomes, raceOutcome(periods, method.name))
		}
	}
	return s
}

func (c contest) prepare(context.Context) (study.Replication, error) {
	truth, err := c.economy.Truth()
	if err != nil {
		return nil, err
	}
	assumed, err := c.economy.assumed()
	if err != nil {
		return nil, err
	}
	entrants := c.entrants(assumed)
	return func(_ context.Context, rng *study.Rand) (values []float64, err error) {
		for _, periods := range c.sizes {
			growth, err := simulate(c.economy.Growth, rng, periods)
			if err != nil {
				return nil, err
			}
			truePrices := tabulate(reader(truth), growth[:periods])
			for _, method := range entrants {
				value := math.NaN() // which the study counts as a failure
				if answer, err := method.price(growth); err == nil {
					value = c.score(answer, growth, truePrices)
				}
				values = append(values, value)
			}
		}
		return values, nil
	}, nil
}

func (c contest) summarize(r study.Result) report.Table {
	table := report.Table{
		Title:   "Mean squared error in economy " + c.economy.Name,
		Columns: []string{"T", "method", "given", "median", "mean", "90th percentile"},
		Notes: []string{"Monte Carlo standard errors are in parentheses. Samples with a spectral radius near 1 drive the means, so compare medians. " +
			"The splines answer on every sample; PEA and the fitted AR(1) fail on those that show no finite price.",
			"PEA is solved for its fixed point, with no stopping rule. " + readingsNote},
	}
	if c.economy.misspecified() {
		table.Notes = append(table.Notes, "Growth is not an AR(1). The one given has its true mean, variance and autocorrelation.")
	}
	for _, periods := range c.sizes {
		for _, method := range c.entrants(process.AR1{}) {
			o := r.Outcome(raceOutcome(periods, method.name))
			table.Add(report.Int(periods), report.Text(label(method.name)), report.Text(givenText(method.assumes)),
				report.Estimate(o.Median, o.MedianStdErr), report.Estimate(o.Mean, o.MeanStdErr), report.Number(o.Quantile(0.9)))
		}
	}
	return table
}
