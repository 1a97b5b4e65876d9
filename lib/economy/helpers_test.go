package economy_test

import (
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/economy"
)

func solved(t testing.TB, m economy.Model) *economy.Economy {
	t.Helper()
	e, err := m.Solve(t.Context())
	testkit.NoError(t, err)
	return e
}

func simulated(t testing.TB, e *economy.Economy, sim economy.Simulation) *economy.Moments {
	t.Helper()
	m, err := e.Moments(t.Context(), sim)
	testkit.NoError(t, err)
	return m
}

func measured(t testing.TB, e *economy.Economy) *economy.Accuracy {
	t.Helper()
	a, err := e.Accuracy(t.Context())
	testkit.NoError(t, err)
	return a
}

// with returns a model after a change.
func with[M economy.Model](m M, change func(*M)) M {
	change(&m)
	return m
}

func logLinear(m economy.LongRunRisk) economy.LongRunRisk {
	m.LogLinear = true
	return m
}

func consumptionHabit() economy.Habit {
	return with(economy.CampbellCochrane(), func(m *economy.Habit) { m.DividendSigma = 0 })
}

func coarseHabit(series bool) economy.Habit {
	return with(consumptionHabit(), func(m *economy.Habit) { m.Grid, m.Series = m.CoarseGrid(), series })
}

func usData() datasets.Aligned {
	us := datasets.USAnnual()
	return us.WithConsumption(us.NondurablesServices).Aligned()
}

func usMoments(t testing.TB) *economy.Moments {
	t.Helper()
	us := usData()
	m, err := economy.ObservedSeries(us.ConsumptionGrowth, us.DividendGrowth, us.StockReturn, us.BillReturn, us.PriceDividend)
	testkit.NoError(t, err)
	return m
}

func requireWarning(t testing.TB, warnings []string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(warnings, "\n"), phrase) {
			t.Errorf("no warning says %q: %q", phrase, warnings)
		}
	}
}
