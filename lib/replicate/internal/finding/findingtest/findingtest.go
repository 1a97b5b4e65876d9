// Package findingtest checks a paper's findings against its ledger.
package findingtest

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Check fails unless every row supports a claim, the given number of claims are all
// tested, and each criterion is met by the paper's own figures where it prints them.
func Check(t *testing.T, rows ledger.Ledger, test func(ledger.Ledger) ledger.Findings, claims int) {
	t.Helper()
	printed := slices.Clone(rows)
	for i, row := range rows {
		if row.Finding == "" {
			t.Errorf("%s supports no claim", row.Item)
		}
		if row.Published != nil {
			printed[i].Ours = *row.Published
		}
	}
	findings := test(printed)
	if len(findings) != claims {
		t.Errorf("there are %d findings, want %d", len(findings), claims)
	}
	for _, f := range findings {
		if f.Verdict == ledger.Untested {
			t.Errorf("%q is untested", f.Claim)
		}
		for _, c := range f.Criteria {
			if c.Published != nil && !c.Met {
				t.Errorf("%q: the paper's own %s is %v, and not %s", f.Claim, c.Measure, *c.Published, c.Needs)
			}
		}
	}
}
