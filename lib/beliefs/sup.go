package beliefs

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// SupResult is the test of 3.10 over the functions 1{y ≤ δ}, for every real δ.
type SupResult struct {
	// Gap is the largest difference in size between the believed and the historical
	// chance of an outcome below δ. It is for Variable, at δ = At.
	Gap, At  float64
	Variable string
	PValue   float64
	Critical float64 // the Gap beyond which a 5% test rejects; at most 1

	Distributions []Distribution // of each variable

	System        System
	Method        Method
	BeliefsGiven  bool
	Draws, Failed int
	Block         float64
	Seed          uint64
	Warnings      []string
}

// Distribution holds the long-run chance that a log variable is at most each of its
// values in the sample, which ascend.
type Distribution struct {
	Name                    string
	At, Implied, Historical []float64
}

// SupTest tests that the beliefs imply the whole historical distribution of each
// variable, and so sees a wrong spread, skew or tail that leaves the mean right.
// Every draw redoes the fit, at a cost that grows with rows × Window.
func (r *Result) SupTest(ctx context.Context, opts TestOptions) (*SupResult, error) {
	if len(opts.Functions) > 0 {
		return nil, check.BadInput("SupTest has its own continuum of functions, so Functions has no effect; pass them to Test")
	}
	s, err := r.newScheme(opts.Block, true)
	if err != nil {
		return nil, err
	}
	test := &SupResult{
		System: r.System, Method: r.Method, BeliefsGiven: r.beliefsGiven(),
		Draws: cmp.Or(opts.Draws, 999), Block: s.block, Seed: stream.Seed(opts.Seed), Warnings: r.testWarnings(),
	}
	if err := check.Count("Draws", test.Draws, 19, maxMoments); err != nil {
		return nil, err
	}
	var steps []staircase
	for v, outcomes := range r.History.variables(r.System) {
		c := newStaircase(outcomes, s.fitted.laws[v])
		steps = append(steps, c)
		test.Distributions = append(test.Distributions, Distribution{r.Variables[v].Name, c.at, c.implied, c.historical})
		if gap, at := c.largest(c.implied, c.historical); gap > test.Gap {
			test.Gap, test.At, test.Variable = gap, at, r.Variables[v].Name
		}
	}
	gaps, stretch := make([]float64, test.Draws), s.stretch(1)
	err = s.run(ctx, test.Draws, test.Seed, func(d *drawer) func(int, error) {
		implied, historical := make([]float64, r.N), make([]float64, r.N)
		return func(i int, err error) {
			if err != nil {
				gaps[i] = math.Inf(1)
				return
			}
			for v, c := range steps {
				gaps[i] = max(gaps[i], stretch*c.redrawn(implied[:len(c.at)], historical[:len(c.at)], d.laws[v], d.weights))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	if err := test.judge(gaps); err != nil {
		return nil, err
	}
	return test, nil
}

func (t *SupResult) judge(gaps []float64) error {
	extreme := 1
	for i, gap := range gaps {
		if !check.IsFinite(gap) {
			t.Failed, gaps[i] = t.Failed+1, math.Inf(1)
		}
		if gaps[i] >= t.Gap {
			extreme++
		}
	}
	slices.Sort(gaps)
	t.PValue, t.Critical = float64(extreme)/float64(t.Draws+1), min(gaps[t.Draws-(t.Draws+1)/20], 1)
	warnings, err := failures(t.Failed, t.Draws)
	t.Warnings = append(t.Warnings, warnings...)
	return err
}

// staircase is one variable's two distribution functions, at its distinct outcomes.
type staircase struct {
	at, implied, historical []float64
	step                    []int // of each row of the history
}

func newStaircase(outcomes []float64, l law) staircase {
	c := staircase{at: slices.Compact(sample.Sorted(outcomes))}
	for _, y := range outcomes {
		i, _ := slices.BinarySearch(c.at, y)
		c.step = append(c.step, i)
	}
	c.implied, c.historical = make([]float64, len(c.at)), make([]float64, len(c.at))
	l.distribution(c.implied, c.at)
	c.climb(c.historical, slices.Repeat([]float64{1 / float64(len(outcomes))}, len(outcomes)))
	return c
}

// climb fills the distribution function of the rows under some weights.
func (c staircase) climb(historical, weights []float64) {
	clear(historical)
	for row, weight := range weights {
		historical[c.step[row]] += weight
	}
	floats.CumSum(historical, historical)
}

// largest is the supremum over the real line: between outcomes the historical
// function is flat and the implied one rises, so it lies at one side of a step.
func (c staircase) largest(implied, historical []float64) (gap, at float64) {
	var below float64
	for i, above := range historical {
		if size := max(math.Abs(implied[i]-below), math.Abs(implied[i]-above)); !(size <= gap) {
			gap, at = size, c.at[i]
		}
		below = above
	}
	return gap, at
}

// redrawn is the largest of a draw's scores less the sample's. It overwrites the buffers.
func (c staircase) redrawn(implied, historical []float64, l law, weights []float64) float64 {
	l.distribution(implied, c.at)
	c.climb(historical, weights)
	floats.Sub(implied, c.implied)
	floats.Sub(historical, c.historical)
	gap, _ := c.largest(implied, historical)
	return gap
}

// distribution fills dst with the window's mean of the believed chance of an outcome
// below each of some ascending points.
func (l law) distribution(dst, points []float64) {
	clear(dst)
	table, shocks := normalTable(), quantileRule().Nodes
	for t, mean := range l.means {
		if l.quantiles == nil {
			scale := 1 / math.Sqrt(l.variances[t])
			for i, y := range points {
				dst[i] += table.at((y - mean) * scale)
			}
			continue
		}
		q, k := l.quantiles[t], 0
		for i, y := range points {
			for k < len(q) && q[k] <= y {
				k++
			}
			if k == len(q) {
				dst[i]++
			} else if k > 0 {
				dst[i] += table.at(shocks[k-1] + (shocks[k]-shocks[k-1])*(y-q[k-1])/(q[k]-q[k-1]))
			}
		}
	}
	floats.Scale(1/float64(len(l.means)), dst)
}

// cdfTable holds Φ from -8 to 8. Interpolation is good to 5e-7, and several times
// as fast as Erfc, which would be most of a draw.
type cdfTable [16*perUnit + 1]float64

const perUnit = 256

var normalTable = sync.OnceValue(func() *cdfTable {
	var table cdfTable
	for i := range table {
		table[i] = distuv.UnitNormal.CDF(float64(i)/perUnit - 8)
	}
	return &table
})

func (table *cdfTable) at(z float64) float64 {
	x := (z + 8) * perUnit
	if !(x > 0) {
		return 0
	} else if x >= 16*perUnit {
		return 1
	}
	i := int(x)
	return table[i] + (x-float64(i))*(table[i+1]-table[i])
}

// Summary gives the largest gap and its p-value.
func (t *SupResult) Summary() report.Table {
	table := report.Table{
		Title: "Sup test of rational beliefs (" + t.System.String() + ")", Columns: []string{"", "value"}, Warnings: slices.Clone(t.Warnings),
		Notes: []string{"The gap is between the believed and the historical chance of a log outcome below δ, at the worst δ. A rejection may be of the shape assumed for beliefs, as well as of the sentiments."},
	}
	if t.Method >= Paper && !t.BeliefsGiven {
		table.Notes = append(table.Notes, "Preferences fitted to the return absorb any constant bias in beliefs.")
	}
	add := func(name string, value report.Cell) { table.Add(report.Text(name), value) }
	add("largest gap", report.Number(t.Gap).Round(3))
	add("at δ", report.Number(t.At))
	if len(t.Distributions) > 1 {
		add("for", report.Text(t.Variable))
	}
	add("5% critical value", report.Number(t.Critical).Round(3))
	add("p-value", report.Number(t.PValue).Round(3))
	add("bootstrap", describeDraws(t.Draws, t.Block, t.Seed))
	return table
}

func describeDraws(draws int, block float64, seed uint64) report.Cell {
	return report.Text(fmt.Sprintf("%d draws, blocks of %.1f, seed %d", draws, block, seed))
}

// Figure draws the gap at every δ. The test rejects at 5% if a curve crosses a
// critical value.
func (t *SupResult) Figure() report.Figure {
	figure := report.Figure{Title: "Believed less historical chance of an outcome below δ"}.
		WithAxes("δ (log change, %)", "gap in probability").WithWarnings(t.Warnings...)
	for _, d := range t.Distributions {
		line, below := report.Line{Name: d.Name}, 0.0
		for i, above := range d.Historical {
			line.X, line.Y = append(line.X, 100*d.At[i], 100*d.At[i]), append(line.Y, d.Implied[i]-below, d.Implied[i]-above)
			below = above
		}
		figure.Lines = append(figure.Lines, line)
	}
	figure.Rules = []report.Rule{{Name: "5% critical value", At: t.Critical}, {Name: "5% critical value", At: -t.Critical}}
	return figure
}
