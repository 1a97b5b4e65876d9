package beliefs_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// truth holds the preferences of the simulated economy, whose return beliefs
// are 0.005 too high.
var truth = utility.CRRA{Beta: 0.997, Gamma: 2}

func economy(t testing.TB) beliefs.Data {
	data := testkit.Columns(t, "../gmm/testdata/economy.csv")
	return beliefs.Data{Growth: data["consrat"], Return: data["ret"], Bill: data["bond"]}
}

func fit(t testing.TB, data beliefs.Data, opts beliefs.Options) *beliefs.Result {
	t.Helper()
	result, err := beliefs.Fit(data, opts)
	testkit.NoError(t, err)
	return result
}

func test(t testing.TB, result *beliefs.Result, opts beliefs.TestOptions) *beliefs.TestResult {
	t.Helper()
	verdict, err := result.Test(t.Context(), opts)
	testkit.NoError(t, err)
	return verdict
}

// reference holds values from an independent NumPy computation.
type reference struct {
	gamma, beta, beliefMean, score, sup float64
	price                               [3]float64
	pValue                              float64 // at 9999 draws; 0 if there is none
}

func (want reference) check(t *testing.T, result *beliefs.Result) {
	t.Helper()
	draws := 19
	if want.pValue > 0 {
		draws = 9999
	}
	verdict, price := test(t, result, beliefs.TestOptions{Draws: draws}), result.PriceOfRisk()
	for name, pair := range map[string][2]float64{
		"Gamma": {result.Prefs.Gamma, want.gamma}, "Beta": {result.Prefs.Beta, want.beta},
		"BeliefMean": {result.BeliefMean, want.beliefMean}, "score": {verdict.Scores[0], want.score},
		"sup":         {verdict.Empiricist.Sup.Value, want.sup},
		"consumption": {stat.Mean(price.Consumption, nil), want.price[0]},
		"belief":      {stat.Mean(price.Belief, nil), want.price[1]},
		"total":       {stat.Mean(price.Total, nil), want.price[2]},
	} {
		testkit.NearRel(t, result.Method.String()+": "+name, pair[0], pair[1], 1e-5)
	}
	if want.pValue > 0 {
		testkit.Near(t, result.Method.String()+": PValue", verdict.PValue, want.pValue, 0.02)
	}
}

func TestSimulatedEconomy(t *testing.T) {
	data := economy(t)
	reference{1.369687, 0.9977524, 0.003842634, 0.002788698, 0.01424159, [3]float64{0.005249019, 0.07803754, 0.07821650}, 0.48}.
		check(t, fit(t, data, beliefs.Options{Method: beliefs.Paper}))
	reference{2.030253, 0.9973300, 0.005328271, 0.004274336, 0.02191635, [3]float64{0.007780555, 0.1213037, 0.1215593}, 0.015}.
		check(t, fit(t, data, beliefs.Options{}))
	reference{1.947415, 1.0018466, 0.0006769244, -0.0003770113, 0.002071180, [3]float64{0.007463085, 0.01426721, 0.01699502}, 0}.
		check(t, fit(t, data, beliefs.Options{Method: beliefs.EarlierRows}))

	systemC := fit(t, data, beliefs.Options{System: beliefs.SystemC, Prefs: truth, ConstantVariance: true})
	reference{2, 0.997, -0.0006398630, -0.002253635, 0.01130227, [3]float64{0.007688021, 0.6496167, 0.6595862}, 0}.check(t, systemC)
	testkit.NearRel(t, "BeliefRMSE", systemC.BeliefRMSE, 0.003957956, 1e-6)
	testkit.NearRel(t, "StationaryRMSE", systemC.StationaryRMSE, 0.003232229, 1e-6)

	wave := make([]float64, len(data.Growth))
	for row := range wave {
		wave[row] = math.Sin(float64(row) / 10)
	}
	data.Conditioning = [][]float64{wave}
	reference{1.232521, 1.0002505, 0.001160919, -2.144667e-06, 0.0005397984, [3]float64{0.004667369, 0.1237970, 0.1239918}, 0}.
		check(t, fit(t, data, beliefs.Options{Method: beliefs.AllRows, Lags: 2, Window: 100}))
}

