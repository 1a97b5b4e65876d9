package learning_test

import (
	"context"
	"math"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// With known parameters, realized means must equal the conditional means
// averaged over the chain's law at each date.
func TestSimulatedMomentsHaveTheirExactMeans(t *testing.T) {
	for _, timing := range []learning.Timing{learning.NewRegime, learning.OldRegime} {
		m := knownModel()
		m.Regimes.Timing, m.Regimes.StayGood = timing, 0.98
		e := solve(t, m)
		var premium, rate, risk, depressed float64
		for range 400 {
			for regime, chance := range []float64{1 - depressed, depressed} {
				now := e.At(learning.Regime(regime)).Annual()
				premium, rate, risk = premium+chance*now.LogPremium/400, rate+chance*now.RiskFree/400, risk+chance*now.PriceOfRisk/400
			}
			depressed = depressed*m.Regimes.StayDepressed + (1-depressed)*(1-m.Regimes.StayGood)
		}
		got := must(e.Simulator().Moments(t.Context(), learning.Simulation{Reps: 4000}))
		near(t, "premium", got.Premium.Value, premium, 3*got.Premium.StdErr)
		near(t, "rf", got.RiskFree.Value, rate, 3*got.RiskFree.StdErr)
		near(t, "price of risk", got.PriceOfRisk.Value, risk, 3*got.PriceOfRisk.StdErr)
	}
}

func TestSimulatedMomentsUnderLearning(t *testing.T) {
	for name, c := range map[string]struct {
		simulator *learning.Simulator
		want      [4]float64 // premium, volatility, Sharpe ratio, rf, from 20,000 other paths
	}{
		"transitions": {transitionEconomy().Simulator(), [4]float64{0.0564, 0.1791, 0.377, 0.0080}},
		"depression":  {depressionEconomy().Simulator(), [4]float64{0.0178, 0.1610, 0.184, 0.0280}},
	} {
		got := must(c.simulator.Moments(t.Context(), learning.Simulation{Reps: 4000}))
		for i, e := range []learning.Estimate{got.Premium, got.Volatility, got.Sharpe, got.RiskFree} {
			near(t, name, e.Value, c.want[i], 3.5*e.StdErr)
		}
	}
}

// A sample reads its prices from splines, and a path prices each quarter afresh.
func TestASampleHasTheMomentsOfItsPath(t *testing.T) {
	for _, timing := range []learning.Timing{learning.NewRegime, learning.OldRegime} {
		m := depressionModel(true, timing == learning.OldRegime)
		m.Regimes.Timing, m.Regimes.StayGood, m.Prefs.Beta = timing, 0.98, 0.98
		simulator := solve(t, m).Simulator()
		path, sample := must(simulator.Path(learning.Simulation{Seed: 3})), must(simulator.Sample(stream.New(3, 0), learning.Simulation{}))
		mean, stdDev := stat.MeanStdDev(path.ExcessReturns, nil)
		near(t, "premium", sample.Premium, 4*mean, 1e-6)
		near(t, "volatility", sample.Volatility, 2*stdDev, 1e-5)
		near(t, "rf", sample.RiskFree, stat.Mean(path.Annual(func(p learning.Prices) float64 { return p.RiskFree })[:400], nil), 1e-6)
		near(t, "price of risk", sample.PriceOfRisk, stat.Mean(path.Annual(func(p learning.Prices) float64 { return p.PriceOfRisk })[:400], nil), 1e-4)
	}
}

func TestMarketReturnsUnderLongRunRiskAreAsExpected(t *testing.T) {
	path := must(doubtEconomy().Simulator(learning.LongRunRisk).Path(learning.Simulation{Quarters: 20_000, Skip: 20_000}))
	var surprises []float64
	for date, excess := range path.ExcessReturns {
		surprises = append(surprises, (excess-path.Prices[date].LogPremium)/path.Prices[date].Volatility)
	}
	mean, stdDev := stat.MeanStdDev(surprises, nil)
	near(t, "mean", mean, 0, 3/math.Sqrt(20_000))
	near(t, "standard deviation", stdDev, 1, 3/math.Sqrt(40_000))
}

func TestStandardErrorsMatchTheSpreadOverSeeds(t *testing.T) {
	simulator := solve(t, knownModel()).Simulator()
	var ratios, errs []float64
	for seed := range uint64(400) {
		sharpe := must(simulator.Moments(t.Context(), learning.Simulation{Reps: 200, Quarters: 100, Seed: seed + 1})).Sharpe
		ratios, errs = append(ratios, sharpe.Value), append(errs, sharpe.StdErr)
	}
	nearRel(t, "Sharpe ratio's error", stat.Mean(errs, nil), stat.StdDev(ratios, nil), 0.15)
}

// small returns one cheaply solved economy of each kind.
func small(ctx context.Context) (*learning.MeanEconomy, *learning.VarianceEconomy, *learning.TransitionEconomy, *learning.DepressionEconomy, *learning.ModelEconomy) {
	mean, both, moves, deep, doubt := meanModel(2), varianceModel(1), transitionModel(), depressionModel(true, true), doubtModel()
	both.Prefs.Beta = 0.97
	mean.Grid, both.Grid, moves.Grid, deep.Grid, doubt.Grid = short, rough, short, rough, rough
	return must(mean.Solve(ctx)), must(both.Solve(ctx)), must(moves.Solve(ctx)), must(deep.Solve(ctx)), must(doubt.Solve(ctx))
}

func TestCoresChangeNoDigit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	run := func(cores int) (results []*learning.Moments) {
		runtime.GOMAXPROCS(cores)
		mean, both, moves, deep, doubt := small(t.Context())
		truth := learning.Growth{Mean: mu, Sigma: sigma}
		for _, s := range []*learning.Simulator{mean.Simulator(truth), both.Simulator(truth), moves.Simulator(), deep.Simulator(), doubt.Simulator(learning.IID)} {
			results = append(results, must(s.Moments(t.Context(), learning.Simulation{Reps: 40, Quarters: 40})))
		}
		return results
	}
	if diff := cmp.Diff(run(1), run(3)); diff != "" {
		t.Error(diff)
	}
}

