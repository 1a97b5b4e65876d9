package ledger_test

import (
	"fmt"
	"math"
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
		"published figure": {Published: "about 1"},
	} {
		_, err := ledger.Judge("paper", []ledger.Claim{claim})
		testkit.Fails(t, err, nil, message)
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
