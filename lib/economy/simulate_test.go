package economy_test

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func everyKind() []economy.Model {
	return []economy.Model{economy.BansalYaron(), logLinear(economy.BansalYaron()), economy.CampbellCochrane(), coarseHabit(false), economy.MehraPrescott(), economy.Barro()}
}

func drawn(t *testing.T, e *economy.Economy, sim economy.Simulation) *economy.Path {
	t.Helper()
	path, err := e.Path(sim)
	testkit.NoError(t, err)
	return path
}

func TestAPathHoldsThePricesOfItsStates(t *testing.T) {
	for _, m := range append(everyKind(), economy.BansalKikuYaron()) {
		e := solved(t, m)
		path := drawn(t, e, economy.Simulation{Years: 30})
		for row := range len(path.Growth) - 1 {
			var state []float64
			for _, column := range path.States {
				state = append(state, column[row])
			}
			if p := e.At(state...); !p.Outside {
				testkit.NearRel(t, e.Name+" PD", path.PriceDividend[row], p.PriceDividend, 1e-4)
				testkit.Near(t, e.Name+" rf", path.RiskFree[row+1], p.RiskFree, 1e-6)
			}
			testkit.Near(t, e.Name+" return", path.Return[row+1], path.Dividends[row+1]+math.Log((1+path.PriceDividend[row+1])/path.PriceDividend[row]), 1e-12)
		}
	}
}

func TestTheVarianceFloorBindsAsItShould(t *testing.T) {
	m := economy.BansalKikuYaron()
	variance := drawn(t, solved(t, m), economy.Simulation{Years: 200_000}).States[1]
	// From the peer. The allowances are about three standard errors of a path this persistent.
	testkit.Near(t, "share at the floor", float64(floats.Count(func(s float64) bool { return s == 0 }, variance))/float64(len(variance)), 0.011, 0.0015)
	testkit.Near(t, "mean variance", stat.Mean(variance, nil)/(m.Sigma*m.Sigma), 1.43, 0.07)
}

// Summing a random walk over n periods gives its differences an autocorrelation of
// (n²-1)/(2(2n²+1)), as Working showed, and (2n²+1)/(3n²) of their variance.
func TestTimeAggregationHasAClosedForm(t *testing.T) {
	m := consumptionHabit()
	s := simulated(t, solved(t, m), economy.Simulation{Years: 2000, Reps: 100}).Pooled
	testkit.Near(t, "autocorrelation", s.GrowthAutocorr, 143.0/578, 0.007)
	testkit.NearRel(t, "s.d.", s.GrowthStdDev, 0.015*math.Sqrt(289.0/432), 0.006)
}

func TestMomentsOfAnAnnualPathAreThoseObserved(t *testing.T) {
	e, sim := solved(t, economy.MehraPrescott()), economy.Simulation{Years: 60, Reps: 1, Seed: 7}
	path := drawn(t, e, sim)
	gross := func(x []float64) []float64 { return series.New("", series.Year(1), x).Map(math.Exp).Values }
	data, err := economy.Observed(gross(path.Growth), gross(path.Dividends), gross(path.Return), gross(path.RiskFree), path.PriceDividend)
	testkit.NoError(t, err)
	want := asPrinted(simulated(t, e, sim).Median)
	for i, got := range asPrinted(data.Median) {
		testkit.Near(t, momentNames[i], got, want[i], 1e-9)
	}
}

func TestPercentilesHoldNineSamplesInTen(t *testing.T) {
	m := consumptionHabit()
	moments := simulated(t, solved(t, m), economy.Simulation{Years: 100, Reps: 2000})
	testkit.NearRel(t, "range of mean growth", moments.High.Growth-moments.Low.Growth, 2*1.645*0.015/10, 0.06)
}

func TestCoresChangeNoDigit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, m := range everyKind() {
		on := func(cores int, seed uint64) *economy.Moments {
			runtime.GOMAXPROCS(cores)
			return simulated(t, solved(t, m), economy.Simulation{Years: 10, Reps: 50, Seed: seed})
		}
		if one := on(1, 0); !reflect.DeepEqual(one, on(5, 0)) || reflect.DeepEqual(one, on(1, 2)) {
			t.Errorf("%s depends on the cores, or not on the seed", one.Name)
		}
	}
}

func requireRoundTrip[T any](t *testing.T, value T, read func(T) any) {
	t.Helper()
	for format, back := range testkit.RoundTrips(t, value) {
		if !reflect.DeepEqual(read(back), read(value)) {
			t.Errorf("%T changes in %s", value, format)
		}
	}
}

func TestResultsSurviveEncoding(t *testing.T) {
	sim := economy.Simulation{Years: 5, Reps: 3}
	for _, m := range everyKind() {
		e := solved(t, m)
		requireRoundTrip(t, e, func(e *economy.Economy) any {
			return []any{e.Summary(), e.Figure(), measured(t, e), simulated(t, e, sim)}
		})
		requireRoundTrip(t, e.At(), func(p economy.Prices) any { return p })
		requireRoundTrip(t, e.At(math.NaN()), func(p economy.Prices) any { return p.Summary().String() })
		requireRoundTrip(t, measured(t, e), func(a *economy.Accuracy) any { return a })
		requireRoundTrip(t, drawn(t, e, sim), func(p *economy.Path) any { return p })
		requireRoundTrip(t, simulated(t, e, sim), func(m *economy.Moments) any { return m })
	}
}

func TestCompare(t *testing.T) {
	data, chain := usMoments(t), solved(t, economy.MehraPrescott())
	table, err := economy.CompareModels(t.Context(), data, economy.MehraPrescott(), economy.MehraPrescott())
	testkit.NoError(t, err)
	if want := []string{"", data.Name, "Mehra-Prescott", "Mehra-Prescott (2)"}; !slices.Equal(table.Columns, want) || len(table.Warnings) > 0 {
		t.Errorf("the columns are %q, and the warnings %q", table.Columns, table.Warnings)
	}
	testkit.Near(t, "excess return", table.Rows[8][2].Value, 100*simulated(t, chain, economy.Simulation{}).Median.Excess, 1e-12)
	requireWarning(t, economy.Compare(data, nil, simulated(t, chain, economy.Simulation{Years: 40, Reps: 9})).Warnings, "Argument 1", "differ in length", "Reps = 9")
	_, err = economy.CompareModels(t.Context(), data, economy.Barro(), economy.Habit{})
	testkit.Fails(t, err, fault.ErrBadInput, "models[1]", "PerYear")
}
