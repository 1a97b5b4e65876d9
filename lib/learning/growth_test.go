package learning_test

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// growthPrior is section 6.1's, worth the given number of quarters.
func growthPrior(g learning.Growth, quarters float64, variance bool) (p learning.GrowthPrior) {
	reach, v := 4*g.Sigma/math.Sqrt(quarters), g.Sigma*g.Sigma
	p.Mean = learning.Normal{Mean: g.Mean, A: 1 / quarters, Lo: g.Mean - reach, Hi: g.Mean + reach}
	if variance {
		p.Variance = learning.InverseGamma{Mean: v, DF: quarters, Lo: 1e-6, Hi: 9 * v}
	}
	return p
}

func growthModel(timing learning.Timing, variances bool) learning.UnknownGrowth {
	r := regimes(timing)
	return learning.UnknownGrowth{
		Prefs: prefs(3.9, 2), Regimes: r, Dividend: learning.Dividend{Leverage: 2.5, Sigma: 0.0511}, Grid: short,
		Good: growthPrior(r.Good, 384, variances), Depression: growthPrior(r.Depression, 16, variances),
	}
}

func unbiased(g learning.Growth, quarters int) learning.Posterior {
	return learning.Posterior{Quarters: quarters, Mean: g.Mean, Variance: g.Sigma * g.Sigma}
}

var (
	bothRegimes  = []learning.Regime{learning.Good, learning.Depression}
	meansEconomy = shared(growthModel(learning.OldRegime, false))
)

func TestGrowthInOneRegimeIsUnknownDepression(t *testing.T) {
	for _, timing := range []learning.Timing{learning.OldRegime, learning.NewRegime} {
		m := growthModel(timing, false)
		if timing == learning.OldRegime {
			m.Good = growthPrior(m.Regimes.Good, 384, true)
		} else {
			m.Depression = learning.GrowthPrior{Variance: growthPrior(m.Regimes.Depression, 16, true).Variance}
		}
		r, depression, good := m.Regimes, m, m
		depression.Good, good.Depression = learning.GrowthPrior{}, learning.GrowthPrior{}
		// The good regime's limit is that economy with the regimes' names exchanged.
		exchanged := learning.Regimes{Good: r.Depression, Depression: r.Good, StayGood: r.StayDepressed, StayDepressed: r.StayGood, Timing: timing}
		deep, high := solve(t, depression), solve(t, good)
		wantDeep := solve(t, learning.UnknownDepression{Prefs: m.Prefs, Regimes: r, Dividend: m.Dividend, Mean: m.Depression.Mean, Variance: m.Depression.Variance, Grid: m.Grid})
		wantHigh := solve(t, learning.UnknownDepression{Prefs: m.Prefs, Regimes: exchanged, Dividend: m.Dividend, Mean: m.Good.Mean, Variance: m.Good.Variance, Grid: m.Grid})
		for _, regime := range bothRegimes {
			for _, seen := range []int{0, 21, 40} {
				d, g := unbiased(r.Depression, seen), unbiased(r.Good, seen)
				d.Mean, d.Variance, g.Mean = d.Mean-0.002, 1.2*d.Variance, g.Mean+0.0003
				sameRatios(t, deep.At(regime, unbiased(r.Good, 0), d), wantDeep.At(regime, seen, d.Mean, d.Variance))
				sameRatios(t, high.At(regime, g, unbiased(r.Depression, 0)), wantHigh.At(1-regime, seen, g.Mean, g.Variance))
			}
		}
	}
}

func sameRatios(t *testing.T, got, want learning.Prices) {
	t.Helper()
	nearRel(t, "PC", got.WealthConsumption, want.WealthConsumption, 1e-3)
	nearRel(t, "PD", got.PriceDividend, want.PriceDividend, 1e-3)
	near(t, "rf", got.RiskFree, want.RiskFree, 1e-4)
	near(t, "premium", got.Premium, want.Premium, 3e-4)
}

// posteriorNodes is a plain product rule over the normal-inverse-gamma posterior in its box.
func posteriorNodes(prior learning.GrowthPrior, b learning.Posterior) (nodes []learning.Growth, weights []float64) {
	n, df := 1/prior.Mean.A+float64(b.Quarters), prior.Variance.DF+float64(b.Quarters)
	rule := func(size int, lo, hi float64) (x, w []float64) {
		x, w = make([]float64, size), make([]float64, size)
		quad.Legendre{}.FixedLocations(x, w, lo, hi)
		return x, w
	}
	reach, total := 6*math.Sqrt(2/df), 0.0
	logs, outer := rule(12, math.Log(b.Variance)-reach, min(math.Log(b.Variance)+reach, math.Log(prior.Variance.Hi)))
	for i, u := range logs {
		v := math.Exp(u)
		means, inner := rule(14, max(prior.Mean.Lo, b.Mean-5*math.Sqrt(v/n)), min(prior.Mean.Hi, b.Mean+5*math.Sqrt(v/n)))
		for j, m := range means {
			w := outer[i] * inner[j] * math.Exp(-(df+1)/2*(u-math.Log(b.Variance))-((df-2)*b.Variance+n*(m-b.Mean)*(m-b.Mean))/(2*v)+df/2)
			nodes, weights, total = append(nodes, learning.Growth{Mean: m, Sigma: math.Sqrt(v)}), append(weights, w), total+w
		}
	}
	for i := range weights {
		weights[i] /= total
	}
	return nodes, weights
}

