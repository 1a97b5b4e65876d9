package learning

import (
	"context"
	"fmt"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/march"
)

// beliefTables is an economy solved over normal-inverse-gamma beliefs. The
// economy says what the history's splines hold.
type beliefTables struct {
	Grid    conjugate.Grid
	History march.History
	Horizon int
}

func (s *beliefTables) solved() bool { return len(s.History.Dates) > 0 }

// describe says which grid was used.
func (s *beliefTables) describe() string {
	if !s.solved() {
		return "none"
	}
	return fmt.Sprintf("%d means × %d variances, back from quarter %d", s.Grid.Columns, s.Grid.Rows, s.History.Last()+1)
}

// terminalGrowth readies the grid up to the last date, and returns the forecast
// at each of its nodes, which from then on is taken as known.
func terminalGrowth(ctx context.Context, grid *conjugate.Grid, end int) ([]Growth, error) {
	if err := grid.Tabulate(ctx, end+1); err != nil {
		return nil, err
	}
	growth := make([]Growth, grid.Nodes())
	return growth, grid.Sweeper().Sweep(ctx, end, func(_, first int, f *conjugate.Forecast) error {
		for i := range f.Beliefs() {
			growth[first+i].Mean, growth[first+i].Sigma = f.Moments(i)
		}
		return nil
	})
}

// beliefDate holds what is needed to price any belief of one date.
type beliefDate struct {
	*conjugate.Forecaster
	next [][]float64 // the economy's tables at the following date
}

// lastDate is the latest date that can be priced. It lies far beyond the horizon.
func (s *beliefTables) lastDate() int { return s.History.Last() - 1 }

func (s *beliefTables) date(t int) *beliefDate {
	t = min(t, s.lastDate())
	d := &beliefDate{Forecaster: s.Grid.Forecaster(t, 2)}
	for table := range s.History.Tables[0] {
		d.next = append(d.next, s.History.At(t+1, table))
	}
	return d
}

// calendar is date with a memory, for the many paths of a simulation.
func (s *beliefTables) calendar() func(t int) *beliefDate {
	dates := make([]func() *beliefDate, s.Horizon+1)
	for t := range dates {
		dates[t] = sync.OnceValue(func() *beliefDate { return s.date(t) })
	}
	return func(t int) *beliefDate { return dates[min(t, s.Horizon)]() }
}

// workspace holds the buffers that pricing one state needs.
type workspace struct {
	forecast conjugate.Forecast
	lottery  recursion.Lottery
}

// look forecasts from the solved belief nearest to b, and reports whether that is b itself.
func (d *beliefDate) look(w *workspace, b conjugate.Belief) (inside bool) {
	nearest, inside := d.Now.Nearest(b)
	d.Forecast(&w.forecast, nearest)
	return inside
}

func (p Prices) flaggedUnless(inside bool) Prices {
	if inside {
		return p
	}
	return p.flagged("The belief is outside the solved range, so the nearest solved belief stands in for it.")
}

// flaggedAfter flags a date beyond the horizon.
func (p Prices) flaggedAfter(t, horizon int) Prices {
	if t <= horizon {
		return p
	}
	return p.flagged("Quarter %d is beyond the horizon of %d, so the answer is less accurate; raise Grid.Horizon.", t, horizon)
}
