package conformance_test

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// result is what every estimator and solver returns.
type result interface{ Summary() report.Table }

// takes says what a call makes of growth.
type takes int

const (
	logGrowth takes = iota
	grossGrowth
	datedGrowth // in any form that its Units state
	lawOfGrowth // an AR(1) or the like, in logs, and no sample
	anyUnits
)

// A subject is one way into the library.
type subject struct {
	name  string // as docs/api.txt has it
	takes takes
	call  func(economy) (result, error)
	// The same call with a setting that has no effect, and with a function of the
	// user's that panics. Each is nil only if the call has no such thing.
	ignoring, panicking func(economy) (result, error)
}

var (
	prefs     = utility.CRRA{Beta: 0.96, Gamma: 2.5}
	recursive = utility.EpsteinZin{Beta: 0.99, Gamma: 5, Psi: 1.5}
	fragile   = bayes.Prior{Mean: func(x ...float64) float64 { return x[7] }}
	ctx       = context.Background()
)

func subjects() []subject {
	return slices.Concat(splineSubjects(), filterSubjects(), lucasSubjects(), npivSubjects(), solverSubjects(), momentSubjects(), regressionSubjects(),
		learningSubjects(), calibratedSubjects(), recursiveSubjects(), posteriorSubjects(), beliefSubjects(), moreLearningSubjects())
}

// withOptions makes a subject of a call that takes options.
func withOptions[O any, R result](name string, takes takes, call func(economy, O) (R, error), usual O, ignored, panics *O) subject {
	with := func(opts *O) func(economy) (result, error) {
		if opts == nil {
			return nil
		}
		return func(e economy) (result, error) { return call(e, *opts) }
	}
	return subject{name, takes, with(&usual), with(ignored), with(panics)}
}

func splineSubjects() []subject {
	type options = pspline.Options
	of := func(name string, takes takes, call func(economy, options) (*pspline.Result, error)) subject {
		return withOptions("pspline."+name, takes, call, options{}, &options{Unpenalized: true, Lambda: 3}, nil)
	}
	return []subject{
		of("Fit", logGrowth, func(e economy, o options) (*pspline.Result, error) { return pspline.Fit(e.growth.Values, prefs, o) }),
		of("FitSeries", datedGrowth, func(e economy, o options) (*pspline.Result, error) { return pspline.FitSeries(e.growth, prefs, o) }),
		of("FitStates", logGrowth, func(e economy, o options) (*pspline.Result, error) {
			return pspline.FitStates([][]float64{e.growth.Values, e.signal.Values}, prefs, o)
		}),
		of("FitStatesSeries", datedGrowth, func(e economy, o options) (*pspline.Result, error) {
			return pspline.FitStatesSeries([]series.Series{e.growth, e.signal}, prefs, o)
		}),
		of("FitDiscounted", anyUnits, func(e economy, o options) (*pspline.Result, error) {
			return pspline.FitDiscounted([][]float64{e.growth.Values}, e.growth.Map(prefs.Discount).Values[1:], o)
		}),
	}
}

// operator lets an estimated operator stand among the results.
type operator struct{ *lucas.Operator }

func (o operator) Summary() report.Table {
	return report.Table{Warnings: o.Warnings, Rows: [][]report.Cell{{report.Number(o.Radius)}}}
}