// Under power utility a price is the posterior mean of the prices with known parameters.
func TestGrowthWithPowerUtilityAveragesKnownPrices(t *testing.T) {
	m := growthModel(learning.NewRegime, true)
	m.Prefs, m.Dividend, m.Grid = utility.EpsteinZin{Beta: 0.95, Gamma: 4, Psi: 0.25}, learning.Dividend{}, learning.Grid{Horizon: 20, Fineness: 0.5}
	m.Regimes.StayGood, m.Regimes.StayDepressed = 0.9, 0.7
	m.Good, m.Depression = growthPrior(m.Regimes.Good, 200, true), growthPrior(m.Regimes.Depression, 200, true)
	e := solve(t, m)
	good, depression := learning.Posterior{Quarters: 11, Mean: 0.005, Variance: 1.1e-4}, learning.Posterior{Quarters: 3, Mean: -0.012, Variance: 2e-4}
	goods, goodWeights := posteriorNodes(m.Good, good)
	depressions, depressionWeights := posteriorNodes(m.Depression, depression)
	known, want := learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes}, 0.0
	for i := range goods {
		for j := range depressions {
			known.Regimes.Good, known.Regimes.Depression = goods[i], depressions[j]
			want += goodWeights[i] * depressionWeights[j] * solve(t, known).At(learning.Good).WealthConsumption
		}
	}
	got := e.At(learning.Good, good, depression)
	// The grid is the coarsest, to save time. The economy must know its error.
	tolerance := min(must(e.Accuracy(t.Context())).AtLikelyBeliefs, 3e-3)
	nearRel(t, "PC", got.WealthConsumption, want, tolerance)
	nearRel(t, "PD", got.PriceDividend, want, tolerance)
}

// At ψ = 1 without bounds, v = b·m₁ + f(m₂ - m₁), so a plain recursion over both counts needs one grid.
func TestGrowthAtUnitElasticity(t *testing.T) {
	const beta, gamma, count, depth, side, cell = 0.9, 10.0, 8.0, 110, 20, 0.003
	m := growthModel(learning.NewRegime, false)
	m.Prefs, m.Dividend, m.Grid = utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: 1}, learning.Dividend{}, learning.Grid{Horizon: 20}
	m.Regimes.StayGood, m.Regimes.StayDepressed = 0.8, 0.6
	r := m.Regimes
	wide := func(g learning.Growth) learning.GrowthPrior {
		return learning.GrowthPrior{Mean: learning.Normal{Mean: g.Mean, A: 1 / count, Lo: g.Mean - 2.5*g.Sigma, Hi: g.Mean + 2.5*g.Sigma}}
	}
	m.Good, m.Depression = wide(r.Good), wide(r.Depression)

	type line [2*side + 1]float64
	read := func(f *line, x float64) float64 { // by a parabola through the nearest three
		i := min(max(int(math.Round(x)), 1), 2*side-1)
		u := x - float64(i)
		return f[i] + u*(f[i+1]-f[i-1])/2 + u*u*(f[i+1]-2*f[i]+f[i-1])/2
	}
	z, w := []float64{-2.856970013872806, -1.355626179974266, 0, 1.355626179974266, 2.856970013872806},
		[]float64{0.011257411327721, 0.222075922005613, 8.0 / 15, 0.222075922005613, 0.011257411327721}
	f, b := make([][depth + 1][2]line, depth+1), beta/(1-beta)
	for i := depth - 1; i >= 0; i-- {
		for j := depth - 1 - i; j >= 0; j-- {
			for k := range 2*side + 1 {
				var good, bad float64
				n1, n2, gap := count+float64(i), count+float64(j), r.Depression.Mean-r.Good.Mean+cell*float64(k-side)
				for q := range z {
					y1, y2 := r.Good.Sigma*math.Sqrt(1+1/n1)*z[q], r.Depression.Sigma*math.Sqrt(1+1/n2)*z[q]
					good += w[q] * math.Exp((1-gamma)*(y1+b*y1/(n1+1)+read(&f[i+1][j][0], float64(k)-y1/(n1+1)/cell)))
					bad += w[q] * math.Exp((1-gamma)*(gap+y2+read(&f[i][j+1][1], float64(k)+y2/(n2+1)/cell)))
				}
				f[i][j][0][k] = beta / (1 - gamma) * math.Log(r.StayGood*good+(1-r.StayGood)*bad)
				f[i][j][1][k] = beta / (1 - gamma) * math.Log((1-r.StayDepressed)*good+r.StayDepressed*bad)
			}
		}
	}
	e := solve(t, m)
	for _, regime := range bothRegimes {
		for _, seen := range [][2]int{{0, 0}, {13, 4}} {
			got := e.At(regime, unbiased(r.Good, seen[0]), unbiased(r.Depression, seen[1]))
			near(t, "value", got.Value, b*r.Good.Mean+f[seen[0]][seen[1]][regime][side], 3e-5)
			nearRel(t, "PD", got.PriceDividend, b, 1e-4)
		}
	}
}

