package lucas

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// PriceTest holds a proposed price function against a fit.
type PriceTest struct {
	// PValue tests that the price is right, in level and in shape, by the χ² Statistic
	// of its Euler errors' DF moments. It owes nothing to the fit's method or prior.
	Statistic float64
	DF        int
	PValue    float64

	// Excess is the price's average over that of the fit, less 1, and ProbTooHigh the
	// posterior probability that its average is above the truth's.
	Excess, ProbTooHigh float64

	// Band is the fit's 95% uniform band at 25 of the sample's states, and Price the proposal
	// there. Over and Under count the states at which it lies above and below the band.
	Band        curve.Band
	Price       []float64
	Over, Under int

	Label, Value string // name the first state and the price
	Warnings     []string
}

// Test asks whether a parametric price could be the true one, and where it is too high or
// too low. The price takes the state as At does, as [Solution.At] and [bayes.Polynomial] do.
// Its parameters count as known, so the test rejects too seldom if they were fitted to this sample.
func (r *Result) Test(price func(x ...float64) float64) (*PriceTest, error) {
	if price == nil {
		return nil, check.BadInput("price is nil; give a function of the state, such as the At of lucas.Exact")
	}
	e, err := r.economy()
	if err != nil {
		return nil, err
	}
	values, err := lowrank.Evaluate("price", price, e.states)
	if err != nil {
		return nil, err
	}
	t := &PriceTest{Label: r.State.Labels.Variables[0], Value: r.State.Labels.Value}
	if err := t.testMoments(e, values, r.Lags); err != nil {
		return nil, err
	}
	if err := t.compare(r, price, lowrank.Probes(e.states)); err != nil {
		return nil, err
	}
	return t, nil
}

// testMoments uses the first few of the moments on which the default posterior is
// conditioned. More would dilute the test.
func (t *PriceTest) testMoments(e *economy, price []float64, lags int) error {
	ranks, _ := sample.Ranks(e.states.Columns(0, e.periods))
	instruments, errors := lowrank.Instruments(ranks, lowrank.AffordableDegree(ranks.Rows, e.periods, 2), true), e.errors(price)
	t.DF, t.PValue = instruments.Rows, 1
	if dense.Length(errors) <= 1e-10*dense.Length(price) { // as under log utility
		return nil
	}
	covariance, err := lowrank.ScoreCovariance(instruments, errors, lags)
	if err != nil {
		return err
	}
	factor := dense.NewCholesky(t.DF)
	if factor.Factor(covariance) >= 0 {
		return check.NotIdentified("the price's Euler errors are all but zero except in a few periods; look for an outlier in the states, or a pole in the price")
	}
	t.Statistic = factor.Quadratic(instruments.Apply(errors))
	t.PValue = distuv.ChiSquared{K: float64(t.DF)}.Survival(t.Statistic)
	return nil
}

func (t *PriceTest) compare(r *Result, price func(x ...float64) float64, at dense.Matrix) (err error) {
	const draws = 4000
	if t.Price, err = lowrank.Evaluate("price", price, at); err != nil {
		return err
	}
	if t.Band, err = r.UniformBand(0.95, at.Slices()...); err != nil {
		return err
	}
	curves, err := r.Draws(draws, 0, at.Slices()...)
	if err != nil {
		return err
	}
	total := floats.Sum(t.Price)
	t.Excess = total/floats.Sum(t.Band.Value) - 1
	var below float64
	for _, values := range curves {
		if floats.Sum(values) < total {
			below++
		}
	}
	t.ProbTooHigh = below / draws
	for i, p := range t.Price {
		switch rounding := 1e-6 * p; {
		case p-rounding > t.Band.Upper[i]:
			t.Over++
		case p+rounding < t.Band.Lower[i]:
			t.Under++
		}
	}
	t.Warnings = append(slices.Clone(t.Band.Warnings), r.calibrationWarnings()...)
	return nil
}

// calibrationWarnings says which of a test's numbers may not mean what they claim.
func (r *Result) calibrationWarnings() []string {
	const rely = " The p-value is unaffected."
	switch {
	case !r.SplineBand:
		return []string{"This fit's uncertainty is not calibrated, so the posterior probability and the band may be too sure of themselves." + rely}
	case r.Method != Moments:
		return []string{"This method's posterior is not calibrated, so the posterior probability may be too near 0 or 1." + rely}
	case r.StdErr(r.State.Middle...) > skewed*r.At(r.State.Middle...):
		return []string{"The level is so uncertain that its error is skewed, and the posterior probability that the price is too high is overstated." + rely}
	}
	return nil
}

// Summary gives the verdicts.
func (t *PriceTest) Summary() report.Table {
	table := report.Table{
		Title: "Test of a proposed price", Columns: []string{"", "value"}, Warnings: slices.Clone(t.Warnings),
		Notes: []string{"The null is that the price solves the Euler equation. The test also sees a wrong shape, which a band that is wide from doubt about the level can hide."},
	}
	table.Add(report.Text("χ² statistic"), report.Number(t.Statistic))
	table.Add(report.Text("degrees of freedom"), report.Int(t.DF))
	table.Add(report.Text("p-value"), report.Number(t.PValue).Round(4))
	table.Add(report.Text("average excess over the fit, %"), report.Number(100*t.Excess))
	table.Add(report.Text("posterior probability that it is too high"), report.Number(t.ProbTooHigh).Round(3))
	table.Add(report.Text(fmt.Sprintf("states of %d above the uniform band", len(t.Price))), report.Int(t.Over))
	table.Add(report.Text("states below it"), report.Int(t.Under))
	return table
}

// Figure draws the proposed price against the fit and its uniform band.
func (t *PriceTest) Figure() report.Figure {
	figure := t.Band.Figure()
	figure.Title, figure.Y.Label = "The proposed price against the fit", t.Value
	if figure.Y.Max > figure.Y.Min { // which cuts off a very high band, but must not the price
		figure.Y.Min, figure.Y.Max = min(figure.Y.Min, floats.Min(t.Price)), max(figure.Y.Max, floats.Max(t.Price))
	}
	if figure.X.Label = t.Label; len(t.Band.Points) > 0 && len(t.Band.Points[0]) > 1 {
		figure.X.Label = "state, in order of " + t.Label
	}
	figure.Lines = append(figure.Lines, report.Line{Name: "proposed", X: figure.Lines[0].X, Y: t.Price, Style: report.Dashed})
	figure.Warnings = slices.Clone(t.Warnings)
	return figure
}
