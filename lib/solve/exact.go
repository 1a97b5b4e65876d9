package solve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Exact is the series of Burnside, "Solving asset pricing models with Gaussian
// shocks" (1998). Its i-th term is the price of the dividend i periods ahead:
//
//	f(x) = Σᵢ exp(cᵢ + bᵢ(x - μ)),   bᵢ = θρ(1 - ρⁱ)/(1 - ρ).
//
// Once bᵢ has settled the terms are geometric, and they are summed in closed form.
func Exact(growth process.AR1, prefs utility.CRRA) (*Solution, error) {
	if _, err := begin(growth, prefs); err != nil {
		return nil, err
	}
	return exact(process.VAR{
		Mean: []float64{growth.Mean},
		Coef: [][]float64{{growth.Rho}},
		Cov:  [][]float64{{growth.Sigma * growth.Sigma}},
	}, growth.String(), prefs)
}

// ExactVAR is [Exact] for a state of several variables, of which the first is
// log consumption growth. From b₀ = 0 and c₀ = 0, with d = bᵢ + θe₁,
//
//	bᵢ₊₁ = A'd,   cᵢ₊₁ = cᵢ + log β + θμ₁ + d'Σd/2.
func ExactVAR(state process.VAR, prefs utility.CRRA) (*Solution, error) {
	return exact(state, state.String(), prefs)
}

func exact(state process.VAR, model string, prefs utility.CRRA) (*Solution, error) {
	cov, err := state.StationaryCov()
	if err = check.First(err, prefs.Validate()); err != nil {
		return nil, err
	}
	mean, stdDev := slices.Clone(state.Mean), make([]float64, len(cov))
	for k := range cov {
		stdDev[k] = math.Sqrt(max(cov[k][k], 0))
	}
	warnings, err := check.LogGrowth(check.Law("growth", mean[0], stdDev[0]))
	if err != nil {
		return nil, err
	}
	economy := gaussian{state, prefs}
	limit, err := economy.limitLoading()
	if err != nil {
		return nil, err
	}
	radius := math.Exp(economy.wait(limit, make([]float64, len(limit))))
	if err := checkRadius(radius); err != nil {
		return nil, check.Explained(err, warnings)
	}
	terms, err := economy.series(limit, stdDev, radius)
	if err != nil {
		return nil, err
	}
	s := &Solution{
		Method: "exact series", Model: model, Prefs: prefs, Radius: radius, Iterations: 1, Warnings: warnings,
		Formula: formula{Box: around(mean, stdDev, fullWidth), Mean: mean, StdDev: stdDev, Series: terms},
	}
	s.Formula.Law.VAR = &process.VAR{Mean: mean, Coef: dense.FromRows(state.Coef...).Slices(), Cov: dense.FromRows(state.Cov...).Slices()}
	return s.finish(economy.eulerErrors(s.Formula))
}

// series is Σᵢ exp(Constants[i] + bᵢ'(x - mean)), with the bᵢ end to end in Loadings.
type series struct {
	Constants, Loadings []float64
}

func (s *series) add(constant float64, loading []float64) {
	s.Constants, s.Loadings = append(s.Constants, constant), append(s.Loadings, loading...)
}

// at returns the sum and its slope in the first variable.
func (s *series) at(x, mean []float64) (value, slope float64) {
	for i, exponent := range s.Constants {
		loading := s.Loadings[i*len(x):][:len(x)]
		for k, b := range loading {
			exponent += b * (x[k] - mean[k])
		}
		term := math.Exp(exponent)
		value, slope = value+term, slope+loading[0]*term
	}
	return value, slope
}

// gaussian is an economy in which exponential-affine payoffs have such prices.
type gaussian struct {
	process.VAR
	prefs utility.CRRA
}

// wait prices the payoff exp(loading'(x' - μ)) a period early. It writes the new
// loading to earlier and returns the log of the price at the mean state.
func (g gaussian) wait(loading, earlier []float64) float64 {
	total := slices.Clone(loading)
	total[0] += exposure(g.prefs)
	g.propagate(total, earlier)
	var variance float64
	for k, d := range total {
		variance += d * floats.Dot(g.Cov[k], total)
	}
	return math.Log(g.prefs.Beta) + exposure(g.prefs)*g.Mean[0] + variance/2
}

// propagate writes A'v to out.
func (g gaussian) propagate(v, out []float64) {
	clear(out)
	for k, row := range g.Coef {
		floats.AddScaled(out, v[k], row)
	}
}

// limitLoading solves b = A'(b + θe₁).
func (g gaussian) limitLoading() ([]float64, error) {
	n := len(g.Mean)
	limit, ok := dense.FixedPoint(dense.FromRows(g.Coef...).T(), floats.ScaleTo(make([]float64, n), exposure(g.prefs), g.Coef[0]))
	if !ok {
		return nil, check.BadInput("Coef is too near a unit root, or too badly scaled, for long-run growth to be computed; rescale the variables")
	}
	return limit, nil
}

func (g gaussian) series(limit, stdDev []float64, radius float64) (series, error) {
	const maxLoadings = 500_000
	n := len(limit)
	loading, next := make([]float64, n), make([]float64, n)
	// The distance to the limit is carried by itself, since as a difference it
	// would stop shrinking at rounding error.
	gap, nextGap := slices.Clone(limit), make([]float64, n)
	var terms series
	var constant float64
	for len(terms.Loadings) < maxLoadings {
		constant += g.wait(loading, next)
		g.propagate(gap, nextGap)
		loading, next, gap, nextGap = next, loading, nextGap, gap
		var unsettled float64
		for k := range gap {
			unsettled += math.Abs(gap[k]) * stdDev[k]
		}
		if unsettled < 1e-15 {
			terms.add(constant-math.Log1p(-radius), loading)
			return terms, nil
		}
		terms.add(constant, loading)
	}
	return series{}, check.NoConvergence("the exact series has not settled after %d terms; the state is too near a unit root", len(terms.Constants))
}

// present takes the expectation in (1) term by term.
func (g gaussian) present(f series) (value series) {
	n := len(g.Mean)
	earlier := make([]float64, n)
	value.add(g.wait(make([]float64, n), earlier), earlier)
	for i, constant := range f.Constants {
		value.add(constant+g.wait(f.Loadings[i*n:][:n], earlier), earlier)
	}
	return value
}

// eulerErrors are at the usual values of each variable, with the others at their means.
func (g gaussian) eulerErrors(f formula) (errs []float64) {
	value := g.present(f.Series)
	for k := range f.Mean {
		point := slices.Clone(f.Mean)
		for _, point[k] = range f.usual(k, 7) {
			right, _ := value.at(point, f.Mean)
			left, _ := f.Series.at(point, f.Mean)
			errs = append(errs, right/left-1)
		}
	}
	return errs
}
