package cui

import (
	"math"
	"slices"
	"time"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// TimedStudy is [Economy.Study] with the methods' times in its table, as ratios to
// that of two-stage GCV. They are measured when the table is made, so they vary from
// run to run. They are not saved, and the two studies can share a folder.
func (e Economy) TimedStudy(periods ...int) study.Study {
	c := e.contest(periods)
	s := c.study()
	s.Summarize = func(r study.Result) report.Table {
		table := c.summarize(r)
		table.Columns = append(table.Columns, "time", "time, iterated")
		table.Notes = append(table.Notes, "Times are ratios to that of two-stage GCV, on this computer. "+
			"In the last column PEA takes the paper's many small steps to its fixed point.")
		iterated, row := c, 0
		iterated.iterate = true
		for _, periods := range c.sizes {
			direct, stepped := c.timeRatios(periods), iterated.timeRatios(periods)
			for i := range direct {
				table.Rows[row] = append(table.Rows[row], report.Number(direct[i]).Round(2), report.Number(stepped[i]).Round(2))
				row++
			}
		}
		return table
	}
	return s
}

// timeRatios is each entrant's median time over a few samples, over that of two-stage
// GCV. On a sample it takes the least of several runs, since other work only adds time.
func (c contest) timeRatios(periods int) []float64 {
	const samples, runs = 5, 3
	assumed, failure := c.economy.assumed()
	entrants := c.entrants(assumed)
	seconds := make([][]float64, len(entrants))
	for draw := 0; draw < samples && failure == nil; draw++ {
		var growth []float64
		if growth, failure = simulate(c.economy.Growth, stream.New(1, draw), periods); failure != nil {
			break
		}
		for i := range entrants {
			least := math.Inf(1)
			for range runs {
				fresh := c.entrants(assumed)[i] // which has not yet kept its solution
				start := time.Now()
				if _, err := fresh.price(growth); err == nil {
					least = min(least, time.Since(start).Seconds())
				}
			}
			if !math.IsInf(least, 1) {
				seconds[i] = append(seconds[i], least)
			}
		}
	}
	median := func(i int) float64 {
		if len(seconds[i]) == 0 {
			return math.NaN()
		}
		return sample.Quantile(seconds[i], 0.5)
	}
	unit := median(slices.IndexFunc(entrants, func(e entrant) bool { return e.name == twoStageEntrant }))
	ratios := make([]float64, len(entrants))
	for i := range ratios {
		ratios[i] = median(i) / unit
	}
	return ratios
}
