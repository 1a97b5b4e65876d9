// Package finding tests a paper's claims on the rows of its ledger. A claim's
// criteria are applied alike to our values and to the published ones, which shows
// whether they ask more of the claim than the paper's own figures give.
package finding

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Paper is the claims of one paper, by the name that its ledger has.
type Paper struct {
	Name  string
	Rules []Rule
}

// Rule is a claim and its test.
type Rule struct {
	Claim string
	// Items is a regular expression for the rows that support the claim. A row
	// goes to the first rule that matches it, but a criterion may read any.
	Items    string
	Criteria func(v Values) []Criterion
}

// Values looks up an item, which it formats as fmt.Sprintf does.
type Values func(item string, args ...any) float64

// Criterion is a measure held to a bound.
type Criterion struct {
	measure, needs string
	value          float64
	met            bool
}

// Above needs value > bound.
func Above(measure string, value, bound float64) Criterion {
	return Criterion{measure, fmt.Sprintf("> %v", bound), value, value > bound}
}

// Below needs value < bound.
func Below(measure string, value, bound float64) Criterion {
	return Criterion{measure, fmt.Sprintf("< %v", bound), value, value < bound}
}

// AtLeast needs value ≥ bound.
func AtLeast(measure string, value, bound float64) Criterion {
	return Criterion{measure, fmt.Sprintf("≥ %v", bound), value, value >= bound}
}

// Positive counts the values above zero. It is NaN if any of them is.
func Positive(values ...float64) (count float64) {
	for _, v := range values {
		if math.IsNaN(v) {
			return v
		}
		if v > 0 {
			count++
		}
	}
	return count
}

// Judge gives each claim its finding and its status.
func (p Paper) Judge(claims []ledger.Claim) (ledger.Ledger, error) {
	claims = slices.Clone(claims)
	for _, rule := range p.Rules {
		items := regexp.MustCompile(rule.Items)
		for i, claim := range claims {
			if claim.Finding == "" && items.MatchString(claim.Item) {
				claims[i].Finding = rule.Claim
			}
		}
	}
	return ledger.Judge(p.Name, claims)
}

// Findings tests the claims that any of the rows support.
func (p Paper) Findings(rows ledger.Ledger) (findings ledger.Findings) {
	byItem, supported := map[string]ledger.Row{}, map[string]bool{}
	for _, row := range rows {
		if row.Paper != p.Name {
			continue
		}
		if earlier, seen := byItem[row.Item]; seen && earlier.Ours != row.Ours {
			row.Ours = math.NaN() // ledgers on different data were joined
		}
		byItem[row.Item], supported[row.Finding] = row, true
	}
	for _, rule := range p.Rules {
		if supported[rule.Claim] {
			findings = append(findings, rule.test(p.Name, byItem))
		}
	}
	return findings
}

func (r Rule) test(paper string, rows map[string]ledger.Row) ledger.Finding {
	finding := ledger.Finding{Paper: paper, Claim: r.Claim, Verdict: ledger.Untested}
	complete := true
	ours := r.Criteria(func(item string, args ...any) float64 {
		row, found := rows[fmt.Sprintf(item, args...)]
		complete, finding.Unstated = complete && found, finding.Unstated || row.Unstated
		return row.Ours
	})
	if !complete || slices.ContainsFunc(ours, func(c Criterion) bool { return !check.IsFinite(c.value) }) {
		return finding
	}
	published := r.Criteria(func(item string, args ...any) float64 {
		if figure := rows[fmt.Sprintf(item, args...)].Published; figure != nil {
			return *figure
		}
		return math.NaN()
	})
	met := 0
	for i, c := range ours {
		criterion := ledger.Criterion{Measure: c.measure, Needs: c.needs, Ours: c.value, Met: c.met}
		if check.IsFinite(published[i].value) {
			criterion.Published = &published[i].value
		}
		if c.met {
			met++
		}
		finding.Criteria = append(finding.Criteria, criterion)
	}
	switch met {
	case len(ours):
		finding.Verdict = ledger.Holds
	case 0:
		finding.Verdict = ledger.NotFound
	default:
		finding.Verdict = ledger.InPart
	}
	return finding
}
