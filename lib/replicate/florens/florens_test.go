package florens_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/florens"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding/findingtest"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func ExampleOptions() {
	data, err := florens.Paper().Simulate(process.Seeded(1), 1000)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := npiv.Fit(data, florens.Options(data, npiv.Conjugate, florens.FarPrior(), 0.3))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("φ(0.5) = %.1f, σ² = %.2f\n", fit.At(0.5), fit.Noise)
	// Output: φ(0.5) = 0.2, σ² = 0.04
}

func TestEveryCaseOfEveryStudyRuns(t *testing.T) {
	for _, s := range florens.Studies() {
		result, err := s.Run(t.Context(), study.Options{Reps: 1})
		testkit.NoError(t, err)
		for i, v := range result.Values[0] {
			if math.IsNaN(v) {
				t.Errorf("%s: %s failed", s.Name, s.Outcomes[i])
			}
		}
	}
}

// The errors come from 100 to 200 samples in an independent NumPy implementation,
// and are allowed about three Monte Carlo standard errors of the ledger's samples.
func TestLedgerMatchesAnIndependentSimulation(t *testing.T) {
	rows, err := florens.Ledger(t.Context())
	testkit.NoError(t, err)
	findingtest.Check(t, rows, florens.Findings, 3)
	for item, want := range map[string][2]float64{
		"near prior, conjugate, α = 0.3, RMS": {0.101, 0.003},
		"far prior, conjugate, α = 0.3, RMS":  {0.032, 0.005},
		"far prior, kernel, α = 0.3, RMS":     {0.039, 0.004},
		"our default, RMS":                    {0.027, 0.006},
		"our default, pointwise":              {0.99, 0.02},
	} {
		testkit.Near(t, item, rows.Matching(item)[0].Ours, want[0], want[1])
	}
	if got := len(rows.Matching("Section 5").WithStatus(ledger.Reproduces)); got != 3 {
		t.Errorf("%d of the design's 3 printed moments reproduce", got)
	}
}

func TestFigures(t *testing.T) {
	data, err := florens.Paper().Simulate(process.Seeded(1), 300)
	testkit.NoError(t, err)
	one, err := florens.Figure1(data, 0.3)
	testkit.NoError(t, err)
	two, err := florens.Figure2(data)
	testkit.NoError(t, err)
	three, err := florens.Figure3(data, 0.3)
	testkit.NoError(t, err)
	if len(one.Panels) != 6 || len(two.Panels) != 2 || len(three.Panels) != 2 {
		t.Errorf("the figures have %d, %d and %d panels", len(one.Panels), len(two.Panels), len(three.Panels))
	}
	_, err = florens.Figure1(npiv.Data{}, 0.3)
	testkit.Fails(t, err, fault.ErrBadInput)
	_, err = florens.Design{}.Simulate(process.Seeded(1), 10)
	testkit.Fails(t, err, fault.ErrBadInput, "Truth")
}
