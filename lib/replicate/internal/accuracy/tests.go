package accuracy

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/chernozhukov"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func rejects(pValue float64) float64 { return coverage.Indicator(pValue < 1-level) }

func shares(names ...string) (measures []coverage.Measure) {
	for _, name := range names {
		measures = append(measures, coverage.Measure{Name: name})
	}
	return measures
}

func euler() coverage.Sheet {
	row := func(name string, e chernozhukov.Economy, lags, assets int) coverage.Row {
		return coverage.Row{Name: name, Score: func(rng *study.Rand) ([]float64, error) {
			data, err := e.Simulate(rng)
			if err != nil {
				return nil, err
			}
			return scoreEuler(data.Growth, [][]float64{data.Bill, data.Return}[:assets], lags, chernozhukov.Truth().Gamma)
		}}
	}
	return coverage.Sheet{
		Name: "beliefs-euler-accuracy", Title: "Euler equation: how often a 5% test rejects", Reps: 1000,
		Note: "Percent of samples. The assets are a stock and a bill unless stated, and the model is true in all but the last row. " +
			"The plain tests are those of the two-step fit, and the last measure is how often Iterated fails. † marks designs that had no part in choosing the method.",
		Measures: shares("corrected J", "likelihood ratio", "plain J", "plain t", "no iterated fit"),
		Rows: []coverage.Row{
			row("460 months, 1 lag", chernozhukov.Economy{}, 1, 2),
			row("460 months, 2 lags", chernozhukov.Economy{}, 2, 2),
			row("200 months, 1 lag", chernozhukov.Economy{Months: 200}, 1, 2),
			row("120 months, 2 lags", chernozhukov.Economy{Months: 120}, 2, 2),
			row("† the bill alone, 240 months, 1 lag", chernozhukov.Economy{Months: 240}, 1, 1),
			{Name: "† three assets with fat tails and GARCH, 280 quarters", Score: fatTails},
			row("false: the stock is mispriced by 0.5% a month", chernozhukov.Economy{Bias: 0.005}, 1, 2),
		},
	}
}

func scoreEuler(growth []float64, returns [][]float64, lags int, gamma float64) ([]float64, error) {
	fit, err := gmm.EulerAssets(growth, returns, gmm.EulerOptions{InstrumentLags: lags})
	if err != nil {
		return nil, err
	}
	j, jErr := fit.CorrectedJTest()
	ratio, ratioErr := fit.GammaTest(gamma)
	wald, waldErr := fit.Wald(hypothesis.Equal("gamma", gamma))
	_, unsettled := gmm.EulerAssets(growth, returns, gmm.EulerOptions{InstrumentLags: lags, Weighting: gmm.Iterated})
	return []float64{rejects(j.PValue), rejects(ratio.PValue), rejects(fit.PValue), rejects(wald.PValue), coverage.Indicator(unsettled != nil)}, errors.Join(jErr, ratioErr, waldErr)
}

// fatTails prices each return exactly: it is 1 + an unforecastable error, over the
// discount factor.
func fatTails(rng *study.Rand) ([]float64, error) {
	prefs, sizes := crra(0.995, 3), []float64{0.004, 0.03, 0.06}
	growth, err := process.AR1{Mean: 0.005, Rho: 0.35, Sigma: 0.005}.Simulate(rng, 280)
	returns, variance := dense.New(len(sizes), len(growth)).Slices(), 1.0
	shock := distuv.StudentsT{Sigma: math.Sqrt(4.0 / 6), Nu: 6, Src: rng}
	for t, g := range growth {
		common := math.Sqrt(variance) * shock.Rand()
		for k, size := range sizes {
			returns[k][t] = max(1+size*(0.7*common+0.7*shock.Rand()), 0.05) / prefs.Discount(g)
		}
		variance, growth[t] = 0.1+0.1*common*common+0.8*variance, math.Exp(g)
	}
	if err != nil {
		return nil, err
	}
	return scoreEuler(growth, returns, 1, prefs.Gamma)
}

