package chernozhukov

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding/findingtest"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func TestEconomyHasItsPreferencesAndBias(t *testing.T) {
	data, err := Economy{Months: 200_000}.Simulate(process.Seeded(1))
	testkit.NoError(t, err)
	fit, err := gmm.EulerAssets(data.Growth, [][]float64{data.Return, data.Bill}, gmm.EulerOptions{})
	testkit.NoError(t, err)
	testkit.Near(t, "Gamma", fit.Gamma, Truth().Gamma, 3*fit.GammaStdErr)
	testkit.Near(t, "Beta", fit.Beta, Truth().Beta, 3*fit.BetaStdErr)
	if fit.PValue < 0.001 {
		t.Errorf("J rejects the true model: p = %v", fit.PValue)
	}

	data, err = Economy{Months: 200_000, Bias: 0.005, Swing: 0.005}.Simulate(process.Seeded(2))
	testkit.NoError(t, err)
	deduced, err := beliefs.Fit(data, beliefs.Options{})
	testkit.NoError(t, err)
	testkit.Near(t, "mean sentiment", stat.Mean(deduced.Sentiment, nil), 0.005, 0.0003)

	for _, bad := range []Economy{{Months: -1}, {Bias: math.NaN()}, {Swing: -1}, {Fall: 1e300}} {
		_, err = bad.Simulate(process.Seeded(1))
		testkit.Fails(t, err, fault.ErrBadInput)
	}
}

// The rates are from an independent NumPy computation with 500 samples. Each is
// allowed three standard errors at the 40 samples here.
func TestSizeAndPower(t *testing.T) {
	result, err := SizeAndPower().Run(t.Context(), study.Options{Reps: 40})
	testkit.NoError(t, err)
	for name, want := range map[string]float64{
		"rational: R, window, mean":           4,
		"lasting bias: R, window, mean":       4,
		"returns fall: R, window, mean":       36,
		"lasting bias: R, all rows, mean":     0,
		"returns fall: R, earlier rows, mean": 51,
		"rational: R, bill, mean":             5,
		"lasting bias: R, bill, mean":         86,
		"lasting bias: R, bill, quadratic":    69,
		"lasting bias: R, true value, sup":    85,
		"rational: R, bill, canonical mean":   57,
		"lasting bias: C, window, mean":       0,
		"lasting bias: C, true value, mean":   82,
	} {
		testkit.Near(t, name, rejections(result.Outcome(name).Values).Value, want, max(3, 3*math.Sqrt(want*(100-want)/40)))
	}
}

// The S test is chi-squared in theory. The identity is a poor first weight for
// assets whose volatilities differ, and the default must do far better.
func TestEulerSize(t *testing.T) {
	result, err := eulerSize().Run(t.Context(), study.Options{Reps: 200})
	testkit.NoError(t, err)
	rate := func(name string) float64 { return rejections(result.Outcome(name).Values).Value }
	testkit.Near(t, "S test", rate("two-step, S test"), 5, 4.6) // three standard errors
	if ours, identity := rate("two-step, t test of γ"), rate("two-step from the identity, t test of γ"); ours > identity/2 {
		t.Errorf("the t test rejects %v%% by default and %v%% from the identity", ours, identity)
	}
}

func TestLedgerShowsThatBeliefMeansDiffer(t *testing.T) {
	rows, err := Ledger(t.Context())
	testkit.NoError(t, err)
	findingtest.Check(t, rows, Findings, 5)
	if got := len(rows.Matching("mean implied by beliefs").WithStatus(ledger.Differs)); got != 2 {
		t.Errorf("%d belief means differ, want 2", got)
	}
	if got := len(rows) - len(rows.WithStatus(ledger.Unpublished)); got != 8 {
		t.Errorf("%d published numbers, want 8", got)
	}
}

// With the price index of nondurables, from FRED-MD. The values are from an
// independent NumPy computation.
func TestRealNondurables(t *testing.T) {
	file, err := os.ReadFile(testkit.Shared(t, "data/public/fred_md_2019.csv"))
	testkit.NoError(t, err)
	lines := strings.Split(string(file), "\n")
	column := slices.Index(strings.Split(lines[0], ","), "DNDGRG3M086SBEA")
	var prices []float64
	for _, line := range lines[2:500] { // after the header and the transformation codes
		price, err := strconv.ParseFloat(strings.Split(line, ",")[column], 64)
		testkit.NoError(t, err)
		prices = append(prices, price)
	}
	data, err := sampleOf(datasets.USMonthly(), series.New("prices", series.Month(1959, 1), prices))
	testkit.NoError(t, err)
	rows, err := ledgerOf(t.Context(), data)
	testkit.NoError(t, err)
	for item, want := range map[string]float64{
		"C, historical mean": 0.001123, "C, mean implied": 0.000032, "C, RMSE of the stationary": 0.004984, "C, RMSE of the believed": 0.005870,
		"R, mean implied": 0.010125, "R, RMSE of the stationary": 0.02391, "R, RMSE of the believed": 0.02144,
	} {
		testkit.Near(t, item, rows.Matching(item)[0].Ours, want, max(1e-6, 5e-4*want))
	}
	// That computation's mean return includes the first month, which a lag uses up.
	testkit.Near(t, "mean return", (459*rows.Matching("R, historical mean")[0].Ours+math.Log(data.Return[0]))/460, 0.005148, 1e-6)
	if row := rows.Matching("C, historical mean")[0]; row.Status != ledger.Reproduces {
		t.Errorf("mean growth of real nondurables: %s", row.Status)
	}
}

func ExampleEconomy_Simulate() {
	data, err := Economy{Bias: 0.005}.Simulate(process.Seeded(1))
	if err != nil {
		panic(err)
	}
	fmt.Println(len(data.Growth), "months")
	// Output: 460 months
}
