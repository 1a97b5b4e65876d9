package economy

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// LongRunRisk is the economy of Bansal and Yaron, "Risks for the Long Run". With
// independent standard normal shocks η, e, w and u,
//
//	g′  = Mean + x + √s·η′
//	x′  = Rho·x + PhiE·√s·e′
//	s′  = max(0, Sigma² + Nu·(s - Sigma²) + SigmaW·w′)
//	Δd′ = DividendMean + Leverage·x + √s·(Pi·η′ + PhiD·u′)
//
// The state is x and the variance s.
type LongRunRisk struct {
	Prefs utility.EpsteinZin

	Mean, Rho, PhiE   float64 // of growth
	Sigma, Nu, SigmaW float64 // of its variance; SigmaW 0 makes that constant

	DividendMean, Leverage, PhiD, Pi float64

	// LogLinear takes Campbell and Shiller's approximation, as the papers do, in
	// place of the global solution. The economy then warns how far off that is.
	LogLinear bool
	PerYear   int // periods in a year
}

// Solve checks that prices are finite, and finds them by Chebyshev collocation on
// finer and wider grids until two agree.
func (m LongRunRisk) Solve(ctx context.Context) (*Economy, error) { return solve(ctx, m) }

func (m LongRunRisk) solve(ctx context.Context) (*Economy, error) {
	factor, err := stability(recursion.New(m.Prefs), m.adjustedGrowth())
	if err != nil {
		return nil, err
	}
	global, warnings, err := refine(ctx, m.PerYear, m.solveGlobal)
	if err != nil {
		return nil, err
	}
	e := &Economy{PerYear: m.PerYear, Stability: factor, Warnings: warnings, Solution: stored{LongRun: global}}
	if m.LogLinear {
		e.Reference = e.Solution
		e.Solution.LongRun, err = m.solveLinear()
	}
	return e, err
}

// adjustedGrowth is m of eq. 8, were the variance free of its floor.
func (m LongRunRisk) adjustedGrowth() float64 {
	half := (1 - m.Prefs.Gamma) / 2
	perVariance := half * (1 + square(m.PhiE/(1-m.Rho)))
	return m.Mean + perVariance*m.variance() + half*square(perVariance*m.SigmaW/(1-m.Nu))
}

func square(x float64) float64 { return x * x }

func (m LongRunRisk) variance() float64 { return m.Sigma * m.Sigma }

// expectedVariance is the mean of s′, before the floor.
func (m LongRunRisk) expectedVariance(s float64) float64 { return m.variance() + m.Nu*(s-m.variance()) }

// varianceSpread is the stationary standard deviation of s, before the floor.
func (m LongRunRisk) varianceSpread() float64 { return m.SigmaW / math.Sqrt(1-m.Nu*m.Nu) }

// growthSpread is the stationary standard deviation of x at a constant variance.
func (m LongRunRisk) growthSpread(s float64) float64 { return m.PhiE * math.Sqrt(s/(1-m.Rho*m.Rho)) }

// covered is the range of each state over which the economy answers.
func (m LongRunRisk) covered() (x, s interval) {
	const spreads = 5
	s = interval{max(0, m.variance()-spreads*m.varianceSpread()), m.variance() + spreads*m.varianceSpread()}
	reach := spreads * m.growthSpread(s.Hi)
	return interval{0 - reach, reach}, s
}

func (m LongRunRisk) validate() error {
	const multiple = "it multiplies a shock or a state, and is usually below 6"
	return check.First(
		checkPrefs(m.Prefs), checkPerYear(m.PerYear),
		checkRate("Mean", m.Mean), checkRate("DividendMean", m.DividendMean), checkSigma("Sigma", m.Sigma, 1e-6),
		checkPersistence("Rho", m.Rho, -0.99), checkPersistence("Nu", m.Nu, 0),
		check.Range("PhiE", m.PhiE, 0, 10, "it is the shock to x as a multiple of the shock to growth, such as 0.044"),
		check.Range("SigmaW", m.SigmaW, 0, 0.01, "it is the shock to a variance, in decimals, such as 2.3e-6"),
		check.Range("Leverage", m.Leverage, -50, 50, multiple), check.Range("PhiD", m.PhiD, 0, 50, multiple), check.Range("Pi", m.Pi, -50, 50, multiple),
	)
}