func TestGrowthInARegimeThatNeverEndsIsTheClosedForm(t *testing.T) {
	unit := unitModel(1.0 / 400)
	m := growthModel(learning.OldRegime, false)
	m.Prefs, m.Dividend = unit.Prefs, learning.Dividend{}
	m.Regimes.Good, m.Regimes.StayGood, m.Regimes.StayDepressed = learning.Growth{Mean: mu, Sigma: unit.Sigma}, 1-1e-12, 0.5
	m.Good.Mean, m.Depression = learning.Normal{Mean: mu, A: unit.Prior.A, Lo: mu - 0.005, Hi: mu + 0.005}, growthPrior(m.Regimes.Depression, 400, false)
	got := solve(t, m).At(learning.Good, unbiased(m.Regimes.Good, 30), unbiased(m.Regimes.Depression, 0))
	samePrices(t, "", got, solve(t, unit).At(30, mu), 1e-3)
}

func TestGrowthPathsPriceAsAtDoes(t *testing.T) {
	e := meansEconomy()
	path := must(e.Follow([]float64{0.01, 0.002, -0.02, -0.01, 0.007}, []learning.Regime{0, 1, 1, 0, 0}))
	// Under the old regime's timing, the third and fourth quarters are the depression's.
	good := learning.Posterior{Quarters: 3, Mean: (384*0.0054 + 0.019) / 387, Variance: 0.0098 * 0.0098}
	depression := learning.Posterior{Quarters: 2, Mean: (16*depressionMean - 0.03) / 18, Variance: depressionVariance}
	samePrices(t, "", path.Prices[5], e.At(learning.Good, good, depression), 1e-9)
	near(t, "belief", path.Beliefs[2].Values[5], depression.Mean, 1e-15)
	if late := e.At(learning.Good, unbiased(e.Model.Regimes.Good, 1e6), depression); !late.Outside || math.IsNaN(late.Premium) || len(e.Warnings) > 0 {
		t.Errorf("beyond the horizon: %+v", late)
	}
}

func TestGrowthIsTheSameOnAnyCores(t *testing.T) {
	m := growthModel(learning.OldRegime, false)
	m.Grid, m.Good, m.Depression = learning.Grid{Horizon: 20, Fineness: 0.5}, growthPrior(m.Regimes.Good, 384, true), growthPrior(m.Regimes.Depression, 400, false)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := solve(t, m)
	runtime.GOMAXPROCS(3)
	if fmt.Sprint(one.Tables) != fmt.Sprint(solve(t, m).Tables) {
		t.Error("the number of cores changed the tables")
	}
}

func TestGrowthRefusesAndWarns(t *testing.T) {
	refuses := func(want error, text string, change func(*learning.UnknownGrowth)) {
		t.Helper()
		m := growthModel(learning.OldRegime, true)
		change(&m)
		_, err := m.Solve(context.Background())
		testkit.Fails(t, err, want, text)
	}
	refuses(fault.ErrNoFinitePrice, "Good.Mean.Hi", func(m *learning.UnknownGrowth) { m.Good.Mean.Hi = 0.02 })
	refuses(fault.ErrNoFinitePrice, "Good.Mean.Lo", func(m *learning.UnknownGrowth) { m.Good.Mean.Lo, m.Good.Mean.Hi = 0, 0 })
	refuses(fault.ErrBadInput, "Depression.Variance.DF", func(m *learning.UnknownGrowth) { m.Depression.Variance.DF = 1 })
	refuses(fault.ErrBadInput, "nodes", func(m *learning.UnknownGrowth) { m.Grid.Fineness = 3 })

	m := growthModel(learning.OldRegime, true)
	m.Good, m.Grid = learning.GrowthPrior{}, rough
	if warnings := solve(t, m).Summary().Warnings; !strings.Contains(fmt.Sprint(warnings), "coarse") {
		t.Errorf("a coarse grid gave the warnings %q", warnings)
	}
}

func TestGrowthSurvivesEncoding(t *testing.T) {
	m := growthModel(learning.OldRegime, false)
	m.Grid = learning.Grid{Horizon: 10, Fineness: 0.5}
	survives(t, solve(t, m))
}
