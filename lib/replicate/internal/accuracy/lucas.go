package accuracy

import (
	"math"
	"slices"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func prices() coverage.Sheet {
	growth := autoregressive("ratio, ρ = 0.4", 0.01/0.6, 0.4, 0.03, crra(0.97, 2.5))
	persistent := output("price, b = 0.9", 0.9, 0.1, crra(0.97, 0.3))
	pair := forecastable("two states", [][]float64{{0.2, 0.5}, {0, 0.7}}, [][]float64{{4e-4, 0}, {0, 1e-4}}, 0.97)
	ratio, price := lucas.Options{Form: lucas.PriceDividend}, lucas.Options{}
	classicalRatio, classicalPrice := lucas.Options{Form: lucas.PriceDividend, Method: lucas.Classical}, lucas.Options{Method: lucas.Classical}
	return coverage.Sheet{
		Name: "lucas-accuracy", Title: "Lucas prices: 95% bands", Reps: 500,
		Note: bandsNote + " Estimate and classical are the medians of the fit and of the classical solution over the truth, at the median state. " +
			"Warned is of the pointwise band; a classical uniform band always warns.",
		Measures: append(slices.Clip(bandMeasures), coverage.Measure{Name: "estimate", Median: true}, coverage.Measure{Name: "classical", Median: true}),
		Rows: []coverage.Row{
			output("price, the paper's", 0.5, 0.1, crra(0.97, 0.3)).tree(250, price),
			persistent.tree(1000, price),
			output("price, b = 0.98", 0.98, 0.1, crra(0.97, 0.3)).tree(250, price),
			growth.tree(100, ratio), pair.tree(1000, ratio), longRunRisk().tree(300, ratio), published(cui.B12()).tree(250, ratio),
			autoregressive("ratio, i.i.d., β = 0.998, γ = 10", 0.0018, 0, 0.0054, crra(0.998, 10)).tree(730, ratio),
			autoregressive("ratio, ρ = 0.3, β = 1.002", 0.005, 0.3, 0.008, crra(1.002, 2.5)).tree(280, ratio),
			autoregressive("ratio, ρ = 0.8", 0.0179, 0.8, 0.0209, crra(0.96, 2.5)).tree(250, ratio),
			autoregressive("ratio, ρ = 0.3", 0.02, 0.3, 0.035, crra(0.96, 2.5)).tree(100, ratio),
			likeTheUS().tree(275, ratio), recessions().tree(200, ratio),
			output("† price, b = 0.8, γ = 5", 0.8, 0.05, crra(0.99, 5)).tree(280, price),
			persistent.tree(1000, classicalPrice), growth.tree(100, classicalRatio), published(cui.B12()).tree(250, classicalRatio),
		},
	}
}

// output is an economy with stationary output, whose truth is a price at log output.
func output(name string, rho, sigma float64, prefs utility.CRRA) economy {
	law := process.AR1{Rho: rho, Sigma: sigma}
	return economy{name, prefs, oneColumn(law), sync.OnceValues(func() (func(x ...float64) float64, error) {
		exact, err := lucas.Exact(law, prefs, lucas.Price)
		return func(x ...float64) float64 { return exact.At(math.Exp(x[0])) }, err
	})}
}

func (e economy) tree(periods int, opts lucas.Options) coverage.Row {
	suffix := ""
	if opts.Method == lucas.Classical {
		suffix = ", Classical"
	}
	return e.row(periods, suffix, func(states [][]float64, inLogs func(x ...float64) float64) ([]float64, error) {
		simd.Exp(states[0])
		truth := func(x ...float64) float64 { return inLogs(slices.Concat([]float64{math.Log(x[0])}, x[1:])...) }
		fit, err := lucas.FitStates(states, e.prefs, opts)
		if err != nil {
			return nil, err
		}
		middle := fit.State.Middle
		// Where the classical solution finds no price, it counts as very high.
		other := math.MaxFloat32
		if classical, err := lucas.FitStates(states, e.prefs, lucas.Options{Form: opts.Form, Method: lucas.Classical}); err == nil {
			other = classical.At(middle...)
		}
		scores, err := scoreBands(fit, states, truth)
		return append(scores, fit.At(middle...)/truth(middle...), other/truth(middle...)), err
	})
}