func lucasSubjects() []subject {
	type options = lucas.Options
	const form = lucas.PriceDividend
	of := func(name string, takes takes, method lucas.Method, call func(economy, options) (*lucas.Result, error)) subject {
		s := withOptions("lucas."+name, takes, call, options{Form: form, Method: method},
			&options{Form: form, Method: method, Eigenvalues: 3, Lags: 2}, &options{Form: form, Method: method, Prior: fragile})
		if method == lucas.Classical {
			s.panicking = nil
		}
		return s
	}
	list := []subject{
		of("FitContext", grossGrowth, 0, func(e economy, o options) (*lucas.Result, error) {
			return lucas.FitContext(ctx, e.growth.Values, prefs, o)
		}),
		of("FitSeries", datedGrowth, 0, func(e economy, o options) (*lucas.Result, error) { return lucas.FitSeries(e.growth, prefs, o) }),
		of("FitStates", grossGrowth, lucas.Classical, func(e economy, o options) (*lucas.Result, error) {
			return lucas.FitStates([][]float64{e.growth.Values}, prefs, o)
		}),
		of("FitStatesSeries", datedGrowth, lucas.Classical, func(e economy, o options) (*lucas.Result, error) {
			return lucas.FitStatesSeries([]series.Series{e.growth}, prefs, o)
		}),
		withOptions("lucas.EstimateOperator", grossGrowth, func(e economy, o options) (operator, error) {
			op, err := lucas.EstimateOperator([][]float64{e.growth.Values}, prefs, o)
			return operator{op}, err
		}, options{Form: form}, &options{Form: form, Alpha: 1}, nil),
		{name: "lucas.Exact", takes: lawOfGrowth, call: func(e economy) (result, error) { return lucas.Exact(e.law, prefs, form) }},
	}
	for method := lucas.Moments; method <= lucas.Student; method++ {
		list = append(list, of("Fit, "+method.String(), grossGrowth, method, func(e economy, o options) (*lucas.Result, error) {
			return lucas.Fit(e.growth.Values, prefs, o)
		}))
	}
	return list
}

func npivSubjects() []subject {
	type options = npiv.Options
	// Growth is the regressor, and a noisy signal of it the instrument.
	data := func(e economy) npiv.Data {
		return npiv.Data{Y: e.outcome.Values, Z: [][]float64{e.independent.Values}, W: [][]float64{e.instrument.Values}}
	}
	list := []subject{
		withOptions("npiv.FitContext", anyUnits, func(e economy, o options) (*npiv.Result, error) { return npiv.FitContext(ctx, data(e), o) },
			options{}, &options{Seed: 2}, &options{Prior: fragile}),
		withOptions("npiv.DataFrom", anyUnits, func(e economy, o options) (*npiv.Result, error) {
			data, err := npiv.DataFrom(e.outcome, []series.Series{e.independent}, []series.Series{e.instrument})
			if err != nil {
				return nil, err
			}
			return npiv.Fit(data, o)
		}, options{}, &options{Chains: 3}, &options{Prior: fragile}),
	}
	for method := npiv.Moments; method <= npiv.Naive; method++ {
		usual, panics := options{Method: method}, &options{Method: method, Prior: fragile}
		if method == npiv.TwoStep {
			usual.Draws = 8
		}
		if method >= npiv.Sieve {
			panics = nil
		}
		list = append(list, withOptions("npiv.Fit, "+method.String(), anyUnits, func(e economy, o options) (*npiv.Result, error) { return npiv.Fit(data(e), o) },
			usual, &options{Method: method, Degree: 2, Chains: 3}, panics))
	}
	return list
}

func solverSubjects() []subject {
	type options = solve.Options
	law := func(name string, call func(process.AR1) (*solve.Solution, error)) subject {
		return subject{name: "solve." + name, takes: lawOfGrowth, call: func(e economy) (result, error) { return call(e.law) }}
	}
	list := []subject{
		law("Exact", func(p process.AR1) (*solve.Solution, error) { return solve.Exact(p, prefs) }),
		law("ExactVAR", func(p process.AR1) (*solve.Solution, error) {
			return solve.ExactVAR(process.VAR{Mean: []float64{p.Mean}, Coef: [][]float64{{p.Rho}}, Cov: [][]float64{{p.Sigma * p.Sigma}}}, prefs)
		}),
		law("Markov", func(p process.AR1) (*solve.Solution, error) { return solve.Markov(must(p.Rouwenhorst(2)), prefs) }),
		law("Quadrature", func(p process.AR1) (*solve.Solution, error) {
			regime := process.Regime{Intercept: p.Mean * (1 - p.Rho), Rho: p.Rho, Sigma: p.Sigma}
			return solve.Quadrature(process.ThresholdAR{Threshold: p.Mean, Below: regime, Above: regime}, prefs)
		}),
		withOptions("solve.PEA", logGrowth, func(e economy, o options) (*solve.Solution, error) { return solve.PEA(e.growth.Values, prefs, o) },
			options{}, &options{States: 9}, nil),
		withOptions("solve.ImprovedPEA", lawOfGrowth, func(e economy, o options) (*solve.Solution, error) {
			return solve.ImprovedPEA(must(e.law.Simulate(process.Seeded(1), 500)), e.law, prefs, o)
		}, options{}, &options{Width: 4}, nil),
	}
	for name, solver := range approximations {
		list = append(list, withOptions("solve."+name, lawOfGrowth, func(e economy, o options) (*solve.Solution, error) { return solver(e.law, prefs, o) },
			options{}, &options{StepSize: 0.5}, nil))
	}
	return list
}

