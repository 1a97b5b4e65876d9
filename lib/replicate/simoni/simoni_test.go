package simoni_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding/findingtest"
	"github.com/pricingkernel/pricingkernel/lib/replicate/simoni"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func ExampleFigure() {
	levels, err := simoni.Paper().Simulate(process.Seeded(1), 1000)
	if err != nil {
		log.Fatal(err)
	}
	figure, err := simoni.Figure(levels, lucas.Tikhonov, 0.3, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, panel := range figure.Panels {
		fmt.Println(panel.Title)
	}
	// Output:
	// quadratic prior, α = 0.3
	// linear prior, α = 0.3
	// quadratic prior, α = 1
	// linear prior, α = 1
}

func TestEveryCaseOfEveryStudyRuns(t *testing.T) {
	for _, s := range simoni.Studies() {
		result, err := s.Run(t.Context(), study.Options{Reps: 1})
		testkit.NoError(t, err)
		for i, v := range result.Values[0] {
			if math.IsNaN(v) {
				t.Errorf("%s: %s failed", s.Name, s.Outcomes[i])
			}
		}
	}
}

// The errors come from 200 samples in an independent NumPy implementation. Those
// that stay at the prior hardly vary; the others are allowed three Monte Carlo
// standard errors of the ledger's samples.
func TestLedgerMatchesAnIndependentSimulation(t *testing.T) {
	rows, err := simoni.Ledger(t.Context())
	testkit.NoError(t, err)
	findingtest.Check(t, rows, simoni.Findings, 4)
	for item, want := range map[string][2]float64{
		"quadratic prior, Tikhonov, α = 0.3, RMS":       {27.79, 0.01},
		"linear prior, Tikhonov, α = 0.3, RMS":          {26.03, 0.01},
		"quadratic prior, Tikhonov, α = 0.3, pointwise": {0.10, 0.01},
		"quadratic prior, g-prior, α = 0.3, RMS":        {28.3, 0.1},
		"linear prior, g-prior, α = 0.3, RMS":           {26.9, 0.1},
		"classical, h = 0.1, RMS":                       {0.14, 0.035},
		"our default, RMS":                              {0.15, 0.035},
		"our default, pointwise":                        {0.93, 0.075},
	} {
		testkit.Near(t, item, rows.Matching(item)[0].Ours, want[0], want[1])
	}
}
