package lucas

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Solution is the true price function when the log of the state is a Gaussian
// AR(1). Like a fit, it takes the state itself and not its log. Its range is six
// standard deviations either side of the mean log.
type Solution struct {
	LogState process.AR1
	Prefs    utility.CRRA
	Form     Form
	Radius   float64 // the spectral radius of K
	Warning  string  // a doubt about the units of growth, if any
}

var _ curve.Curve = (*Solution)(nil)

// Exact sums the expected discounted dividends. With x the log state less its
// mean μ, c = 1 − γ and j ≥ 1,
//
//	p(y) = y^γ Σ βʲ exp(c(μ + ρʲx) + ½c²σ²(1 − ρ²ʲ)/(1 − ρ²))
//	v(y) = Σ βʲ exp(c(jμ + ρbⱼx) + ½c²σ²(b₁² + … + bⱼ²)),   bⱼ = (1 − ρʲ)/(1 − ρ).
func Exact(logState process.AR1, prefs utility.CRRA, form Form) (*Solution, error) {
	if err := check.First(form.validate(), logState.Validate(), checkPrefs(prefs, form)); err != nil {
		return nil, err
	}
	if math.Abs(logState.Rho) > 0.9999 {
		return nil, check.BadInput("Rho is %v; the series is summed only up to 0.9999 in size", logState.Rho)
	}
	s := &Solution{LogState: logState, Prefs: prefs, Form: form, Radius: prefs.Beta}
	if c := 1 - prefs.Gamma; form == PriceDividend {
		warnings, err := check.LogGrowth(check.Law("logState", logState.Mean, logState.StdDev()))
		if err != nil {
			return nil, err
		}
		s.Warning = check.Text(warnings)
		longRun := c * logState.Sigma / (1 - logState.Rho)
		if s.Radius *= math.Exp(c*logState.Mean + longRun*longRun/2); !(s.Radius < 1) {
			return nil, check.Explained(noFinitePrice(s.Radius, lowerBeta), warnings)
		}
	}
	if box := s.Range(); !check.IsFinite(box.Hi[0] + s.At(box.Lo...) + s.At(box.Hi...)) {
		return nil, check.BadInput("prices overflow for %v with %v; the process is that of the log of the state", logState, prefs)
	}
	return s, nil
}

// series returns the price and its slope.
func (s *Solution) series(state []float64) (value, slope float64) {
	box := s.Range()
	point, ok := box.Nearest(state...)
	if !ok || !(math.Abs(s.LogState.Rho) <= 0.9999) {
		return math.NaN(), math.NaN()
	}
	if s.Form == PriceDividend {
		check.Announce(check.WrongScale(state[0], box.Lo[0], box.Hi[0])...)
	}
	y, law, c := point[0], s.LogState, 1-s.Prefs.Gamma
	x, logBeta := math.Log(y)-law.Mean, math.Log(s.Prefs.Beta)
	var variance, b float64
	for j, power := 1.0, 1.0; ; j++ {
		// Dividend j is expected to be worth exp(level + elasticity·x).
		var level, elasticity float64
		if s.Form == Price {
			variance += power * power
			level, elasticity = law.Mean, s.Prefs.Gamma+c*power*law.Rho
		} else {
			b += power
			variance += b * b
			level, elasticity = c*j*law.Mean, c*law.Rho*b
		}
		term := math.Exp(j*logBeta + level + elasticity*x + c*c*law.Sigma*law.Sigma*variance/2)
		// Once ρʲ has vanished, the terms fall by the spectral radius.
		power *= law.Rho
		last := math.Abs(power) < 1e-17
		if last {
			term /= 1 - s.Radius
		}
		value, slope = value+term, slope+term*elasticity/y
		if last {
			return value, slope
		}
	}
}

// At is the price, or the price-dividend ratio.
func (s *Solution) At(state ...float64) float64 {
	value, _ := s.series(state)
	return value
}

// AtLogGrowth is [Result.AtLogGrowth] for the true ratio.
func (s *Solution) AtLogGrowth(x ...float64) float64 { return s.Form.atLogGrowth(s.At, x) }

// Derivative is the slope in the state.
func (s *Solution) Derivative(state ...float64) float64 {
	_, slope := s.series(state)
	if s.Outside(state...) && !math.IsNaN(slope) {
		return 0
	}
	return slope
}

// Outside reports a point beyond the range.
func (s *Solution) Outside(state ...float64) bool { return s.Range().Outside(state...) }

// Range is the region in which the solution is given.
func (s *Solution) Range() curve.Box { return s.within(6) }

func (s *Solution) within(deviations float64) curve.Box {
	reach := deviations * s.LogState.StdDev()
	return curve.Box{Lo: []float64{math.Exp(s.LogState.Mean - reach)}, Hi: []float64{math.Exp(s.LogState.Mean + reach)}}
}

// Summary gives the model, and the solution at the median state.
func (s *Solution) Summary() report.Table {
	median := math.Exp(s.LogState.Mean)
	table := report.Table{Title: s.Form.labels(1).Title + ", exact", Columns: []string{"", "value"}, Warnings: check.Lines(s.Warning)}
	table.Add(report.Text("log state"), report.Text(s.LogState.String()))
	table.Add(report.Text("preferences"), report.Text(s.Prefs.String()))
	table.Add(report.Text("median state"), report.Number(median))
	table.Add(report.Text("value there"), report.Number(s.At(median)))
	table.Add(report.Text("slope there"), report.Number(s.Derivative(median)))
	table.Add(report.Text("spectral radius"), report.Number(s.Radius))
	return table
}

// Figure draws the solution within three standard deviations of the mean log.
func (s *Solution) Figure() report.Figure {
	box, labels := s.within(3), s.Form.labels(1)
	states := curve.Grid(box.Lo[0], box.Hi[0], 101)
	line := report.Line{Name: "exact"}
	for _, y := range states {
		line.Y = append(line.Y, s.At(y))
	}
	return report.Lines(labels.Title, states, line).WithAxes(labels.Variables[0], labels.Value).WithWarnings(check.Lines(s.Warning)...)
}
