package beliefs_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// The values are from an independent NumPy computation, at 9999 draws.
func TestBootstrapMatchesNumPy(t *testing.T) {
	got := test(t, fit(t, economy(t), beliefs.Options{}), beliefs.TestOptions{Draws: 9999})
	testkit.NearRel(t, "Block", got.Block, 6.509984647, 1e-8)
	testkit.NearRel(t, "score of the square", got.Scores[1], 1.241897e-05, 1e-5)
	testkit.NearRel(t, "empiricist StdErr", got.Empiricist.StdErr, 0.001734808, 0.03)
	testkit.NearRel(t, "canonical StdErr", got.Canonical.StdErr, 0.0003694388, 0.03)
	testkit.Near(t, "quadratic", got.Empiricist.Quadratic.PValue, 0.057, 0.01)
	testkit.Near(t, "sup", got.Empiricist.Sup.PValue, 0.015, 0.005)
	testkit.Near(t, "canonical", got.Canonical.Mean.PValue, 0.0001, 0.0002)

	// For normal draws, the two intervals touch at a known level.
	z := got.Scores[0] / (stat.StdDev(got.ImpliedDraws, nil) + stat.StdDev(got.HistoricalDraws, nil))
	testkit.Near(t, "Bonferroni", got.Bonferroni, 4*distuv.UnitNormal.Survival(z), 0.015)
}

func TestOwnFunctions(t *testing.T) {
	result := fit(t, economy(t), beliefs.Options{})
	builtIn := test(t, result, beliefs.TestOptions{Draws: 99})
	own := test(t, result, beliefs.TestOptions{Draws: 99, Functions: []beliefs.Function{
		{G: func(y float64) float64 { return y }},
		{G: func(y float64) float64 { return y * y }},
	}})
	testkit.NearRel(t, "quadratic", own.Empiricist.Quadratic.Value, builtIn.Empiricist.Quadratic.Value, 1e-8)

	own = test(t, result, beliefs.TestOptions{Draws: 19, Functions: []beliefs.Function{
		{Name: "x^-3", G: func(y float64) float64 { return math.Exp(-3 * y) }},
		{Name: "loss", G: func(y float64) float64 { return (1 - math.Copysign(1, y)) / 2 }},
	}})
	testkit.NearRel(t, "x^-3", own.Scores[1], builtIn.Scores[slices.Index(builtIn.Functions, "x^-3")], 1e-9)
	var loss float64
	for row, s := range result.Stationary {
		loss += distuv.UnitNormal.CDF(-result.Belief[row]/math.Sqrt(s.VarReturn)) / float64(result.Window)
	}
	testkit.Near(t, "chance of a loss", own.Implied[2], loss, 0.001)
}

func TestGivenBeliefs(t *testing.T) {
	data := economy(t)
	returns := sample.Logs(data.Return)
	data.Bill, data.Beliefs = nil, slices.Repeat([]float64{math.NaN()}, len(returns))
	copy(data.Beliefs[394:], returns[395:]) // perfect foresight, in the window alone
	foresight := fit(t, data, beliefs.Options{})
	if foresight.BeliefRMSE != 0 || foresight.Method != beliefs.Automatic {
		t.Errorf("BeliefRMSE %v, Method %v", foresight.BeliefRMSE, foresight.Method)
	}
	for bias, rejected := range map[float64]bool{0: false, 0.01: true} {
		data.Beliefs = slices.Repeat([]float64{stat.Mean(returns, nil) + bias}, len(returns))
		verdict := test(t, fit(t, data, beliefs.Options{}), beliefs.TestOptions{})
		if verdict.PValue < 0.05 != rejected {
			t.Errorf("bias %v: PValue %v", bias, verdict.PValue)
		}
		// A constant belief leaves only the error of the historical mean.
		testkit.NearRel(t, "StdErr", verdict.Empiricist.StdErr, stat.StdDev(returns, nil)/math.Sqrt(459), 0.15)
		testkit.RoundTrips(t, verdict)
	}
}

func TestFailedDrawsCountAsExtreme(t *testing.T) {
	data := economy(t)
	dummy := make([]float64, len(data.Growth))
	dummy[100], dummy[200] = 1, 1 // a draw without these rows has a constant regressor
	data.Conditioning = [][]float64{dummy}
	verdict := test(t, fit(t, data, beliefs.Options{}), beliefs.TestOptions{Block: 1})
	testkit.Near(t, "Failed", float64(verdict.Failed), 999*math.Exp(-2), 40)
	if verdict.PValue < float64(verdict.Failed)/1000 {
		t.Errorf("PValue %v is below the share of %d failed draws", verdict.PValue, verdict.Failed)
	}
	says(t, verdict.Summary(), "draws failed")
	testkit.RoundTrips(t, verdict)
}

func TestCoresAndEncodingChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	data := economy(t)
	result := fit(t, data, beliefs.Options{Method: beliefs.Paper})
	want := test(t, result, beliefs.TestOptions{Draws: 199})
	if !cmp.Equal(data, economy(t)) {
		t.Error("the data were modified")
	}
	clear(data.Return)
	runtime.GOMAXPROCS(5)
	for format, back := range testkit.RoundTrips(t, result) {
		got := testkit.RoundTrips(t, test(t, back, beliefs.TestOptions{Draws: 199}))[format]
		if diff := cmp.Diff(want, got) + cmp.Diff(result.Summary(), back.Summary()) + cmp.Diff(result.Figure(), back.Figure()); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
}

func TestTestNamesBadInput(t *testing.T) {
	result := fit(t, economy(t), beliefs.Options{})
	for phrase, opts := range map[string]beliefs.TestOptions{
		"Draws is 5":   {Draws: 5},
		"Draws is":     {Draws: math.MaxInt},
		"Block is 65":  {Block: 65},
		"Block is NaN": {Block: math.NaN()},
		"G is nil":     {Functions: []beliefs.Function{{}}},
		"log is NaN":   {Functions: []beliefs.Function{{Name: "log", G: math.Log}}},
		"not panic":    {Functions: []beliefs.Function{{G: func(float64) float64 { panic("broken") }}}},
	} {
		_, err := result.Test(t.Context(), opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := result.Test(t.Context(), beliefs.TestOptions{Draws: 19, Functions: []beliefs.Function{{G: math.Abs}, {Name: "again", G: math.Abs}}})
	testkit.Fails(t, err, fault.ErrNotIdentified, "again")
	_, err = result.Test(t.Context(), beliefs.TestOptions{Draws: 19, Functions: []beliefs.Function{{Name: "one", G: func(float64) float64 { return 1 }}}})
	testkit.Fails(t, err, fault.ErrNotIdentified, "one")
	_, err = new(beliefs.Result).Test(t.Context(), beliefs.TestOptions{})
	testkit.Fails(t, err, fault.ErrBadInput, "Fit")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = result.Test(progress.With(ctx, func(_, _ int) { cancel() }), beliefs.TestOptions{})
	testkit.Fails(t, err, context.Canceled)
}

func BenchmarkTest(b *testing.B) {
	data := economy(b)
	for name, method := range map[string]beliefs.Method{"bill": beliefs.Bill, "paper": beliefs.Paper} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				test(b, fit(b, data, beliefs.Options{Method: method}), beliefs.TestOptions{})
			}
		})
	}
}
