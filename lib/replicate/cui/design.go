package cui

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Design is a known price-dividend function, to be recovered from a simulated state.
type Design struct {
	Name  string                  // such as "F.1 S.1.1"
	Price func(x float64) float64 // above zero
	State process.Process
}

const noiseVariance = 0.1

// Designs returns the four designs of Table 1 and then the four of Table 2. The
// functions are F.1, 3 + sin(20x + 1.2)/2 + cos(10x + 2), and F.2, exp(x).
func Designs() []Design {
	wavy := func(x float64) float64 { return 3 + 0.5*math.Sin(20*x+1.2) + math.Cos(10*x+2) }
	var designs []Design
	for table, states := range [][]process.Process{
		{process.AR1{Rho: 0.1, Sigma: 0.1}, process.AR1{Rho: 0.8, Sigma: 0.5}},
		{process.ARCH{Omega: 0.1, Alpha: 0.2}, process.ARCH{Omega: 0.01, Alpha: 0.6}},
	} {
		for f, price := range []func(float64) float64{wavy, math.Exp} {
			for s, state := range states {
				designs = append(designs, Design{Name: fmt.Sprintf("F.%d S.%d.%d", f+1, table+1, s+1), Price: price, State: state})
			}
		}
	}
	return designs
}

// Sample draws states X₀…X_T and the T discount factors between them, as
// [pspline.FitDiscounted] takes them. Periods is T.
func (d Design) Sample(rng *rand.Rand, periods int) (states, discount []float64, err error) {
	if d.Price == nil || d.State == nil {
		return nil, nil, check.BadInput("the design needs both a Price and a State; start from one of cui.Designs()")
	}
	if states, err = simulate(d.State, rng, periods); err != nil {
		return nil, nil, err
	}
	var prices []float64
	if cause := check.Guard(func() { prices = tabulate(d.Price, states) }); cause != nil {
		return nil, nil, check.BadInput("the design's Price panicked: %v", cause)
	}
	if t := slices.IndexFunc(prices, func(f float64) bool { return f <= 0 || !check.IsFinite(f) }); t >= 0 {
		return nil, nil, check.BadInput("the design's Price is %v at %v; it must be finite and above 0", prices[t], states[t])
	}
	discount = make([]float64, periods)
	for t := range discount {
		discount[t] = (prices[t] + math.Sqrt(noiseVariance)*rng.NormFloat64()) / (1 + prices[t+1])
	}
	return states, discount, nil
}

// The fits that Tables 1 and 2 compare, and ours. The paper leaves open which
// residual its GCV uses and the order of its penalty; these track its tables.
var (
	unpenalizedFit = namedFit{"unpenalized", pspline.Options{Method: pspline.Structural, PenaltyOrder: 1, Unpenalized: true}}
	penalizedFit   = namedFit{"penalized", pspline.Options{Method: pspline.Structural, PenaltyOrder: 1}}
	defaultFit     = namedFit{"default", pspline.Options{}}
)

type namedFit struct {
	name    string
	options pspline.Options
}

// label names the fit as it is shown. Saved studies keep its name.
func (f namedFit) label() string {
	switch {
	case f.options.Unpenalized:
		return f.name
	case f.options.Method == pspline.Structural:
		return "structural GCV"
	case f.options.Method == pspline.TwoStage:
		return "two-stage GCV"
	}
	return "our default"
}

// on fits a sample of a design. Every sample counts, even one that shows no finite price.
func (f namedFit) on(states, discount []float64, degree pspline.Degree, knots int) (*pspline.Result, error) {
	f.options.Degree, f.options.Knots, f.options.AllowNoPrice = degree, knots, true
	return pspline.FitDiscounted([][]float64{states}, discount, f.options)
}

// Figure draws one sample's fits against the truth, as in the paper's Figures 1
// to 8: quadratic splines on 50 intervals.
func (d Design) Figure(rng *rand.Rand, periods int) (report.Figure, error) {
	states, discount, err := d.Sample(rng, periods)
	if err != nil {
		return report.Figure{}, err
	}
	grid := middleGrid(states)
	var lines []report.Line
	for _, f := range []namedFit{penalizedFit, unpenalizedFit, defaultFit} { // coloured as in CompareDesigns
		fit, err := f.on(states, discount, pspline.Quadratic, 50)
		if err != nil {
			return report.Figure{}, err
		}
		lines = append(lines, report.Line{Name: f.label(), Y: tabulate(reader(fit), grid)})
	}
	const black = 6 // the place of that colour
	truth := report.Line{Name: "true", X: grid, Y: tabulate(d.Price, grid), Style: report.Dashed}
	figure := report.Lines(fmt.Sprintf("%s, T = %d", d.Name, periods), grid, lines...)
	figure.Lines = append(append(figure.Lines, blankLines(black-len(lines))...), truth)
	// The unpenalized fit can swing without limit where there are no data.
	lo, hi := slices.Min(truth.Y), slices.Max(truth.Y)
	figure.Y.Min, figure.Y.Max = lo-0.6, hi+0.6
	return figure.WithAxes("state x", "price / dividend"), nil
}