var approximations = map[string]func(process.AR1, utility.CRRA, solve.Options) (*solve.Solution, error){
	"Perturbation": solve.Perturbation, "Projection": solve.Projection,
	"Tauchen": solve.Tauchen, "TauchenHussey": solve.TauchenHussey, "Rouwenhorst": solve.Rouwenhorst,
}

func momentSubjects() []subject {
	type options = gmm.EulerOptions
	euler := func(name string, takes takes, call func(economy, options) (*gmm.EulerResult, error)) subject {
		return withOptions("gmm."+name, takes, call, options{}, &options{Covariance: gmm.Covariance{Rule: gmm.AndrewsRule}}, nil)
	}
	moments := func(e economy, rows int, opts gmm.Options) (result, error) {
		x := e.independent.Values
		return gmm.Fit(gmm.Model{Rows: rows, Start: []float64{0, 1e-4}, Moments: func(p []float64, t int) []float64 {
			return []float64{x[t] - p[0], (x[t]-p[0])*(x[t]-p[0]) - p[1]}
		}}, opts)
	}
	believe := func(e economy, opts beliefs.Options) (*beliefs.Result, error) {
		return beliefs.Fit(beliefs.Data{Growth: e.growth.Values, Return: e.stock.Values, Bill: e.bill.Values}, opts)
	}
	test := func(e economy, opts beliefs.TestOptions) (*beliefs.TestResult, error) {
		fit, err := believe(e, beliefs.Options{Window: 12})
		if err != nil {
			return nil, err
		}
		return fit.Test(ctx, opts)
	}
	window, both := beliefs.Options{Window: 12}, &beliefs.Options{Window: 12, Method: beliefs.Paper, Prefs: prefs}
	return []subject{
		euler("Euler", grossGrowth, func(e economy, o options) (*gmm.EulerResult, error) {
			return gmm.Euler(e.growth.Values, e.bill.Values, o)
		}),
		euler("EulerSeries", datedGrowth, func(e economy, o options) (*gmm.EulerResult, error) { return gmm.EulerSeries(e.growth, e.bill, o) }),
		euler("EulerAssets", grossGrowth, func(e economy, o options) (*gmm.EulerResult, error) {
			return gmm.EulerAssets(e.growth.Values, [][]float64{e.stock.Values, e.bill.Values}, o)
		}),
		euler("EulerAssetsSeries", datedGrowth, func(e economy, o options) (*gmm.EulerResult, error) {
			return gmm.EulerAssetsSeries(e.growth, []series.Series{e.stock, e.bill}, o)
		}),
		{name: "gmm.HansenJagannathanSeries", takes: datedGrowth, call: func(e economy) (result, error) {
			return gmm.HansenJagannathanSeries(e.growth, []series.Series{e.stock, e.bill}, gmm.BoundOptions{})
		}},
		{name: "gmm.HansenJagannathan", takes: grossGrowth, call: func(e economy) (result, error) {
			return gmm.HansenJagannathan(e.growth.Values, [][]float64{e.stock.Values, e.bill.Values}, gmm.BoundOptions{})
		}},
		{
			name: "gmm.Fit", takes: anyUnits,
			call: func(e economy) (result, error) { return moments(e, e.rows(), gmm.Options{}) },
			ignoring: func(e economy) (result, error) {
				return moments(e, e.rows(), gmm.Options{Covariance: gmm.Covariance{Lags: 2}})
			},
			panicking: func(e economy) (result, error) { return moments(e, e.rows()+1, gmm.Options{}) },
		},
		withOptions("beliefs.Fit", grossGrowth, believe, window, both, nil),
		withOptions("beliefs.DataFrom", datedGrowth, func(e economy, o beliefs.Options) (*beliefs.Result, error) {
			data, err := beliefs.DataFrom(e.growth, e.stock, e.bill)
			if err != nil {
				return nil, err
			}
			return beliefs.Fit(data, o)
		}, window, both, nil),
		withOptions("beliefs.Result.Test", grossGrowth, test, beliefs.TestOptions{Draws: 39}, nil,
			&beliefs.TestOptions{Functions: []beliefs.Function{{G: func(float64) float64 { return fragile.Mean() }}}}),
	}
}

