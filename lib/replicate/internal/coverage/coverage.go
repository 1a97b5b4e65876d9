// Package coverage makes studies of how close a fitted curve comes to the truth,
// and of how often its bands hold it.
package coverage

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

const level = 0.95

// Banded is a fit's posterior, whose bands are credible ones or a classical method's.
type Banded interface {
	Band(level float64, at ...[]float64) (curve.Band, error)
	UniformBand(level float64, at ...[]float64) (curve.Band, error)
}

// Trial is one fit to one simulated sample.
type Trial struct {
	Fit      Banded
	Warnings []string
	At       [][]float64 // where it is judged, one column for each variable
	Truth    func(x ...float64) float64
}

// Case is one row of a study. Within a replication all cases get the same random
// numbers, so cases that share a design share their sample.
type Case struct {
	Design, Estimator string
	Run               func(rng *study.Rand) (Trial, error)
}

func (c Case) name() string { return c.Design + ", " + c.Estimator }

func (c Case) outcome(r study.Result, measure string) study.Outcome {
	return r.Outcome(c.name() + ": " + measure)
}

const squaredError, halfWidth, pointwise, uniform, warned = "squared error", "half-width", "pointwise", "uniform", "warned"

var measures = []string{squaredError, halfWidth, pointwise, uniform, warned}

// NormalQuantiles returns the 2%, 4%, …, 98% quantiles of a normal law.
func NormalQuantiles(mean, stdDev float64) []float64 {
	quantiles := curve.Grid(0.02, 0.98, 49)
	for i, p := range quantiles {
		quantiles[i] = distuv.Normal{Mu: mean, Sigma: stdDev}.Quantile(p)
	}
	return quantiles
}

// Study runs the cases. The note says where fits are judged.
func Study(name, title, note string, cases []Case) study.Study {
	s := study.Study{Name: name, Title: title, Reps: 400}
	var names []string
	for _, c := range cases {
		names = append(names, c.name())
		for _, measure := range measures {
			s.Outcomes = append(s.Outcomes, c.name()+": "+measure)
		}
	}
	s.Design = strings.Join(names, "; ")
	s.Replicate = func(ctx context.Context, rng *study.Rand) ([]float64, error) {
		seed := rng.Uint64()
		var outcomes []float64
		for _, c := range cases {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			scores, err := c.score(stream.New(seed, 0))
			if err != nil {
				scores = slices.Repeat([]float64{math.NaN()}, len(measures)) // which the study counts
			}
			outcomes = append(outcomes, scores...)
		}
		return outcomes, nil
	}
	s.Summarize = func(r study.Result) report.Table { return table(title, note, cases, r) }
	return s
}

func (c Case) score(rng *study.Rand) ([]float64, error) {
	trial, err := c.Run(rng)
	if err != nil {
		return nil, err
	}
	band, err := trial.Fit.Band(level, trial.At...)
	if err != nil {
		return nil, err
	}
	wide, err := trial.Fit.UniformBand(level, trial.At...)
	if err != nil {
		return nil, err
	}
	var squares, width, covered float64
	everywhere := true
	for i, point := range band.Points {
		truth := trial.Truth(point...)
		squares += (band.Value[i] - truth) * (band.Value[i] - truth)
		width += band.Upper[i] - band.Value[i]
		covered += Indicator(holds(band, i, truth))
		everywhere = everywhere && holds(wide, i, truth)
	}
	n := float64(len(band.Points))
	return []float64{squares / n, width / n, covered / n, Indicator(everywhere), Indicator(len(trial.Warnings) > 0)}, nil
}

func holds(band curve.Band, i int, truth float64) bool {
	return band.Lower[i] <= truth && truth <= band.Upper[i]
}

// Indicator is 1 for true.
func Indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// rootMean is the root of a mean square, with its Monte Carlo standard error.
func rootMean(squares study.Outcome) (root, stdErr float64) {
	root = math.Sqrt(squares.Mean)
	return root, squares.MeanStdErr / (2 * root)
}

func table(title, note string, cases []Case, r study.Result) report.Table {
	t := report.Table{
		Title:   title,
		Columns: []string{"design", "estimator", "RMS error", halfWidth, pointwise, uniform, warned},
		Notes: []string{note + " Half-width is the mean of the 95% pointwise band's. Pointwise and uniform are the coverage of the 95% bands," +
			" which for a posterior are its credible bands, and warned is the share of fits with a warning. Monte Carlo standard errors are in parentheses."},
	}
	for _, c := range cases {
		share := func(o study.Outcome) report.Cell { return report.Estimate(o.Mean, o.MeanStdErr).Round(2) }
		t.Add(report.Text(c.Design), report.Text(c.Estimator), report.Estimate(rootMean(c.outcome(r, squaredError))).Round(3),
			report.Number(c.outcome(r, halfWidth).Mean).Round(3), share(c.outcome(r, pointwise)), share(c.outcome(r, uniform)), report.Number(c.outcome(r, warned).Mean).Round(2))
	}
	return t
}

// Group is the cases behind one of a paper's figures.
type Group struct {
	Figure string
	Cases  []Case
}

// RMSError is the root mean square gap between two curves over some points.
func RMSError(f, truth func(x ...float64) float64, at []float64) float64 {
	var squares float64
	for _, x := range at {
		gap := f(x) - truth(x)
		squares += gap * gap
	}
	return math.Sqrt(squares / float64(len(at)))
}

// Claims gives the ledger each case's RMS error and pointwise coverage, for
// figures in which the paper prints no numbers.
func Claims(ctx context.Context, note string, reps int, groups ...Group) ([]ledger.Claim, error) {
	var cases []Case
	for _, group := range groups {
		for _, c := range group.Cases {
			c.Design = group.Figure + ", " + c.Design
			cases = append(cases, c)
		}
	}
	r, err := Study("ledger", "", "", cases).Run(ctx, study.Options{Reps: reps})
	if err != nil {
		return nil, err
	}
	var claims []ledger.Claim
	for _, c := range cases {
		root, stdErr := rootMean(c.outcome(r, squaredError))
		covered := c.outcome(r, pointwise)
		claims = append(claims,
			ledger.Claim{Item: c.name() + ", RMS error", Ours: root, OursStdErr: stdErr, Note: note},
			ledger.Claim{Item: c.name() + ", pointwise coverage", Ours: covered.Mean, OursStdErr: covered.MeanStdErr, Note: note})
	}
	return claims, nil
}
