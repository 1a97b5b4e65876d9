package ledger_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

func TestTheRule(t *testing.T) {
	for _, c := range []struct {
		claim ledger.Claim
		want  ledger.Status
	}{
		{ledger.Claim{Ours: 3}, ledger.Unpublished},
		{ledger.Claim{Published: "3", Ours: 2.6}, ledger.Reproduces},
		{ledger.Claim{Published: "3", Ours: 2.4}, ledger.Close},
		{ledger.Claim{Published: "3.0", Ours: 2.6}, ledger.Differs},
		{ledger.Claim{Published: "2e-8", Ours: 2.4e-8}, ledger.Reproduces},
		{ledger.Claim{Published: "2.0e-8", Ours: 2.4e-8}, ledger.Differs},
		{ledger.Claim{Published: "-10.00", Ours: -10.09}, ledger.Reproduces},
		{ledger.Claim{Published: "-10.00", Ours: 10}, ledger.Differs},
		{ledger.Claim{Published: "10.00", Ours: 10.4}, ledger.Close},
		{ledger.Claim{Published: "10.00", Ours: 10.4, OursStdErr: 0.25}, ledger.Reproduces},
		{ledger.Claim{Published: "10.00", Ours: 11, OursStdErr: 9}, ledger.Differs}, // noise of ours buys no pass
		{ledger.Claim{Published: "10.00", Ours: 10.9, Basis: ledger.Estimated}, ledger.Close},
		{ledger.Claim{Published: "10.00", Ours: 10.9, Basis: ledger.Estimated, PublishedStdErr: 0.5}, ledger.Differs},
		{ledger.Claim{Published: "10.00", Ours: 12.9, Basis: ledger.Simulated}, ledger.Close},
		{ledger.Claim{Published: "10.00", Ours: 13.1, Basis: ledger.Simulated}, ledger.Differs},
		{ledger.Claim{Published: "10.00", Ours: 40, Basis: ledger.SingleDraw, Low: 9, High: 90}, ledger.Close},
		{ledger.Claim{Published: "10.00", Ours: 40, Basis: ledger.SingleDraw, Low: 11, High: 90}, ledger.Differs},
		{ledger.Claim{Published: "10.00", Ours: 10.3, Basis: ledger.SingleDraw, Low: 10.3, High: 10.3}, ledger.Close},
		{ledger.Claim{Published: "114", Ours: 114}, ledger.Reproduces},
		{ledger.Claim{Published: "114", Ours: 115}, ledger.Differs},
		{ledger.Claim{Published: "114", Ours: 115, Basis: ledger.SingleDraw, Low: 100, High: 120}, ledger.Close},
		{ledger.Claim{Published: "1495", Ours: 1491.2}, ledger.Close},
		{ledger.Claim{Published: "0.01", Ours: -0.01, Basis: ledger.Estimated, PublishedStdErr: 1}, ledger.Differs},
		{ledger.Claim{Published: "-0.001", Ours: 0.00001}, ledger.Differs},
		{ledger.Claim{Published: "0.0", Ours: -0.01}, ledger.Reproduces},
	} {
		c.claim.Why = "Unknown."
		rows, err := ledger.Judge("paper", []ledger.Claim{c.claim})
		testkit.NoError(t, err)
		if rows[0].Status != c.want || (rows[0].Note == "Unknown.") != (c.want == ledger.Differs) {
			t.Errorf("%+v: got %s with note %q, want %s", c.claim, rows[0].Status, rows[0].Note, c.want)
		}
	}
}

func TestAClaimThatCannotBeShownIsAnError(t *testing.T) {
	for message, claim := range map[string]ledger.Claim{
		"our value is NaN": {Ours: math.NaN()},
		"published number": {Published: "about 1"},
	} {
		_, err := ledger.Judge("paper", []ledger.Claim{claim})
		testkit.Fails(t, err, nil, message)
	}
}

func TestUncountedRowsAreShownButNotCounted(t *testing.T) {
	rows, err := ledger.Judge("paper", []ledger.Claim{
		{Item: "Table 1, a", Published: "1.0", Ours: 1, Note: "Same data. Same fit."},
		{Item: "Table 1, b", Published: "1.0", Ours: 1, Note: "Same data. Same fit.", Uncounted: ledger.Design},
		{Item: "Table 2, c", Published: "1.0", Ours: 2, Note: "Same data. Same fit.", Why: "A misprint.", Unstated: true},
	})
	testkit.NoError(t, err)
	if got := rows.Counts().CSV(); !strings.HasSuffix(strings.TrimSpace(got), "paper,1,0,1,0,1,1") {
		t.Errorf("the counts are %s", got)
	}
	table := rows.Summary()
	if len(table.Rows) != 3 || !slices.Equal(table.Notes, []string{"[1] Same data. Same fit.", "[2] A misprint."}) || table.Rows[2][5].Text != "[2] [1]" {
		t.Errorf("the summary is\n%v", table)
	}
	if panels := rows.Figure().Panels; len(panels) != 2 || !slices.Equal(panels[1].Lines[1].Y, []float64{2}) {
		t.Errorf("the panels are %+v", panels)
	}
}

func ExampleJudge() {
	rows, _ := ledger.Judge("circles", []ledger.Claim{
		{Item: "pi", Published: "3.14", Ours: math.Pi},
		{Item: "pi again", Published: "3.50", Ours: math.Pi, Why: "A misprint."},
	})
	for _, row := range rows.Matching("pi") {
		fmt.Printf("%s: %s %q\n", row.Item, row.Status, row.Note)
	}
	// Output:
	// pi: reproduces ""
	// pi again: differs "A misprint."
}
