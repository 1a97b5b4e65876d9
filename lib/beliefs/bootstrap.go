package beliefs

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// TestOptions adjust [Result.Test] and [Result.SupTest]. The zero value makes 999
// draws with a chosen block length.
type TestOptions struct {
	Draws int
	Seed  uint64
	// Block is the mean block length. Left at 0, it is the largest
	// [bootstrap.BlockLength] of growth and the returns, or that of beliefs that
	// follow other data if larger still, and at most a third of the window. Tests of the
	// variance and of the distribution look at squared deviations too.
	Block float64
	// Functions take the place of the defaults in the quadratic and sup
	// statistics. The sup compares scores as they stand, so scale them alike.
	Functions []Function
}

// maxMoments bounds draws × functions, and with it the memory asked for.
const maxMoments = 12_000_000

// Test tests that the beliefs are rational, by the stationary bootstrap. Where they
// are about several variables, it tests them jointly.
func (r *Result) Test(ctx context.Context, opts TestOptions) (*TestResult, error) {
	s, err := r.newScheme(opts.Block, r.AboutVariance)
	if err != nil {
		return nil, err
	}
	b, err := r.newBattery(opts.Functions)
	if err != nil {
		return nil, err
	}
	count, least := cmp.Or(opts.Draws, 999), max(19, 2*len(opts.Functions))
	if len(b.mean) > 1 {
		least = 10 * len(b.quadratic) // their covariance comes from the draws
		count = cmp.Or(opts.Draws, max(count, least))
	}
	if err := check.Count("Draws", count, least, maxMoments/len(b.names)); err != nil {
		return nil, err
	}
	test := &TestResult{
		System: r.System, Method: r.Method, BeliefsGiven: r.beliefsGiven(), Functions: b.names,
		AboutVariance: r.AboutVariance, OwnFunctions: len(opts.Functions) > 0, Horizon: r.Horizon,
		Draws: count, Block: s.block, Seed: stream.Seed(opts.Seed), Warnings: r.testWarnings(),
	}
	if err := s.scoreSample(b, test); err != nil {
		return nil, err
	}
	out, err := s.drawMoments(ctx, b, test)
	if err != nil {
		return nil, err
	}
	if err := test.judge(b, out); err != nil {
		return nil, err
	}
	for v, i := range b.mean {
		stdErr := stat.StdDev(finiteColumns(out.empiricist, []int{i})[0], nil)
		test.Variables = append(test.Variables, Score{r.Variables[v].Name, test.Scores[i], stdErr})
	}
	return test, nil
}

func (s scheme) scoreSample(b battery, test *TestResult) error {
	test.Implied = make([]float64, len(b.names))
	b.implier(s.Window)(test.Implied, s.fitted.laws)
	test.Historical = b.values.Apply(slices.Repeat([]float64{1 / float64(s.N)}, s.N))
	test.Scores = floats.SubTo(make([]float64, len(b.names)), test.Implied, test.Historical)
	for i, score := range test.Scores {
		switch {
		case check.IsFinite(score):
		case s.dividesByGamma() && math.Abs(s.BeliefMean) > 1:
			return check.NotIdentified("the score of %s overflows, since system C divides by a risk aversion of %.3g; use system R or other preferences", b.names[i], s.Prefs.Gamma)
		default:
			return check.BadInput("the score of %s is %v; a test function must be finite, and not panic, on the data and within 8 standard deviations of every belief", b.names[i], score)
		}
	}
	return nil
}

// draws holds the moments of every draw, by draw and then by function. A draw
// that failed is NaN.
type draws struct {
	canonical  [][]float64 // implied, under the sample's stationary measure
	empiricist [][]float64 // implied, under the draw's own
	historical [][]float64
	atBound    []bool
}

func (s scheme) drawMoments(ctx context.Context, b battery, test *TestResult) (draws, error) {
	count, stretch := test.Draws, 1.0 // one score of one period has the paper's plain bootstrap
	if s.Horizon > 1 || len(b.mean) > 1 {
		stretch = s.stretch(len(b.mean))
	}
	out := draws{dense.New(count, len(b.names)).Slices(), dense.New(count, len(b.names)).Slices(), make([][]float64, count), make([]bool, count)}
	widen := func(draw, centre []float64) {
		for i := range draw {
			draw[i] += (stretch - 1) * (draw[i] - centre[i])
		}
	}
	return out, s.run(ctx, count, test.Seed, func(d *drawer) func(int, error) {
		imply := b.implier(s.Window)
		return func(i int, err error) {
			out.historical[i], out.atBound[i] = dense.Dots(b.values, dense.View(1, s.N, d.weights)).Data, d.atBound()
			if err == nil {
				imply(out.empiricist[i], d.laws)
				err = d.takeHistoryAsExact(s.fitted)
			}
			if err != nil {
				floats.AddConst(math.NaN(), out.canonical[i])
				floats.AddConst(math.NaN(), out.empiricist[i])
				return
			}
			imply(out.canonical[i], d.laws)
			if stretch != 1 {
				widen(out.canonical[i], test.Implied)
				widen(out.empiricist[i], test.Implied)
				widen(out.historical[i], test.Historical)
			}
		}
	})
}

// judge turns the draws into p-values.
func (t *TestResult) judge(b battery, out draws) error {
	atBound := 0
	for i, historical := range out.historical {
		if out.atBound[i] {
			atBound++
		}
		if !check.IsFinite(floats.Sum(out.canonical[i]) + floats.Sum(out.empiricist[i])) {
			t.Failed++
		}
		if check.IsFinite(out.canonical[i][0]) {
			t.ImpliedDraws, t.HistoricalDraws = append(t.ImpliedDraws, out.canonical[i][0]), append(t.HistoricalDraws, historical[0])
		}
		// Each draw becomes its score less the sample's, which imposes the null.
		floats.Sub(out.canonical[i], t.Implied)
		floats.Sub(out.empiricist[i], historical)
		floats.Sub(out.empiricist[i], t.Scores)
	}
	failed, err := failures(t.Failed, t.Draws)
	if err != nil {
		return err
	}
	if t.Empiricist, err = b.infer(t.Scores, t.Implied, out.empiricist); err != nil {
		return err
	}
	// With the history held fixed, constant beliefs have no variance at all.
	if t.Canonical, err = b.infer(t.Scores, t.Implied, out.canonical); err != nil {
		t.Warnings = append(t.Warnings, "The canonical draws do not vary in every direction, so its quadratic test is left at a p-value of 1.")
	}
	t.PValue, t.Bonferroni = t.Empiricist.Mean.PValue, bonferroni(t.ImpliedDraws, t.HistoricalDraws)
	t.Warnings = append(t.Warnings, failed...)
	(*doubts)(&t.Warnings).add(atBound > t.Draws/20, "Risk aversion stopped at its bound in %d of %d draws.", atBound, t.Draws)
	return nil
}
