package finding_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

var paper = finding.Paper{Name: "paper", Rules: []finding.Rule{{Claim: "Both are large", Items: `^[ab]$`, Criteria: func(v finding.Values) []finding.Criterion {
	return []finding.Criterion{finding.Above("a", v("a"), 1), finding.AtLeast("b", v("b"), 1)}
}}}}

func rowsOf(t *testing.T, a, b float64) ledger.Ledger {
	t.Helper()
	rows, err := paper.Judge([]ledger.Claim{{Item: "a", Published: "5.0", Ours: a}, {Item: "b", Ours: b, Unstated: true}, {Item: "c"}})
	testkit.NoError(t, err)
	return rows
}

func TestTheVerdictFollowsOurNumbers(t *testing.T) {
	for want, rows := range map[ledger.Verdict]ledger.Ledger{
		ledger.Holds: rowsOf(t, 2, 1), ledger.InPart: rowsOf(t, 1, 1), ledger.NotFound: rowsOf(t, 0, 0), ledger.Untested: rowsOf(t, 2, 1).Matching("a"),
	} {
		if got := paper.Findings(rows)[0].Verdict; got != want {
			t.Errorf("the verdict is %q, want %q", got, want)
		}
	}
	if got := paper.Findings(slices.Concat(rowsOf(t, 2, 1), rowsOf(t, 0, 1)))[0].Verdict; got != ledger.Untested {
		t.Errorf("two ledgers that disagree give %q", got)
	}
	if got := paper.Findings(rowsOf(t, 2, 1).Matching("c")); len(got) != 0 {
		t.Errorf("a row that supports no claim gives %v", got)
	}
}

func TestAFindingShowsThePapersOwnNumberAndWhatItOmits(t *testing.T) {
	findings := paper.Findings(rowsOf(t, 2, 1))
	if f := findings[0]; !f.Unstated || *f.Criteria[0].Published != 5 || f.Criteria[1].Published != nil {
		t.Errorf("%+v", f)
	}
	for format, back := range testkit.RoundTrips(t, findings) {
		if diff := cmp.Diff(findings.Summary(), back.Summary()); diff != "" {
			t.Errorf("after %s: %s", format, diff)
		}
	}
}