func (m LongRunRisk) doubts() []string {
	year := calendar(m.PerYear)
	warnings := slices.Concat(
		year.rate("Mean", m.Mean), year.rate("DividendMean", m.DividendMean), year.slow(m.Mean), year.sigma("Sigma", m.Sigma, usualSigma),
		year.sigma("the dividends' shock, Sigma·√(Pi² + PhiD²),", m.Sigma*math.Hypot(m.Pi, m.PhiD), usualDividendSigma), year.prefs(m.Prefs),
	)
	if spread := m.varianceSpread() / m.variance(); spread > 3 {
		warnings = append(warnings, fmt.Sprintf("SigmaW and Nu give the variance a spread of %.3g times Sigma², so its floor at 0 lifts its mean far above Sigma². "+
			"SigmaW is the shock to a variance, such as 2.3e-6, not to a standard deviation.", spread))
	}
	if m.Leverage == 0 && m.PhiD == 0 && m.Pi == 0 {
		warnings = append(warnings, "Leverage, PhiD and Pi are all 0, so dividends bear no risk. For a claim to consumption, set Leverage and Pi to 1 and DividendMean to Mean.")
	}
	return warnings
}

func (m LongRunRisk) name() string {
	linear, name := m.LogLinear, "Long-run risk"
	m.LogLinear = false
	switch m {
	case BansalYaron():
		name = "Bansal-Yaron"
	case BansalKikuYaron():
		name = "Bansal-Kiku-Yaron"
	}
	if linear {
		name += ", log-linear"
	}
	return name
}

func (m LongRunRisk) settings() []setting {
	return []setting{
		{"preferences", m.Prefs.String()},
		{"growth", fmt.Sprintf("Mean %.6g, Rho %.6g, PhiE %.6g", m.Mean, m.Rho, m.PhiE)},
		{"variance", fmt.Sprintf("Sigma %.6g, Nu %.6g, SigmaW %.6g", m.Sigma, m.Nu, m.SigmaW)},
		{"dividends", fmt.Sprintf("mean %.6g, Leverage %.6g, PhiD %.6g, Pi %.6g", m.DividendMean, m.Leverage, m.PhiD, m.Pi)},
	}
}

// longRunSolution holds polynomials in x and s by their values on a grid, with s
// running fastest. The log-linear solution needs two nodes a side.
type longRunSolution struct {
	Model                                LongRunRisk
	Level                                int
	Grid                                 grid
	Certain, LogRatio, RiskFree, Premium []float64
}

func (l *longRunSolution) model() model     { return l.Model }
func (l *longRunSolution) usual() []float64 { return []float64{0, l.Model.variance()} }

func (l *longRunSolution) nearest(state []float64) ([]float64, string) {
	xRange, sRange := l.Model.covered()
	x, xWarning := xRange.cover("expected growth less its mean, x,", state[0])
	s, sWarning := sRange.cover("the variance s (not the standard deviation)", state[1])
	if xWarning != "" && sWarning != "" {
		sWarning += " " + xWarning
	}
	return []float64{x, s}, cmp.Or(sWarning, xWarning)
}

func (l *longRunSolution) quote(state []float64) quote {
	read := l.Grid.reader(state[:1], state[1:])
	at := func(values []float64) float64 { return read(values)[0] }
	return quote{math.Exp(logWealth(recursion.New(l.Model.Prefs), at(l.Certain))), math.Exp(at(l.LogRatio)), at(l.RiskFree), at(l.Premium)}
}

func (l *longRunSolution) probes() (states [][]float64) {
	xRange, sRange := l.Model.covered()
	for _, x := range []float64{xRange.Lo, 0, xRange.Hi} {
		for _, s := range []float64{sRange.Lo, l.Model.variance(), (l.Model.variance() + sRange.Hi) / 2, sRange.Hi} {
			states = append(states, []float64{x, s})
		}
	}
	return states
}

func (l *longRunSolution) sections() []section {
	m, periods := l.Model, float64(l.Model.PerYear)
	reach := 3 * m.growthSpread(m.variance())
	sections := []section{along("expected growth (% a year)", interval{-reach, reach}, func(x float64) (float64, []float64) {
		return 100 * periods * (m.Mean + x), []float64{x, m.variance()}
	})}
	if spread := 3 * m.varianceSpread(); spread > 0 {
		sections = append(sections, along("volatility of growth (% a year)", interval{math.Sqrt(max(0, m.variance()-spread)), math.Sqrt(m.variance() + spread)},
			func(sigma float64) (float64, []float64) {
				return 100 * math.Sqrt(periods) * sigma, []float64{0, sigma * sigma}
			}))
	}
	return sections
}
