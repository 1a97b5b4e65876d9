package collindufresne

import (
	"context"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding/findingtest"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Reference values are from an independent NumPy computation, with 20,000 other
// paths where they are simulated. We draw 5,000, and allow about three standard errors.
func TestLedger(t *testing.T) {
	rows, err := judge(t.Context(), parts(reps/4)...)
	testkit.NoError(t, err)
	findingtest.Check(t, rows, Findings, 8)
	find := func(item string) ledger.Row {
		found := rows.Matching(item)
		if len(found) == 0 {
			t.Fatalf("no row for %q", item)
		}
		return found[0]
	}
	for item, want := range map[string][]float64{
		"Table 2, γ=3.9, known":               {1.07, 14.92, 0.143, 2.98},
		"Table 2, γ=5, known":                 {2.78, 15.41, 0.245, 2.60},
		"Table 2, γ=3.9, mean, 100 years":     {1.78, 16.10, 0.184, 2.80},
		"Table 2, γ=3.9, mean, 200 years":     {1.43, 15.59, 0.165, 2.89},
		"Table 2, γ=3.9, mean, 300 years":     {1.32, 15.39, 0.158, 2.92},
		"Table 2, γ=5, mean, 100 years":       {4.88, 16.34, 0.354, 1.96},
		"Table 2, γ=5, mean, 200 years":       {3.98, 16.06, 0.308, 2.25},
		"Table 2, γ=5, mean, 300 years":       {3.63, 15.91, 0.290, 2.36},
		"Table 2, γ=3.9, variance, 100 years": {1.07, 14.92, 0.143, 2.98},
		"Table 2, γ=5, variance, 300 years":   {2.78, 15.41, 0.246, 2.60},
		"Table 2, γ=3.9, both, 100 years":     {1.82, 16.13, 0.187, 2.79},
		"Table 2, γ=3.9, both, 200 years":     {1.44, 15.60, 0.165, 2.89},
		"Table 2, γ=3.9, both, 300 years":     {1.32, 15.39, 0.158, 2.92},
		"Table 2, γ=5, both, 100 years":       {5.05, 16.37, 0.363, 1.89},
		"Table 2, γ=5, both, 200 years":       {4.04, 16.08, 0.312, 2.23},
		"Table 2, γ=5, both, 300 years":       {3.66, 15.92, 0.292, 2.35},
		"Table 3, γ=4, β=0.994, known":        {0.87, 17.19, 0.134, 2.93, 0.268},
		"Table 3, γ=4, β=0.99, known":         {0.56, 16.64, 0.115, 4.61, 0.230},
		"Table 3, γ=5, β=0.99, known":         {1.75, 17.03, 0.183, 4.34, 0.407},
		"Table 3, γ=4, β=0.994, learned":      {5.64, 17.91, 0.377, 0.80, 1.110},
		"Table 3, γ=4, β=0.99, learned":       {3.51, 17.90, 0.268, 3.53, 0.714},
		"Table 3, γ=5, β=0.99, learned":       {5.55, 17.02, 0.394, 2.67, 1.189},
	} {
		for i, value := range want {
			name := item + ", " + statisticNames[i]
			testkit.Near(t, name, find(name).Ours, value, []float64{0.07, 0.2, 0.01, 0.02, 0.01}[i])
		}
	}
	for item, want := range map[string]ledger.Status{
		"Table 1, t=40, full learning":                  ledger.Reproduces,
		"Table 1, t=40, truncated":                      ledger.Differs,
		"Table 1, t=100, truncated less revealed":       ledger.Differs,
		"Section 3.3, premium, unknown mean":            ledger.Reproduces,
		"premium, unknown mean and variance":            ledger.Differs,
		"Table 2, γ=5, mean, 100 years, risk-free rate": ledger.Differs,
		"Table 2, γ=5, both, 100 years, risk-free rate": ledger.Differs,
		"Figure 4, unknown both, t=40":                  ledger.Unpublished,
	} {
		if got := find(item).Status; got != want {
			t.Errorf("%s: %s, want %s", item, got, want)
		}
	}
}

func TestLedgerCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Ledger(ctx)
	testkit.Fails(t, err, context.Canceled)
}

func TestAStudyShowsEveryColumnBesideThePaper(t *testing.T) {
	result, err := Table3().Run(t.Context(), study.Options{Reps: 20})
	testkit.NoError(t, err)
	if table := result.Summary(); len(table.Rows) != 6 || len(table.Columns) != 11 || !strings.HasPrefix(result.Name, "learning-") {
		t.Errorf("%s:\n%v", result.Name, table)
	}
}

func TestTheLengthOfDepressionsMattersMost(t *testing.T) {
	table, err := RankParameters(t.Context(), 4)
	testkit.NoError(t, err)
	if first, last := table.Rows[0][0].Text, table.Rows[5][0].Text; first != "chance that a depression lasts" || !strings.HasPrefix(last, "variance") {
		t.Errorf("the ranking runs from %q to %q", first, last)
	}
	_, err = RankParameters(t.Context(), -1)
	testkit.Fails(t, err, fault.ErrBadInput, "Gamma")
}

func TestModelUncertaintyKeepsBansalAndYaronsMoments(t *testing.T) {
	m := ModelUncertainty()
	longRun := m.Growth.Sigma * (1 + m.Loading/(1-m.Persistence))
	testkit.NearRel(t, "long-run variance of a quarter", longRun*longRun, 3*0.0078*0.0078*(1+0.044*0.044/(0.021*0.021)), 1e-12)
	_, err := m.Solve(t.Context())
	testkit.NoError(t, err)
}