func TestHall(t *testing.T) {
	columns := testkit.Columns(t, testkit.Shared(t, "methods/fixtures/gmm_hall.csv"))
	data := beliefs.Data{Growth: columns["consrat"], Return: columns["vwr"]}
	paper := fit(t, data, beliefs.Options{Method: beliefs.Paper})
	reference{0.523041, 0.9871259, 0.01310792, 0.007632731, 0.04044883, [3]float64{0.001959054, 0.1845138, 0.1845246}, 0.045}.check(t, paper)
	reference{2, 0.997, 0.005931633, 0.0004564401, 0.004709816, [3]float64{0.007491114, 0.03660500, 0.03819311}, 0.82}.
		check(t, fit(t, data, beliefs.Options{Prefs: truth}))
	reference{2, 0.997, 0.001825309, 0.0001028896, 0.0005189252, [3]float64{0.007491114, 0.1928351, 0.1932597}, 0.91}.
		check(t, fit(t, data, beliefs.Options{Prefs: truth, System: beliefs.SystemC}))
	testkit.NearRel(t, "Block", test(t, paper, beliefs.TestOptions{Draws: 19}).Block, 2.390016, 1e-6)
	if paper.N != 466 || paper.Window != 66 || paper.Repaired != 10 {
		t.Errorf("N, Window, Repaired = %d, %d, %d, want 466, 66, 10", paper.N, paper.Window, paper.Repaired)
	}
}

func TestPreferencesAreThoseOfPackageGMM(t *testing.T) {
	data := economy(t)
	logs, n := [][]float64{sample.Logs(data.Growth), sample.Logs(data.Return)}, len(data.Growth)-1
	factor := dense.NewCholesky(3)
	factor.FactorGram([][]float64{slices.Repeat([]float64{1}, n), logs[0][:n], logs[1][:n]})
	want, err := gmm.Euler(data.Growth, data.Bill, gmm.EulerOptions{NoLags: true, Instruments: logs, Weight: factor.Inverse().Slices()})
	testkit.NoError(t, err)
	got := fit(t, data, beliefs.Options{})
	testkit.NearRel(t, "Gamma", got.Prefs.Gamma, want.Gamma, 1e-8)
	testkit.NearRel(t, "GammaStdErr", got.GammaStdErr, want.GammaStdErr, 1e-8)
	testkit.NearRel(t, "BetaStdErr", got.BetaStdErr, want.BetaStdErr, 1e-8)
}

// integrate is E f(c, r) under a normal forecast, by quadrature.
func integrate(n beliefs.Forecast, f func(c, r float64) float64) (sum float64) {
	rule := quadrature.Normal(30)
	sd, rest := math.Sqrt(n.VarGrowth), math.Sqrt(n.VarReturn-n.Cov*n.Cov/n.VarGrowth)
	for i, x := range rule.Nodes {
		for j, y := range rule.Nodes {
			sum += rule.Weights[i] * rule.Weights[j] * f(n.MeanGrowth+sd*x, n.MeanReturn+n.Cov/sd*x+rest*y)
		}
	}
	return sum
}

func TestBeliefsPriceTheReturnAndItsRisk(t *testing.T) {
	logDensity := func(n beliefs.Forecast, c, r float64) float64 {
		c, r = c-n.MeanGrowth, r-n.MeanReturn
		return -(n.VarReturn*c*c - 2*n.Cov*c*r + n.VarGrowth*r*r) / (2 * (n.VarGrowth*n.VarReturn - n.Cov*n.Cov))
	}
	for _, system := range []beliefs.System{beliefs.SystemR, beliefs.SystemC} {
		result := fit(t, economy(t), beliefs.Options{System: system, Prefs: truth})
		for row, stationary := range result.Stationary[:5] {
			believed := stationary
			if system == beliefs.SystemR {
				believed.MeanReturn += result.Sentiment[row]
			} else {
				believed.MeanGrowth += result.Sentiment[row]
			}
			testkit.Near(t, "price", integrate(believed, func(c, r float64) float64 { return truth.Discount(c) * math.Exp(r) }), 1, 1e-12)
			moment := func(power float64) float64 {
				return integrate(stationary, func(c, r float64) float64 {
					return math.Pow(truth.Discount(c)*math.Exp(logDensity(believed, c, r)-logDensity(stationary, c, r)), power)
				})
			}
			testkit.NearRel(t, "price of risk", result.PriceOfRisk().Total[row], math.Sqrt(moment(2)/moment(1)/moment(1)-1), 1e-8)
		}
	}
}

func TestFittedDiscountFactorAbsorbsAConstantBias(t *testing.T) {
	data := economy(t)
	before := fit(t, data, beliefs.Options{Method: beliefs.Paper})
	floats.Scale(math.Exp(-0.01), data.Return)
	after := fit(t, data, beliefs.Options{Method: beliefs.Paper})
	testkit.NearRel(t, "Beta", after.Prefs.Beta, before.Prefs.Beta*math.Exp(0.01), 1e-9)
	testkit.NearRel(t, "score", after.BeliefMean-after.HistoricalMean, before.BeliefMean-before.HistoricalMean, 1e-7)
}

