package calibrations_test

import (
	"context"
	"fmt"
	"log"
	"sync"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding/findingtest"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

var economyLedger = sync.OnceValues(func() (ledger.Ledger, error) { return replicate.Ledger(context.Background(), "economy") })

// The ledger's 1% would pass any Λ, so the solved figures are held to their digits here.
func TestSolvedFiguresMatchToTheirLastDigit(t *testing.T) {
	rows, err := economyLedger()
	testkit.NoError(t, err)
	findingtest.Check(t, rows, replicate.Findings, 8)
	for _, c := range []struct {
		text      string
		rows      int
		tolerance float64
	}{{"Λ", 3, 5e-8}, {"log-linear (second-hand)", 6, 5e-5}} {
		matching := rows.Matching(c.text)
		if len(matching) != c.rows {
			t.Errorf("%d rows match %q, want %d", len(matching), c.text, c.rows)
		}
		for _, row := range matching {
			testkit.Near(t, row.Item, row.Ours, *row.Published, c.tolerance)
		}
	}
}

func TestTable2NeedsTheCoarseGrid(t *testing.T) {
	rows, err := economyLedger()
	testkit.NoError(t, err)
	for text, want := range map[string]int{"Table 2, accurate": 4, "Table 2, 17 points": 0, "Wachter": 0} {
		if got := len(rows.Matching(text).WithStatus(ledger.Differs)); got != want || len(rows.Matching(text)) != 4 {
			t.Errorf("%s: %d rows differ, want %d of 4", text, got, want)
		}
	}
}

func Example() {
	rows, err := economyLedger()
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows.Matching("(second-hand), risk").WithStatus(ledger.Differs) {
		fmt.Printf("%s: %v, and ours is %.1f\n", row.Item, *row.Published, row.Ours)
	}
	// Output:
	// Bansal and Yaron (second-hand), risk-free rate (%): 0.93, and ours is 2.6
}
