package lucas

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Transition is the law of next period's consumption given today's state: of its level
// in the form [Price], and of its gross growth in [PriceDividend].
type Transition struct {
	State []float64
	Label string // of next period's value
	// Actual is f, and RiskNeutral is f* = M·f/E[M] (section 2.2).
	Actual, RiskNeutral Density
	Warnings            []string
}

// Density is a kernel estimate of the law of a positive variable: in logs, a weighted
// average of normal densities about the Centres.
type Density struct {
	Centres, Weights []float64
	Bandwidth        float64
}

// Transition estimates the actual and the risk-neutral density of next period's consumption,
// at a state within the data. It uses the fit's sample and preferences, and not its options.
//
// This is the kernel estimate of section 3.1, in logs and with two of its biases removed.
// Each step is moved along the regression line so as to start at the state, and the
// outcomes are drawn together by the variance that smoothing adds.
func (r *Result) Transition(state ...float64) (*Transition, error) {
	if r.Discount != nil {
		return nil, errNotApart("the risk-neutral density needs")
	}
	if box := r.Range(); r.Outside(state...) {
		return nil, check.BadInput("the state (%s) is not within the data, which run from %s to %s; give it as At takes it", check.List(state), check.List(box.Lo), check.List(box.Hi))
	}
	next, weights := r.stepsFrom(state)
	// Today's marginal utility and β cancel from M/E[M].
	tilted, lowest := make([]float64, len(next)), floats.Min(next)
	for j, x := range next {
		tilted[j] = weights[j] * math.Exp(-r.Prefs.Gamma*(x-lowest))
	}
	t := &Transition{
		State: slices.Clone(state), Label: "consumption next period", Warnings: slices.Clone(r.Warnings),
		Actual: newDensity(next, weights), RiskNeutral: newDensity(next, tilted),
	}
	if r.Form == PriceDividend {
		t.Label = "gross growth next period"
	}
	if !(min(t.Actual.Bandwidth, t.RiskNeutral.Bandwidth) > 0) {
		return nil, check.NotIdentified("next period's value does not vary in the data near the state (%s); choose a more usual state, or lower Gamma", check.List(state))
	}
	if rows := min(t.Actual.rows(), t.RiskNeutral.rows()); rows < 30 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("The densities rest on the equivalent of only %.0f periods, since few start near this state or a few bad ones take most of the risk-neutral weight. They and their standard errors may be far off.", rows))
	}
	return t, nil
}

// stepsFrom returns log consumption at the end of each step, had it started at the state,
// and a weight for how near to the state it did start.
func (r *Result) stepsFrom(state []float64) (next, weights []float64) {
	goods, periods := 1, len(r.State.Residuals)
	if r.Form == Price {
		goods = len(state)
	}
	next, weights = make([]float64, periods), make([]float64, periods)
	gaps := dense.FromRows(r.State.Data...).Columns(0, periods).Clone()
	for k, gap := range gaps.Slices() {
		origin := state[k]
		if k < goods {
			floats.Add(next, r.State.Data[k][1:])
			copy(gap, sample.Logs(gap))
			origin = math.Log(origin)
		}
		floats.AddConst(-origin, gap)
	}
	next = sample.Logs(next)
	if qr, _ := dense.NewQR(sample.EachRow(gaps, sample.Centred).Slices()); qr != nil {
		slopes, _ := qr.Solve(next)
		floats.Sub(next, gaps.Combine(slopes))
	}
	for k, h := range lowrank.Thumb(gaps, 1) {
		floats.AddScaled(weights, -1/(2*h*h), dense.Squares(gaps.Row(k)))
	}
	nearest := floats.Max(weights)
	for j, w := range weights {
		weights[j] = math.Exp(w - nearest)
	}
	return next, weights
}

func newDensity(logs, weights []float64) Density {
	d := Density{Weights: floats.ScaleTo(make([]float64, len(weights)), 1/floats.Sum(weights), weights)}
	mean, stdDev := stat.PopMeanStdDev(logs, d.Weights)
	share := min(1.06*math.Pow(d.rows(), -0.2), 0.9) // the rule of thumb
	shrink := 1 / math.Hypot(1, share)
	for _, x := range logs {
		d.Centres = append(d.Centres, mean+shrink*(x-mean))
	}
	d.Bandwidth = shrink * share * stdDev
	return d
}

// rows is the number of equally weighted periods that would be as precise.
func (d Density) rows() float64 { return 1 / floats.Dot(d.Weights, d.Weights) }

// mix averages a feature of the lognormal laws, which is 0 unless y is positive.
func (d Density) mix(feature func(distuv.LogNormal, float64) float64, y float64) (sum float64) {
	if y <= 0 {
		return 0
	}
	for j, centre := range d.Centres {
		sum += d.Weights[j] * feature(distuv.LogNormal{Mu: centre, Sigma: d.Bandwidth}, y)
	}
	return sum
}

// At is the density at a level, or at gross growth.
func (d Density) At(y float64) float64 { return d.mix(distuv.LogNormal.Prob, y) }

// Below is the probability of a value below y.
func (d Density) Below(y float64) float64 { return d.mix(distuv.LogNormal.CDF, y) }

// logMoments are the mean and standard deviation of the log.
func (d Density) logMoments() (mean, stdDev float64) {
	mean, stdDev = stat.PopMeanStdDev(d.Centres, d.Weights)
	return mean, math.Hypot(stdDev, d.Bandwidth)
}

// meanError is the standard error of the mean log.
func (d Density) meanError() float64 {
	mean, stdDev := d.logMoments()
	errors := slices.Clone(d.Centres)
	floats.AddConst(-mean, errors)
	floats.Mul(errors, d.Weights)
	return dense.Length(errors) * stdDev / stat.PopStdDev(d.Centres, d.Weights) // undoing the shrinkage
}

// Summary sets the two laws side by side.
func (t *Transition) Summary() report.Table {
	table := report.Table{
		Title: "Law of " + t.Label + ", from " + check.List(t.State), Columns: []string{"", "mean of the log", "its standard deviation", "periods"},
		Notes:    []string{"Standard errors are in parentheses. Periods is the number of equally weighted ones that would be as precise."},
		Warnings: slices.Clone(t.Warnings),
	}
	for i, d := range []Density{t.Actual, t.RiskNeutral} {
		mean, stdDev := d.logMoments()
		table.Add(report.Text(lawNames[i]), report.Estimate(mean, d.meanError()), report.Number(stdDev), report.Number(d.rows()).Round(0))
	}
	return table
}

var lawNames = []string{"actual", "risk-neutral"}

// Figure draws both densities.
func (t *Transition) Figure() report.Figure {
	mean, stdDev := t.Actual.logMoments()
	neutralMean, neutralStdDev := t.RiskNeutral.logMoments()
	ys := curve.Grid(math.Exp(min(mean-4*stdDev, neutralMean-3*neutralStdDev)), math.Exp(mean+4*stdDev), 161)
	lines := make([]report.Line, 2)
	for i, d := range []Density{t.Actual, t.RiskNeutral} {
		lines[i].Name = lawNames[i]
		for _, y := range ys {
			lines[i].Y = append(lines[i].Y, d.At(y))
		}
	}
	return report.Lines("Transition densities from "+check.List(t.State), ys, lines...).WithAxes(t.Label, "density").WithWarnings(t.Warnings...)
}
