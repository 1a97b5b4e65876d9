package gmm_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/chernozhukov"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestCorrectedTestsFollowFromTheSStatistic(t *testing.T) {
	growth, stock, bond := economy(t)
	returns := [][]float64{stock, bond}
	updated, err := gmm.EulerAssets(growth, returns, gmm.EulerOptions{Weighting: gmm.ContinuouslyUpdated})
	testkit.NoError(t, err)
	n, q := float64(updated.N), float64(updated.DF)
	for _, opts := range []gmm.EulerOptions{{}, {Weighting: gmm.OneStep}, {Weighting: gmm.Iterated, Covariance: gmm.Covariance{Uncentred: true}}} {
		fit, err := gmm.EulerAssets(growth, returns, opts)
		testkit.NoError(t, err)
		test, err := fit.CorrectedJTest()
		testkit.NoError(t, err)
		testkit.Near(t, "p-value", test.PValue, distuv.F{D1: q, D2: n - q}.Survival(updated.J*(n-q)/(n*q)), 1e-7)

		interval, err := fit.GammaInterval(0.9)
		testkit.NoError(t, err)
		for _, gamma := range []float64{interval.Lower[0], interval.Upper[0]} {
			least := math.Inf(1)
			for _, beta := range curve.Grid(updated.Beta-0.002, updated.Beta+0.002, 801) {
				s, err := updated.STest(utility.CRRA{Beta: beta, Gamma: gamma})
				testkit.NoError(t, err)
				least = min(least, s.Statistic)
			}
			testkit.Near(t, "p-value at an end", distuv.F{D1: 1, D2: n - q - 2}.Survival((least-updated.J)*(n-q-2)/(n+updated.J)), 0.1, 1e-3)
		}
		if first := fit.Summary().Rows[0][0].String(); !strings.Contains(first, "corrected J") {
			t.Errorf("the summary leads with %q", first)
		}
	}
}

func TestAnUnboundedIntervalSaysSo(t *testing.T) {
	growth, stock, _ := economy(t)
	fit, err := gmm.Euler(growth[:100], stock[:100], gmm.EulerOptions{MaxGamma: 5})
	testkit.NoError(t, err)
	interval, err := fit.GammaInterval(0.95)
	if testkit.NoError(t, err); !strings.Contains(strings.Join(interval.Warnings, ""), "ends only at MaxGamma") {
		t.Errorf("the interval is %v", interval)
	}
}

// The bill is a function of last period's growth, so with two lags the instruments are
// nearly collinear. Standardised, they give the same estimate without the rounding.
func TestIteratedSettlesWithNearlyCollinearLags(t *testing.T) {
	for seed := range uint64(15) {
		data, err := chernozhukov.Economy{Months: 120}.Simulate(process.Seeded(seed + 1))
		testkit.NoError(t, err)
		fit, err := gmm.EulerAssets(data.Growth, [][]float64{data.Return, data.Bill}, gmm.EulerOptions{InstrumentLags: 2, Weighting: gmm.Iterated})
		testkit.NoError(t, err)
		var centred [][]float64
		for _, z := range fit.Data.Instruments[1:] {
			mean, stdDev := stat.MeanStdDev(z, nil)
			column := make([]float64, len(z)+1) // to be lagged once
			for i, v := range z {
				column[i] = (v - mean) / stdDev
			}
			centred = append(centred, column)
		}
		tame, err := gmm.EulerAssets(data.Growth[1:], [][]float64{data.Return[1:], data.Bill[1:]}, gmm.EulerOptions{NoLags: true, Instruments: centred, Weighting: gmm.Iterated})
		testkit.NoError(t, err)
		testkit.Near(t, "Gamma", fit.Gamma, tame.Gamma, 0.01*fit.GammaStdErr)
		testkit.NearRel(t, "J", fit.J, tame.J, 1e-3)
	}
}
