package conjugate

import (
	"context"

	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
)

// batch is how many nodes are forecast together: enough for long slices, and
// few enough for them to stay in the cache.
const batch = 48

// Visit receives the forecasts at a run of nodes that begins with the first.
// Visits run on several cores at once.
type Visit func(worker, first int, forecast *Forecast) error

// Sweeper visits every node of a layer, and keeps its buffers between layers.
type Sweeper struct {
	grid      *Grid
	forecasts []Forecast // one for each worker
}

// Sweeper returns a sweeper for the grid.
func (g *Grid) Sweeper() *Sweeper {
	// A worker needs a few batches to make up for the time it takes to wake.
	return &Sweeper{grid: g, forecasts: make([]Forecast, parallel.Workers(g.Nodes()/(2*batch)))}
}

// Workers is the number of workers that visits are shared among.
func (s *Sweeper) Workers() int { return len(s.forecasts) }

// Sweep visits the nodes of date t. The box is symmetric in the mean, so the forecasts
// of a row's left half serve, mirrored, for its right half. The middle is in both.
func (s *Sweeper) Sweep(ctx context.Context, t int, visit Visit) error {
	forecaster := s.grid.Forecaster(t, 1)
	beliefs := forecaster.Now.Beliefs()
	if columns := s.grid.Columns; columns > 1 {
		half := columns/2 + 1
		runs := (2*half + batch - 1) / batch // in each row
		return parallel.ForWorkers(ctx, len(s.forecasts), s.grid.Rows*runs, func(worker, i int) error {
			f, row, from, to := &s.forecasts[worker], i/runs*columns, i%runs*half/runs, (i%runs+1)*half/runs
			forecaster.Forecast(f, beliefs[row+from:row+to]...)
			if err := visit(worker, row+from, f); err != nil {
				return err
			}
			f.mirror(s.grid)
			return visit(worker, row+columns-to, f)
		})
	}
	return parallel.ForWorkers(ctx, len(s.forecasts), (len(beliefs)+batch-1)/batch, func(worker, i int) error {
		forecaster.Forecast(&s.forecasts[worker], beliefs[i*batch:min((i+1)*batch, len(beliefs))]...)
		return visit(worker, i*batch, &s.forecasts[worker])
	})
}