func regressionSubjects() []subject {
	type options = regress.Options
	of := func(name string, call func(economy, options) (*regress.Result, error)) subject {
		return withOptions("regress."+name, anyUnits, call, options{}, &options{Errors: regress.White, Lags: 3}, nil)
	}
	resample := func(statistic bootstrap.Statistic, opts bootstrap.Options) func(economy) (result, error) {
		return func(e economy) (result, error) {
			return bootstrap.Run(ctx, [][]float64{e.growth.Values}, statistic, opts)
		}
	}
	mean := func(c [][]float64) ([]float64, error) { return []float64{stat.Mean(c[0], nil)}, nil }
	return []subject{
		of("Fit", func(e economy, o options) (*regress.Result, error) {
			return regress.Fit(e.stock.Values, [][]float64{e.growth.Values, e.signal.Values}, o)
		}),
		of("FitSeries", func(e economy, o options) (*regress.Result, error) {
			return regress.FitSeries(e.growth, []series.Series{e.growth.Lag(1), e.signal}, o)
		}),
		of("LongHorizon", func(e economy, o options) (*regress.Result, error) {
			return regress.LongHorizon(e.outcome.Values, [][]float64{e.growth.Values}, 4, o)
		}),
		of("LongHorizonSeries", func(e economy, o options) (*regress.Result, error) {
			return regress.LongHorizonSeries(e.outcome, []series.Series{e.growth}, 4, o)
		}),
		{name: "bootstrap.RunSeries", takes: anyUnits, call: func(e economy) (result, error) {
			return bootstrap.RunSeries(ctx, []series.Series{e.growth}, mean, bootstrap.Options{Draws: 199})
		}},
		{
			name: "bootstrap.Run", takes: anyUnits, call: resample(mean, bootstrap.Options{Draws: 199}),
			ignoring:  resample(mean, bootstrap.Options{Method: bootstrap.IID, Block: 4}),
			panicking: resample(func(c [][]float64) ([]float64, error) { return c[3], nil }, bootstrap.Options{}),
		},
	}
}

