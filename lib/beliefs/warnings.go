package beliefs

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
)

// doubts collects warnings.
type doubts []string

func (d *doubts) add(when bool, format string, args ...any) {
	if when {
		*d = append(*d, fmt.Sprintf(format, args...))
	}
}

func (r *Result) warn(agent *investor) {
	add := (*doubts)(&r.Warnings).add
	gamma := r.Prefs.Gamma
	add(r.Method != Given && math.Abs(gamma) >= euler.DefaultMaxGamma, "Risk aversion stopped at its bound, %g; these rows do not identify it.", gamma)
	add(gamma < 0, "Risk aversion is estimated below zero, which would be a love of risk.")
	add(r.dividesByGamma() && math.Abs(gamma) < 1.96*r.GammaStdErr,
		"The 95%% interval for risk aversion covers zero, and system C divides by it. Neither the size nor the sign of the sentiments is known, and a test that does not reject is no evidence of rationality.")
	add(r.dividesByGamma() && r.Method == Bill,
		"Sentiments about consumption would also move the bill's price, so preferences fitted to it absorb them. For system C, give Prefs.")
	add(r.System == SystemC && agent.assets > 1,
		"One sentiment about growth cannot price %d assets. Theirs differ from the mean, which is used, by %.2g (root mean square). SystemCR prices them all.",
		agent.assets, math.Sqrt(agent.disagreement/float64(agent.assets*r.Window)))
	forecast := r.N
	if r.Learning != WholeSample {
		forecast = r.Window
	}
	add(r.Repaired > forecast/10, "The fitted variance was too small or negative in %d of %d rows and was repaired. Consider ConstantVariance.", r.Repaired, forecast)
	far := math.Abs(r.BeliefMean-r.HistoricalMean) > stat.StdDev(r.History.variables(r.System)[0], nil)
	add(r.Model.hasEuler() && far,
		"The believed mean is over a standard deviation of the data from theirs. Check that Model.Euler reads Growth and Return as gross rates, not logs.")
	add(r.beliefsGiven() && far,
		"The given beliefs are over a standard deviation of the data from their mean. Check that they are real log rates per period, not annual ones.")
	add(r.beliefsGiven() && r.Horizon > 1 && math.Abs(r.BeliefMean*float64(r.Horizon)-r.HistoricalMean) < math.Abs(r.BeliefMean-r.HistoricalMean),
		"The given beliefs look like rates per period. With a Horizon they must be sums over its %d periods.", r.Horizon)
	add(slices.ContainsFunc(r.Variables, r.persistent),
		"The beliefs are very persistent, so one window says little about their long-run mean and the tests may reject too often.")
	add(slices.ContainsFunc(agent.measures, func(m *measure) bool { return m.lopsided(r.Horizon) }),
		"The data are skewed, so least deviations learn medians that differ from the means. The sentiments take up the difference.")
	add(r.slowBill(),
		"The bill's real rate moves slowly beside the window, and beliefs about growth follow it, so the tests may reject too often. Use a longer Window.")
	add(agent.floored > 0,
		"In %d of the window's %d rows no variance is low enough to satisfy the Euler equation. It is left at a floor there, which overstates believed volatility and distorts the tests.", agent.floored, r.Window)
	noise := r.varianceNoise()
	add(r.AboutVariance && r.Method != Automatic && noise > 0.5,
		"Sentiments about volatility are barely identified: the sampling error of the forecast mean alone moves them by about %.0f%% of the variance. Price an option with Model.Euler instead.", 100*noise)
	if r.Model == nil {
		add(!r.AboutVariance && !check.IsFinite(floats.Sum(agent.priceOfRisk(gamma).Total)), "The price of risk overflows in some rows; read its median.")
		return
	}
	add(!r.integratesWell(agent),
		"The Model's sentiments change with a finer rule of integration, by enough to distort the tests. Smooth any jump in its functions, and check that the family's tails leave the gross return a finite mean.")
}

// persistent looks at the believed moment that the tests are about.
func (r *Result) persistent(v Variable) bool {
	x := v.Mean
	if r.AboutVariance {
		x = v.StdDev
	}
	return check.Varies("", x) == nil && stat.Correlation(x[1:], x[:len(x)-1], nil) > 0.8
}

// slowBill reports that in system CR the bill needs longer blocks than the window allows.
func (r *Result) slowBill() bool {
	bill := r.History.Bill
	if len(bill) == 0 || check.Varies("", bill) != nil {
		return false
	}
	block, err := bootstrap.BlockLength(bill, bootstrap.Stationary)
	return err == nil && block > float64(r.Window)/3
}

// varianceNoise is the standard error of a variance deduced from 4.24, as a share of
// it: twice that of a fitted mean, for the calmest asset.
func (r *Result) varianceNoise() (noise float64) {
	for _, v := range r.Variables {
		noise = max(noise, 2*math.Sqrt(float64(r.Horizon+len(r.History.Regressors))/float64(r.N))/stat.Mean(v.StationaryStdDev, nil))
	}
	return noise
}

// integratesWell reports that a finer rule moves each average believed mean and
// standard deviation by less than a quarter of a historical mean's standard error.
func (r *Result) integratesWell(agent *investor) bool {
	finer, err := r.replay(finerRule())
	if err != nil {
		return false
	}
	for v, l := range agent.laws {
		sd := math.Sqrt(stat.Mean(l.variances, nil))
		change := math.Hypot(stat.Mean(finer.laws[v].means, nil)-stat.Mean(l.means, nil), math.Sqrt(stat.Mean(finer.laws[v].variances, nil))-sd)
		if !(change < sd/math.Sqrt(float64(r.N))/4) {
			return false
		}
	}
	return true
}

// testWarnings adds to the fit's the cases in which simulated size is outside 3-7%.
func (r *Result) testWarnings() []string {
	d := doubts(slices.Clone(r.Warnings))
	d.add(r.N < 250, "With only %d rows, a 5%% test can reject rational beliefs more than 7%% of the time.", r.N)
	d.add(r.Horizon > 1 && r.N < 50*r.Horizon,
		"The sample holds only %d separate spans of %d periods. With so much overlap the p-values are unreliable; use a shorter Horizon.", r.N/r.Horizon, r.Horizon)
	d.add(len(r.Variables) > 1 && r.N < 80*r.Horizon*len(r.Variables),
		"%d rows are few for a joint test of %d variables, which may reject too often.", r.N, len(r.Variables))
	return d
}
