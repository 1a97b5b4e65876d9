package replicate_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
)

func TestStudiesHaveDistinctNamesThatSayTheirPaper(t *testing.T) {
	seen := map[string]bool{}
	for _, s := range replicate.Studies() {
		paper, _, _ := strings.Cut(s.Name, "-")
		if seen[s.Name] || !slices.Contains(replicate.Papers(), paper) || s.Design == "" || s.Reps == 0 {
			t.Errorf("study %q is repeated, misnamed, or lacks its design or replications", s.Name)
		}
		seen[s.Name] = true
	}
}

func TestWrongNamesListTheRightOnes(t *testing.T) {
	_, err := replicate.Study("pspline")
	testkit.Fails(t, err, fault.ErrBadInput, "pspline-b11")
	_, err = replicate.Ledger(t.Context(), "beliefs", "cui")
	testkit.Fails(t, err, fault.ErrBadInput, `"cui"`, "pspline, lucas")
}

func ExampleLedger() {
	rows, err := replicate.Ledger(context.Background(), "beliefs")
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, row := range rows.Matching("system R", "mean") {
		fmt.Printf("%s: ours is %.4f, which is %q\n", row.Item, row.Ours, row.Status)
	}
	// Output:
	// Section 4.3, system R, historical mean: ours is 0.0052, which is "close"
	// Section 4.3, system R, mean implied by beliefs: ours is 0.0115, which is "differs"
}
