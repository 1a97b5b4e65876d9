package bootstrap_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

func mean(columns [][]float64) ([]float64, error) {
	return []float64{stat.Mean(columns[0], nil)}, nil
}

func stdErrOfMean(columns [][]float64) ([]float64, error) {
	return []float64{stat.StdDev(columns[0], nil) / math.Sqrt(float64(len(columns[0])))}, nil
}

func fixture(t testing.TB) map[string][]float64 {
	return testkit.Columns(t, "../regress/testdata/sample.csv")
}

func checkBlock(t *testing.T, x []float64, want float64) {
	t.Helper()
	got, err := bootstrap.BlockLength(x, bootstrap.Stationary)
	testkit.NoError(t, err)
	testkit.NearRel(t, "BlockLength", got, want, 1e-6)
}

func TestBlockLength(t *testing.T) {
	data := fixture(t) // the values are from an independent NumPy computation
	checkBlock(t, data["r"], 2.980091917)
	checkBlock(t, data["x1"], 11.02960585)
	checkBlock(t, floats.ScaleTo(data["x2"], 1e300, data["x2"]), 4.426248108)
	checkBlock(t, make([]float64, 20), 1)
	circular, err := bootstrap.BlockLength(data["x1"], bootstrap.Circular)
	testkit.NoError(t, err)
	testkit.NearRel(t, "circular", circular, 11.02960585*math.Cbrt(1.5), 1e-6)
}

func TestBlockLengthMatchesArch(t *testing.T) {
	stocks := testkit.Columns(t, testkit.Shared(t, "methods/fixtures/hac_stocks.csv"))
	hall := testkit.Columns(t, testkit.Shared(t, "methods/fixtures/gmm_hall.csv"))
	checkBlock(t, stocks["returns"], 2.581707) // Python's arch, optimal_block_length
	checkBlock(t, stocks["dividend"], 50.78847)
	checkBlock(t, sample.Logs(hall["consrat"]), 2.422693)
}

// The bootstrap variance of a mean is a weighted sum of circular
// autocovariances (Politis and Romano 1994, lemma 1).
func TestVarianceOfTheMeanIsExact(t *testing.T) {
	x := fixture(t)["x1"]
	n, centre := len(x), stat.Mean(x, nil)
	for _, c := range []struct {
		opts   bootstrap.Options
		weight func(lag float64) float64
	}{
		{bootstrap.Options{Method: bootstrap.IID}, func(float64) float64 { return 0 }},
		{bootstrap.Options{Method: bootstrap.Circular, Block: 8}, func(lag float64) float64 { return max(1-lag/8, 0) }},
		{bootstrap.Options{Block: 8}, func(lag float64) float64 { return (1 - lag/float64(n)) * math.Pow(1-1.0/8, lag) }},
	} {
		var variance float64
		for lag := range n {
			weight := 2 * c.weight(float64(lag))
			if lag == 0 {
				weight = 1
			}
			for i, v := range x {
				variance += weight * (v - centre) * (x[(i+lag)%n] - centre) / float64(n*n)
			}
		}
		c.opts.Draws = 20000 // which gives a standard error to 0.5%
		result, err := bootstrap.Run(t.Context(), [][]float64{x}, mean, c.opts)
		testkit.NoError(t, err)
		testkit.NearRel(t, result.Method.String(), result.StdErr[0], math.Sqrt(variance), 0.02)
		testkit.Near(t, "Bias", result.Bias[0], 0, 0.03*result.StdErr[0])
	}
}

// The values are from R's boot 1.3: boot.ci on 200,000 draws of the mean and its
// variance, for the squares of the first 30 rows of r.
func TestIntervalsMatchR(t *testing.T) {
	x := fixture(t)["r"][:30]
	floats.Mul(x, x)
	opts := bootstrap.Options{Method: bootstrap.IID, Draws: 50000, StdErr: stdErrOfMean}
	result, err := bootstrap.Run(t.Context(), [][]float64{x}, mean, opts)
	testkit.NoError(t, err)
	for interval, want := range map[bootstrap.Interval][2]float64{
		bootstrap.Percentile:  {1.061, 2.296},
		bootstrap.Basic:       {0.983, 2.218},
		bootstrap.Studentized: {1.082, 2.494},
	} {
		lower, upper, err := result.Limits(interval, 0.95)
		testkit.NoError(t, err)
		testkit.Near(t, interval.String()+" lower", lower[0], want[0], 0.015*(want[1]-want[0]))
		testkit.Near(t, interval.String()+" upper", upper[0], want[1], 0.015*(want[1]-want[0]))
	}
	opts.StdErr, opts.Interval, opts.Draws = nil, bootstrap.Studentized, 5000
	nested, err := bootstrap.Run(t.Context(), [][]float64{x}, mean, opts)
	testkit.NoError(t, err)
	lower, upper, err := result.Limits(bootstrap.Studentized, 0.95)
	testkit.NoError(t, err)
	testkit.Near(t, "nested lower", nested.Lower[0], lower[0], 0.06*(upper[0]-lower[0]))
	testkit.Near(t, "nested upper", nested.Upper[0], upper[0], 0.06*(upper[0]-lower[0]))
}