// predictor is an AR(1) regressor, whose shocks have this correlation with returns.
type predictor struct {
	periods           int
	rho, correlation  float64
	horizon           int
	slope, volatility float64 // the second is the shock to an AR(1) in log volatility
}

func forecasts() coverage.Sheet {
	sheet := coverage.Sheet{
		Name: "pspline-forecast-accuracy", Title: "Forecasting regressions: how often a 5% test rejects a slope of zero", Reps: 2000,
		Note: "Percent of samples. Returns cannot be forecast in all but the last row. Warned is the warning of a persistent regressor, and silent is a rejection by Hodrick 1B without it. " +
			"Bias is the median error of the slope in Hodrick standard errors, before and after Stambaugh's correction, which aims at the mean.",
		Measures: append(shares("IVX", "Hodrick 1B", "Newey-West", "warned", "silent"), coverage.Measure{Name: "bias", Median: true}, coverage.Measure{Name: "corrected", Median: true}),
	}
	for _, p := range []predictor{
		{100, 0.98, -0.9, 1, 0, 0}, {100, 0.98, -0.9, 20, 0, 0}, {280, 0.98, -0.9, 12, 0, 0}, {280, 0.98, -0.9, 12, 0, 0.15}, {280, 1, -0.95, 20, 0, 0},
		{280, 1, -0.5, 4, 0, 0}, {280, 1, -0.3, 4, 0, 0}, {280, 0.96, -0.7, 4, 0, 0}, {280, 0.93, -0.5, 4, 0, 0}, {280, 0.85, -0.95, 4, 0, 0}, {280, 0.9, 0, 12, 0, 0},
		{280, 0.98, -0.9, 1, 0.04, 0},
	} {
		name := fmt.Sprintf("T = %d, ρ = %g, correlation %g, horizon %d", p.periods, p.rho, p.correlation, p.horizon)
		if p.volatility > 0 {
			name += ", changing volatility"
		}
		if p.slope != 0 {
			name += fmt.Sprintf(", slope %g", p.slope)
		}
		sheet.Rows = append(sheet.Rows, coverage.Row{Name: name, Score: p.score})
	}
	return sheet
}

func (p predictor) score(rng *study.Rand) ([]float64, error) {
	r, x, logVolatility := make([]float64, p.periods+1), make([]float64, p.periods+1), 0.0
	if p.rho < 1 {
		x[0] = 0.08 * rng.NormFloat64() / math.Sqrt(1-p.rho*p.rho)
	}
	for t := 1; t < len(r); t++ {
		logVolatility = 0.9*logVolatility + p.volatility*rng.NormFloat64()
		size, v := 0.08*math.Exp(logVolatility), rng.NormFloat64()
		x[t], r[t] = p.rho*x[t-1]+size*v, p.slope*x[t-1]+size*(p.correlation*v+math.Sqrt(1-p.correlation*p.correlation)*rng.NormFloat64())
	}
	fit, err := regress.LongHorizon(r, [][]float64{x}, p.horizon, regress.Options{})
	if err != nil {
		return nil, err
	}
	kernel, kernelErr := regress.LongHorizon(r, [][]float64{x}, p.horizon, regress.Options{Errors: regress.NeweyWest, Lags: p.horizon})
	ivx, ivxErr := fit.IVX()
	corrected, correctedErr := fit.Stambaugh()
	if err := errors.Join(kernelErr, ivxErr, correctedErr); err != nil {
		return nil, err
	}
	warned := coverage.Indicator(fit.Forecast.Biased > 0)
	return []float64{
		rejects(ivx.PValue[0]), rejects(fit.PValue[1]), rejects(kernel.PValue[1]), warned, rejects(fit.PValue[1]) * (1 - warned),
		(fit.Coef[1] - p.slope) / fit.StdErr[1], (corrected.Corrected[0] - p.slope) / fit.StdErr[1],
	}, nil
}
