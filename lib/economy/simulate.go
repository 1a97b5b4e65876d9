package economy

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Simulation says which samples to draw. Each starts from the stationary law, and
// has its own random stream, so the number of cores changes no digit.
type Simulation struct {
	Years int    // in a sample; 0 means 87, as in the U.S. data of 1935 to 2021
	Reps  int    // samples; 0 means 1,000
	Seed  uint64 // 0 means the default seed
}

func (s Simulation) withDefaults(perYear int) (Simulation, error) {
	const mostPeriods = 5_000_000
	s.Years, s.Reps = cmp.Or(s.Years, 87), cmp.Or(s.Reps, 1000)
	return s, check.First(check.Count("Years", s.Years, leastYears, mostPeriods/perYear), check.Count("Reps", s.Reps, 1, 1_000_000))
}

// history is one sample, period by period. Row t holds growth over period t, and
// the state and prices at its end. The first year is only a base for growth.
type history struct {
	growth, dividends, logRatio, riskFree []float64
	states                                [][]float64
	outside                               int // periods beyond the solved range

	scratch []float64
}

func newHistory(periods, states int) *history {
	column := func() []float64 { return make([]float64, periods) }
	h := &history{growth: column(), dividends: column(), logRatio: column(), riskFree: column(), scratch: column()}
	for range states {
		h.states = append(h.states, column())
	}
	return h
}

// returns gives the market's log return in every row but the first, in the scratch space.
func (h *history) returns() []float64 {
	r := h.scratch
	copy(r, h.logRatio)
	simd.Exp(r)
	floats.AddConst(1, r)
	simd.Log(r)
	floats.Add(r, h.dividends)
	floats.Sub(r[1:], h.logRatio[:len(r)-1])
	return r
}

// annual holds a row for each year, all in logs.
type annual struct{ growth, dividends, stock, bill, logRatio []float64 }

// aggregate makes annual data as statisticians do: flows are summed in levels
// over the year, and the ratio is the last price over the year's dividends.
func (h *history) aggregate(perYear int) annual {
	var a annual
	a.growth, _ = h.flows(h.growth, perYear)
	a.dividends, a.logRatio = h.flows(h.dividends, perYear)
	a.stock, a.bill = make([]float64, len(a.growth)), make([]float64, len(a.growth))
	returns := h.returns()
	for year := range a.growth {
		start, end := (year+1)*perYear, (year+2)*perYear
		a.stock[year], a.bill[year] = floats.Sum(returns[start:end]), floats.Sum(h.riskFree[start-1:end-1])
		a.logRatio[year] = h.logRatio[end-1] - a.logRatio[year]
	}
	return a
}

// flows returns, for each year after the base, the log growth of its total flow
// and the log of that total over its last period's flow.
func (h *history) flows(growth []float64, perYear int) (annualGrowth, logTotals []float64) {
	years, levels := len(growth)/perYear, h.scratch
	annualGrowth, logTotals = make([]float64, years), make([]float64, years)
	for year := range years {
		sum := 0.0
		for t := (year+1)*perYear - 1; t >= year*perYear; t-- {
			levels[t] = -sum
			sum += growth[t]
		}
		annualGrowth[year] = sum
	}
	simd.Exp(levels)
	for year := range years {
		logTotals[year] = floats.Sum(levels[year*perYear:][:perYear])
	}
	simd.Log(logTotals)
	floats.Add(annualGrowth, logTotals)
	floats.Sub(annualGrowth[1:], logTotals[:years-1])
	return annualGrowth[1:], logTotals[1:]
}

// outsideDoubts warns of more periods beyond the solved range than the given share.
func outsideDoubts(outside, periods int, harmless float64) []string {
	if float64(outside) <= harmless*float64(periods) {
		return nil
	}
	return []string{fmt.Sprintf("In %d of %d periods the state left the solved range, and the nearest solved state stood in for it.", outside, periods)}
}