func TestRowsStayWholeAndDataUntouched(t *testing.T) {
	x := fixture(t)["r"]
	columns := [][]float64{slices.Clone(x), slices.Clone(x)}
	result, err := bootstrap.Run(t.Context(), columns, func(c [][]float64) ([]float64, error) {
		gap := floats.Distance(c[0], c[1], 1)
		slices.Sort(c[0])
		c[1] = nil
		return []float64{gap}, nil
	}, bootstrap.Options{})
	testkit.NoError(t, err)
	if slices.Max(result.Draws[0]) != 0 || result.Failed != 0 || !slices.Equal(columns[0], x) {
		t.Errorf("largest gap %v, %d failed, or the data changed", slices.Max(result.Draws[0]), result.Failed)
	}
}

func TestCoresChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	run := func(cores int, seed uint64) *bootstrap.Result {
		runtime.GOMAXPROCS(cores)
		opts := bootstrap.Options{Draws: 199, Seed: seed, Interval: bootstrap.Studentized}
		result, err := bootstrap.Run(t.Context(), [][]float64{fixture(t)["x1"]}, mean, opts)
		testkit.NoError(t, err)
		return result
	}
	want := run(1, 0)
	for format, got := range testkit.RoundTrips(t, run(5, 0)) {
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
	if run(1, 2).StdErr[0] == want.StdErr[0] {
		t.Error("another seed gave the same draws")
	}
}

func TestFailedDrawsAreCounted(t *testing.T) {
	x := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	result, err := bootstrap.Run(t.Context(), [][]float64{x}, func(c [][]float64) ([]float64, error) {
		switch c[0][0] {
		case 1:
			return nil, errors.New("refused")
		case 2:
			return []float64{math.NaN()}, nil
		case 3:
			panic("broken")
		case 4:
			return []float64{1, 2}, nil
		}
		return mean(c)
	}, bootstrap.Options{Method: bootstrap.IID})
	testkit.NoError(t, err)
	testkit.Near(t, "Failed", float64(result.Failed), 400, 60)
	if result.Failed+len(result.Draws[0]) != 999 || !strings.Contains(result.Summary().Warnings[0], "of 999 draws failed") {
		t.Errorf("%d failed, %d kept, warnings %q", result.Failed, len(result.Draws[0]), result.Warnings)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	x := [][]float64{fixture(t)["r"]}
	for phrase, opts := range map[string]bootstrap.Options{
		"Draws is -1":   {Draws: -1},
		"Draws is":      {Draws: math.MaxInt},
		"Block is NaN":  {Block: math.NaN()},
		"Block is 240":  {Block: 240},
		"whole number":  {Block: 2.5, Method: bootstrap.Circular},
		"single rows":   {Block: 2, Method: bootstrap.IID},
		"Method is 7":   {Method: 7},
		"Interval is 7": {Interval: 7},
		"level":         {Level: 95},
		"Names":         {Names: []string{"a", "b"}},
	} {
		_, err := bootstrap.Run(t.Context(), x, mean, opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	for phrase, columns := range map[string][][]float64{
		"empty": nil, "too short": {{}}, "align": {{1, 2}, {1, 2, 3}}, "[1] is NaN": {{1, math.NaN()}}, "set Block": {{1, 2, 3}},
	} {
		_, err := bootstrap.Run(t.Context(), columns, mean, bootstrap.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := bootstrap.Run(t.Context(), x, nil, bootstrap.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "nil")
	_, err = bootstrap.Run(t.Context(), x, func(c [][]float64) ([]float64, error) { return c[1], nil }, bootstrap.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "data themselves", "panicked")
}

func TestRunCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = progress.With(ctx, func(_, _ int) { cancel() })
	_, err := bootstrap.Run(ctx, [][]float64{fixture(t)["r"]}, mean, bootstrap.Options{})
	testkit.Fails(t, err, context.Canceled)
}

func ExampleRun() {
	rng, returns := process.Seeded(1), make([]float64, 400)
	for t := range returns {
		returns[t] = 0.01 + 0.04*rng.NormFloat64()
	}
	sharpe := func(columns [][]float64) ([]float64, error) {
		mean, sd := stat.MeanStdDev(columns[0], nil)
		return []float64{mean / sd}, nil
	}
	result, err := bootstrap.Run(context.Background(), [][]float64{returns}, sharpe, bootstrap.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("standard error %.2f, covers 0.25: %v\n", result.StdErr[0], result.Lower[0] < 0.25 && 0.25 < result.Upper[0])
	// Output: standard error 0.05, covers 0.25: true
}
