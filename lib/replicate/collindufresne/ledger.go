package collindufresne

import (
	"context"
	"fmt"
	"regexp"

	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Ledger recomputes Tables 1 to 3 and the figures quoted in the text.
func Ledger(ctx context.Context) (ledger.Ledger, error) { return judge(ctx, parts(reps)...) }

func parts(reps int) []part {
	return []part{table1Claims, meanClaims, varianceClaims, priorClaims, table2().claims(reps), table3().claims(reps)}
}

// part recomputes one part of the paper.
type part func(context.Context, *sheet)

func judge(ctx context.Context, parts ...part) (ledger.Ledger, error) {
	var s sheet
	for i, fill := range parts {
		if fill(progress.With(ctx, nil), &s); s.err != nil {
			return nil, s.err
		}
		progress.Report(ctx, i+1, len(parts))
	}
	for i := range s.claims {
		weigh(&s.claims[i])
	}
	return mainClaims.Judge(s.claims)
}

// The rows that are not counted, and those that rest on a setting which the appendix omits.
var (
	// The spreads of priors are inputs.
	designItems = regexp.MustCompile(`s\.d\. of`)
	// Panel B of Table 2 repeats the known columns, the text gives one price of risk for
	// both elasticities, and Table 1's last column is the difference of two others.
	duplicateItems = regexp.MustCompile(`^Table 2, .*, variance, |^Figure 2, ψ=0\.5, .*price of risk|less revealed`)
	// Table 2's timing and Table 3's dividend volatility were chosen to fit the known columns.
	calibratedItems = regexp.MustCompile(`^Table 2, .*, known, |^Table 3, .*, known, (volatility|Sharpe)`)
	unstatedItems   = regexp.MustCompile(`^Table [23]|^Figure 4, unknown both|mean and variance`)
)

func weigh(c *ledger.Claim) {
	c.Unstated = unstatedItems.MatchString(c.Item)
	switch {
	case designItems.MatchString(c.Item):
		c.Uncounted = ledger.Design
	case duplicateItems.MatchString(c.Item):
		c.Uncounted = ledger.Duplicate
	case calibratedItems.MatchString(c.Item):
		c.Uncounted = ledger.Calibrated
	}
}

// sheet collects claims, and the first error met in computing them.
type sheet struct {
	claims []ledger.Claim
	err    error
}

// failed notes an error, and reports whether there has been one.
func (s *sheet) failed(err error) bool {
	if s.err == nil {
		s.err = err
	}
	return s.err != nil
}

// number unwraps a value, noting its error.
func (s *sheet) number(value float64, err error) float64 {
	s.failed(err)
	return value
}

// add claims a computed figure. Published is empty for one that the paper only plots.
func (s *sheet) add(item, published string, ours float64, note, why string) {
	s.claims = append(s.claims, ledger.Claim{Item: item, Published: published, Ours: ours, Note: note, Why: why})
}

func (t table) claims(reps int) part {
	return func(ctx context.Context, s *sheet) {
		result, err := t.study().Run(ctx, study.Options{Reps: reps})
		if s.failed(err) {
			return
		}
		note := fmt.Sprintf("%d paths of %d quarters; annualized, and in percent but for the ratios.", reps, quarters)
		if t.number == 3 {
			note += " The dividend's own volatility is fitted to the known columns."
		}
		for i, c := range t.columns {
			ours, _, err := statistics(result, i)
			if s.failed(err) {
				return
			}
			for j, published := range c.figures() {
				s.claims = append(s.claims, ledger.Claim{
					Item: fmt.Sprintf("Table %d, %s, %s", t.number, c.name, statisticNames[j]), Published: published,
					Ours: ours[j].Value, OursStdErr: ours[j].StdErr, Note: note, Why: c.why,
				})
			}
		}
	}
}
