package replicate_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func ExampleFindings() {
	rows, err := replicate.Ledger(context.Background(), "beliefs")
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, f := range replicate.Findings(rows.Supporting("pessimistic")) {
		fmt.Printf("%s: %s\n", f.Claim, f.Verdict)
	}
	// Output: Beliefs are pessimistic on average: holds in part
}

// standIn is the bundled proxy, with the trend of real nondurables a head.
func standIn(us datasets.US) series.Series {
	s := us.NominalNondurables.Over(us.ConsumptionPrices).Over(us.Population)
	for i, year := range s.Years() {
		s.Values[i] *= math.Exp(0.005 * (year - 1947))
	}
	s.Source = "mine.csv"
	return s
}

func TestWrongNondurablesAreRefused(t *testing.T) {
	us := datasets.USQuarterly()
	right, gap := standIn(us), standIn(us)
	gap.Dates, gap.Values = slices.Delete(gap.Dates, 50, 51), slices.Delete(gap.Values, 50, 51)
	for _, c := range []struct {
		says string
		s    series.Series
	}{
		{"quarterly for pspline", right.Aggregate(series.Annual, series.Mean)},
		{"must cover 1947Q1 to 2016Q1", right.Since(series.Year(1959))},
		{"gap", gap},
		{"growth rates", series.New("g", right.Start(), right.LogDiff().Values)},
		{"growth rates", series.New("g", right.Start(), right.GrossGrowth().Values)},
		{"in logs", right.Scale(1e9).Log()},
		{"nominal", us.NominalNondurables.Over(us.Population)},
		{"totals", right.Times(us.Population)},
		{"include services", us.Consumption},
		{"shifted", series.New("early", right.Start().Add(-1), right.Values)},
		{"serve only the paper pspline", right},
	} {
		_, err := replicate.LedgerWith(t.Context(), replicate.Options{Nondurables: c.s}, "beliefs")
		testkit.Fails(t, err, fault.ErrBadInput, c.says)
	}
}

func TestFREDsNondurablesPassTheChecks(t *testing.T) {
	for id, says := range map[string]string{"A796RX0Q048SBEA": "serve only the paper pspline", "A794RX0Q048SBEA": "include services"} {
		file, err := datafile.Read(testkit.Shared(t, "data/public/fred_"+id+".csv"), datafile.Options{})
		testkit.NoError(t, err)
		s, err := file.Series(id)
		testkit.NoError(t, err)
		_, err = replicate.LedgerWith(t.Context(), replicate.Options{Nondurables: s}, "beliefs")
		testkit.Fails(t, err, fault.ErrBadInput, says)
	}
}

func TestMonthlyNondurablesReachTheBeliefs(t *testing.T) {
	mine := standIn(datasets.USMonthly())
	rows, err := replicate.LedgerWith(t.Context(), replicate.Options{Nondurables: mine}, "beliefs")
	testkit.NoError(t, err)
	levels := mine.Between(series.Month(1959, 2), series.Month(1997, 5)).Values // one month goes to the lag
	row := rows.Matching("C, historical mean")[0]
	testkit.Near(t, row.Item, row.Ours, math.Log(levels[len(levels)-1]/levels[0])/float64(len(levels)-1), 1e-12)
	if !strings.Contains(row.Note, "mine.csv") {
		t.Errorf("the note %q does not name the file", row.Note)
	}
}

// With the price index of nondurables, from FRED-MD, mean growth is the paper's.
func TestRealMonthlyNondurablesPassTheChecks(t *testing.T) {
	file, err := datafile.Read(testkit.Shared(t, "data/public/fred_md_2019.csv"), datafile.Options{})
	testkit.NoError(t, err)
	prices, err := file.Series("DNDGRG3M086SBEA")
	testkit.NoError(t, err)
	us := datasets.USMonthly()
	rows, err := replicate.LedgerWith(t.Context(), replicate.Options{Nondurables: us.NominalNondurables.Over(prices).Over(us.Population)}, "beliefs")
	testkit.NoError(t, err)
	testkit.NearRel(t, "mean growth", rows.Matching("C, historical mean")[0].Ours, 0.001121, 0.01)
}
