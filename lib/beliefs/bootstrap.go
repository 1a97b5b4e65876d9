package beliefs

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// TestOptions adjust [Result.Test]. The zero value makes 999 draws with a
// chosen block length.
type TestOptions struct {
	Draws int
	Seed  uint64
	// Block is the mean block length. Left at 0, it is the larger
	// [bootstrap.BlockLength] of growth and the return, or that of given beliefs
	// if larger still, and at most a third of the window.
	Block float64
	// Functions take the place of the defaults in the quadratic and sup
	// statistics. The sup compares scores as they stand, so scale them alike.
	Functions []Function
}

// maxMoments bounds draws × functions, and with it the memory asked for.
const maxMoments = 12_000_000

// Test tests that the beliefs are rational, by the stationary bootstrap.
func (r *Result) Test(ctx context.Context, opts TestOptions) (*TestResult, error) {
	s, err := r.scorer(opts)
	if err != nil {
		return nil, err
	}
	count := cmp.Or(opts.Draws, 999)
	if err := check.Count("Draws", count, max(19, 2*len(opts.Functions)), maxMoments/s.values.Rows); err != nil {
		return nil, err
	}
	test := &TestResult{
		System: r.System, Method: r.Method, BeliefsGiven: r.beliefsGiven(), Functions: s.class.names,
		Draws: count, Block: s.block, Seed: stream.Seed(opts.Seed), Warnings: slices.Clone(r.Warnings),
	}
	if err := s.scoreSample(test); err != nil {
		return nil, err
	}
	out, err := s.drawAll(ctx, count, test.Seed)
	if err != nil {
		return nil, err
	}
	if err := test.judge(s.class, out); err != nil {
		return nil, err
	}
	return test, nil
}

func (r *Result) scorer(opts TestOptions) (*scorer, error) {
	if r.N == 0 || r.N != len(r.History.Growth) || r.Window != len(r.Stationary) {
		return nil, check.BadInput("the Result does not match its data; make it with Fit and leave its fields alone")
	}
	block, err := r.blockLength(opts.Block)
	if err != nil {
		return nil, err
	}
	c := defaultClass()
	if len(opts.Functions) > 0 {
		if c, err = userClass(opts.Functions); err != nil {
			return nil, err
		}
	}
	return newScorer(r, c, block), nil
}

func (r *Result) blockLength(given float64) (block float64, err error) {
	shorter := float64(min(r.Window, r.N-r.Window))
	if given != 0 {
		if !(given >= 1 && given < shorter) {
			return 0, check.BadInput("Block is %v; it must be at least 1, and below the %v rows of the window or of the rows before it", given, shorter)
		}
		return given, nil
	}
	columns := [][]float64{r.History.Growth, r.History.Return}
	if r.beliefsGiven() {
		columns = append(columns, r.Belief)
	}
	for _, column := range columns {
		length, err := bootstrap.BlockLength(column, bootstrap.Stationary)
		if err != nil {
			return 0, err
		}
		block = max(block, length)
	}
	// A block as long as the window would only rotate it, and its mean would not vary.
	return min(block, shorter/3), nil
}

func (s *scorer) scoreSample(test *TestResult) error {
	test.Implied = make([]float64, s.values.Rows)
	s.newDrawer().imply(test.Implied, s.Stationary, s.Prefs) // it starts with the sample's own rows
	test.Historical = s.values.Apply(slices.Repeat([]float64{1 / float64(s.N)}, s.N))
	test.Scores = floats.SubTo(make([]float64, s.values.Rows), test.Implied, test.Historical)
	for i, score := range test.Scores {
		switch {
		case check.IsFinite(score):
		case s.dividesByGamma() && math.Abs(s.BeliefMean) > 1:
			return check.NotIdentified("the score of %s overflows, since system C divides by a risk aversion of %.3g; use system R or other preferences", s.class.names[i], s.Prefs.Gamma)
		default:
			return check.BadInput("the score of %s is %v; a test function must be finite, and not panic, on the data and within 8 standard deviations of every belief", s.class.names[i], score)
		}
	}
	return nil
}

func (s *scorer) drawAll(ctx context.Context, count int, seed uint64) (draws, error) {
	drawers := make([]*drawer, parallel.Workers(count))
	for w := range drawers {
		drawers[w] = s.newDrawer()
	}
	out := newDraws(count, s.values.Rows)
	return out, parallel.Counted(ctx, len(drawers), count, func(w, i int) error {
		drawers[w].draw(stream.New(seed, i), out, i)
		return nil
	})
}

// judge turns the draws into p-values.
func (t *TestResult) judge(c class, out draws) (err error) {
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
	if t.Failed > t.Draws/2 {
		return check.NotIdentified("%d of %d bootstrap draws failed or overflowed; use a longer Window or fewer InstrumentLags, or give Prefs", t.Failed, t.Draws)
	}
	if t.Empiricist, err = c.infer(t.Scores, t.Implied, out.empiricist); err != nil {
		return err
	}
	// With the history held fixed, constant beliefs have no variance at all.
	if t.Canonical, err = c.infer(t.Scores, t.Implied, out.canonical); err != nil {
		t.Warnings = append(t.Warnings, "The canonical draws do not vary in every direction, so its quadratic test is left at a p-value of 1.")
	}
	t.PValue, t.Bonferroni = t.Empiricist.Mean.PValue, bonferroni(t.ImpliedDraws, t.HistoricalDraws)
	if t.Failed > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%d of %d draws failed or overflowed. They count as larger than the sample's statistic, which raises the p-values.", t.Failed, t.Draws))
	}
	if atBound > t.Draws/20 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("Risk aversion stopped at its bound in %d of %d draws.", atBound, t.Draws))
	}
	return nil
}