type shown interface {
	Summary() report.Table
	Figure() report.Figure
}

func survives[T shown](t *testing.T, value T) {
	t.Helper()
	for way, copied := range testkit.RoundTrips(t, value) {
		if diff := cmp.Diff(value.Summary().String(), copied.Summary().String()) + cmp.Diff(value.Figure(), copied.Figure()); diff != "" {
			t.Errorf("%T through %s: %s", value, way, diff)
		}
	}
}

func TestResultsSurviveEncodingAndReportProgress(t *testing.T) {
	finished := 0
	mean, both, moves, deep, doubt := small(progress.With(t.Context(), func(done, total int) {
		if done == total {
			finished++
		}
	}))
	if finished != 5 {
		t.Errorf("%d of 5 solves reported that they had finished", finished)
	}
	survives(t, mean)
	survives(t, both)
	survives(t, moves)
	survives(t, deep)
	survives(t, doubt)
	survives(t, solve(t, unitModel(0.025)))
	survives(t, solve(t, continuousModel()))
	survives(t, must(deep.Simulator().Path(learning.Simulation{Quarters: 40})))
	known := solve(t, knownModel())
	for way, copied := range testkit.RoundTrips(t, known) {
		samePrices(t, way, copied.At(depression), known.At(depression), 0)
	}
}

func TestASolveStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	_, err := meanModel(2).Solve(progress.With(ctx, func(int, int) { reports++; cancel() }))
	testkit.Fails(t, err, context.Canceled)
	if reports != 1 {
		t.Errorf("the solve went on for %d steps", reports)
	}
}
