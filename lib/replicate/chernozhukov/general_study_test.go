package chernozhukov

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Under rational beliefs the Euler equation holds in the simulated data themselves.
func TestMarketsArePricedByTheirEulerFunctions(t *testing.T) {
	const months = 100_000
	power := func(o beliefs.Outcome) float64 { return Truth().Discount(math.Log(o.Growth))*o.Return - 1 }
	for name, c := range map[string]struct {
		market market
		euler  func(beliefs.Outcome) float64
	}{
		"stocks": {stocks(2), power}, "volatile": {volatile(0.5), power}, "crashing": {crashing(true), power},
		"straddle": {withStraddle, straddleError}, "tastes": {withTastes, tastesError},
	} {
		for _, wrong := range []bool{false, true} {
			data, err := c.market(process.Seeded(1), months, wrong)
			testkit.NoError(t, err)
			returns := append([][]float64{data.Return}, data.Assets...)[len(data.Assets)]
			var errors []float64
			for row := 1; row < months; row++ {
				o := beliefs.Outcome{Growth: data.Growth[row], Return: returns[row]}
				if data.Conditioning != nil {
					o.Conditioning = data.Conditioning[0][row-1 : row]
				}
				errors = append(errors, c.euler(o))
			}
			mean, sd := stat.MeanStdDev(errors, nil)
			if z := mean / sd * math.Sqrt(months); math.Abs(z) > 4 != wrong {
				t.Errorf("%s, wrong beliefs %v: the pricing error is %.1f standard errors", name, wrong, z)
			}
		}
	}
}

func TestEveryTrialRuns(t *testing.T) {
	result, err := generalPower().Run(t.Context(), study.Options{Reps: 2})
	testkit.NoError(t, err)
	if table := result.Summary(); len(table.Rows) != len(trials()) || len(table.Warnings) > 0 {
		t.Errorf("%v", table)
	}
	if p := result.Outcome("unseen crashes: SupTest").Values; p[0] > studyLevel || p[1] > studyLevel {
		t.Errorf("the sup test misses crashes: p-values %v", p)
	}
}