func learningSubjects() []subject {
	type normal = learning.Normal
	coarse := learning.Grid{Horizon: 20, Fineness: 0.5}
	growth := func(e economy) learning.Growth { return learning.Growth{Mean: e.law.Mean, Sigma: e.law.Sigma} }
	regimes := func(e economy) learning.Regimes {
		return learning.Regimes{Good: growth(e), Depression: learning.Growth{Mean: -0.01, Sigma: 0.02}, StayGood: 0.99, StayDepressed: 0.8}
	}
	unit := utility.EpsteinZin{Beta: 0.99, Gamma: 5, Psi: 1}
	unknownMean := func(e economy, prior normal) (*learning.MeanEconomy, error) {
		prior.Mean = e.law.Mean
		return learning.UnknownMean{Prefs: unit, Sigma: 0.01, Prior: prior}.Solve(ctx)
	}
	variance := func(df float64) learning.InverseGamma {
		return learning.InverseGamma{Mean: 1e-4, DF: df, Lo: 2e-5, Hi: 4e-4}
	}
	law := func(name string, call func(economy) (result, error)) subject {
		return subject{name: "learning." + name + ".Solve", takes: lawOfGrowth, call: call}
	}
	return []subject{
		withOptions("learning.UnknownMean.Solve", lawOfGrowth, unknownMean, normal{A: 0.025}, &normal{A: 0, Lo: -0.003, Hi: 0.012}, nil),
		withOptions("learning.UnknownVariance.Solve", lawOfGrowth, func(e economy, df float64) (*learning.VarianceEconomy, error) {
			return learning.UnknownVariance{Prefs: recursive, Mean: normal{Mean: e.law.Mean}, Variance: variance(df), Grid: coarse}.Solve(ctx)
		}, 40, new(0.0), nil),
		withOptions("learning.UnknownDepression.Solve", lawOfGrowth, func(e economy, df float64) (*learning.DepressionEconomy, error) {
			return learning.UnknownDepression{Prefs: recursive, Regimes: regimes(e), Variance: variance(df), Grid: coarse}.Solve(ctx)
		}, 40, new(0.0), nil),
		withOptions("learning.UnknownModel.Solve", lawOfGrowth, func(e economy, horizon int) (*learning.ModelEconomy, error) {
			return learning.UnknownModel{Prefs: recursive, Growth: growth(e), Persistence: 0.8, Loading: 0.05, Probability: 0.5,
				Grid: learning.Grid{Horizon: horizon, Fineness: 0.5}}.Solve(ctx)
		}, 0, new(100), nil),
		law("KnownRegimes", func(e economy) (result, error) {
			return learning.KnownRegimes{Prefs: recursive, Regimes: regimes(e)}.Solve(ctx)
		}),
		law("UnknownTransitions", func(e economy) (result, error) {
			return learning.UnknownTransitions{Prefs: recursive, Regimes: regimes(e), StayGood: learning.Beta{Stays: 400, Exits: 4}, Grid: coarse}.Solve(ctx)
		}),
		law("ContinuousTime", func(e economy) (result, error) {
			return learning.ContinuousTime{Rate: 0.006, Gamma: 5, Sigma: e.law.Sigma, Prior: normal{Mean: e.law.Mean, A: 0.025}}.Solve(ctx)
		}),
		{name: "learning.MeanEconomy.Follow", takes: logGrowth, call: func(e economy) (result, error) {
			return must(unknownMean(economy{law: usualLaw}, normal{A: 0.025})).Follow(e.growth.Values)
		}},
		{name: "learning.Revelation.Solve", takes: anyUnits, panicking: func(economy) (result, error) {
			return learning.Revelation{Prefs: recursive, Prior: []learning.Scenario{{Weight: 1, Parameters: []float64{0}}},
				Value: func(p []float64) (float64, error) { return p[7], nil }}.Solve(ctx)
		}},
	}
}

// notSubjects are the calls that return a result and an error, yet estimate and
// solve nothing, or return bare parameters.
var notSubjects = []string{"learning.Pool", "process.FitAR1", "report.FromColumns", "study.Load", "hypothesis.Wald", "learning.Independent"}

var entryPoint = regexp.MustCompile(`(?m)^lib/(\w+): (?:func (\w+)|method \((\w+)\) (Solve))\(.*\) \((?:\*|\[\])?[A-Z]\w*, error\)$`)

func TestEveryEntryPointIsASubject(t *testing.T) {
	listing, err := os.ReadFile("../../docs/api.txt")
	testkit.NoError(t, err)
	known := slices.Clone(notSubjects)
	for _, s := range subjects() {
		name, _, _ := strings.Cut(s.name, ",")
		known = append(known, name)
	}
	found := entryPoint.FindAllStringSubmatch(string(listing), -1)
	for _, match := range found {
		if name := strings.Join(slices.DeleteFunc(match[1:], func(part string) bool { return part == "" }), "."); !slices.Contains(known, name) {
			t.Errorf("%s is not among the subjects; add it, so that it meets every mistake", name)
		}
	}
	if len(found) < 40 {
		t.Errorf("found only %d entry points", len(found))
	}
}