func TestVariancesAreRepaired(t *testing.T) {
	data := economy(t)
	for row := 1; row < len(data.Return); row++ { // calm after every rise
		if data.Return[row-1] > 1 {
			data.Return[row] = math.Pow(data.Return[row], 0.05)
		}
	}
	result := fit(t, data, beliefs.Options{Window: 400})
	v := fit(t, data, beliefs.Options{ConstantVariance: true}).Stationary[0]
	lowest := math.Inf(1)
	for _, s := range result.Stationary {
		var ratio mat.Dense
		var eigen mat.Eigen
		testkit.NoError(t, ratio.Solve(mat.NewDense(2, 2, []float64{v.VarGrowth, v.Cov, v.Cov, v.VarReturn}), mat.NewDense(2, 2, []float64{s.VarGrowth, s.Cov, s.Cov, s.VarReturn})))
		eigen.Factorize(&ratio, mat.EigenNone)
		lowest = min(lowest, real(eigen.Values(nil)[0]), real(eigen.Values(nil)[1]))
	}
	testkit.Near(t, "lowest eigenvalue of V⁻¹S", lowest, 0.1, 1e-9)
	if result.Repaired == 0 {
		t.Error("no repair was counted")
	}
}

func says(t *testing.T, table report.Table, phrases ...string) {
	t.Helper()
	text := strings.Join(slices.Concat(table.Notes, table.Warnings), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%s does not say %q: %s", table.Title, phrase, text)
		}
	}
}

func TestSummariesStateTheLimits(t *testing.T) {
	for phrase, opts := range map[string]beliefs.Options{
		"jointly":                      {},
		"cannot detect a lasting bias": {Method: beliefs.Paper},
		"neither":                      {Method: beliefs.AllRows},
		"covers zero":                  {Method: beliefs.Paper, System: beliefs.SystemC},
		"give Prefs":                   {System: beliefs.SystemC},
		"overflows":                    {System: beliefs.SystemC, Prefs: utility.CRRA{Beta: 0.997, Gamma: 0.01}},
	} {
		result := fit(t, economy(t), opts)
		says(t, result.Summary(), "wrong preferences look the same")
		says(t, test(t, result, beliefs.TestOptions{Draws: 19}).Summary(), phrase)
		testkit.RoundTrips(t, result)
	}
}

func TestFitNamesBadInput(t *testing.T) {
	type change func(*beliefs.Data, *beliefs.Options)
	expect := func(kind error, cases map[string]change) {
		for phrase, apply := range cases {
			data, opts := economy(t), beliefs.Options{}
			apply(&data, &opts)
			_, err := beliefs.Fit(data, opts)
			testkit.Fails(t, err, kind, phrase)
		}
	}
	expect(fault.ErrBadInput, map[string]change{
		"too short":        func(d *beliefs.Data, _ *beliefs.Options) { *d = beliefs.Data{} },
		"Bill is missing":  func(d *beliefs.Data, _ *beliefs.Options) { d.Bill = nil },
		"net rate":         func(d *beliefs.Data, _ *beliefs.Options) { floats.AddConst(-1, d.Bill) },
		"Return[3] is NaN": func(d *beliefs.Data, _ *beliefs.Options) { d.Return[3] = math.NaN() },
		"Dates has 1":      func(d *beliefs.Data, _ *beliefs.Options) { d.Dates = []float64{1} },
		"Beliefs[394]":     func(d *beliefs.Data, _ *beliefs.Options) { d.Beliefs = d.Bill },
		"too few": func(d *beliefs.Data, _ *beliefs.Options) {
			d.Growth, d.Return, d.Bill = d.Growth[:9], d.Return[:9], d.Bill[:9]
		},
		"Lags is -1":    func(_ *beliefs.Data, o *beliefs.Options) { o.Lags = -1 },
		"Window":        func(_ *beliefs.Data, o *beliefs.Options) { o.Window = math.MaxInt },
		"System is 9":   func(_ *beliefs.Data, o *beliefs.Options) { o.System = 9 },
		"Method is 9":   func(_ *beliefs.Data, o *beliefs.Options) { o.Method = 9 },
		"Beta is 0":     func(_ *beliefs.Data, o *beliefs.Options) { o.Method = beliefs.Given },
		"leave one out": func(_ *beliefs.Data, o *beliefs.Options) { o.Method, o.Prefs = beliefs.Paper, truth },
		"overflows":     func(_ *beliefs.Data, o *beliefs.Options) { o.Prefs = utility.CRRA{Beta: 1, Gamma: 1e300} },
	})
	expect(fault.ErrNotIdentified, map[string]change{
		"move no price": func(_ *beliefs.Data, o *beliefs.Options) { o.System, o.Prefs.Beta = beliefs.SystemC, 0.99 },
		"regressor 3":   func(d *beliefs.Data, _ *beliefs.Options) { d.Conditioning = [][]float64{sample.Logs(d.Return)} },
		"next period": func(d *beliefs.Data, _ *beliefs.Options) {
			d.Conditioning = [][]float64{append(sample.Logs(d.Return[1:]), 0)}
		},
	})
}
