package bootstrap

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Run bootstraps a statistic of the columns: columns[k][t] is series k in row t.
// Make any lags into columns first, so that a row carries its own.
func Run(ctx context.Context, columns [][]float64, statistic Statistic, opts Options) (*Result, error) {
	if err := checkInput(columns, statistic); err != nil {
		return nil, err
	}
	opts, err := opts.resolve(columns)
	if err != nil {
		return nil, err
	}
	job := job{Options: opts, columns: columns, statistic: statistic}
	result, err := job.describeSample()
	if err != nil {
		return nil, err
	}
	draws, err := job.drawAll(ctx)
	if err != nil {
		return nil, err
	}
	if err := result.collect(draws); err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, dataWarnings(columns, opts)...)
	return result, nil
}

// RunSeries is [Run] on the dates that the series share, so x.Lag(1) is a column of
// last period's x.
func RunSeries(ctx context.Context, columns []series.Series, statistic Statistic, opts Options) (*Result, error) {
	rows, err := dated.Join(columns...)
	if err != nil {
		return nil, err
	}
	return Run(ctx, rows.Columns, statistic, opts)
}

func checkInput(columns [][]float64, statistic Statistic) error {
	if statistic == nil {
		return check.BadInput("statistic is nil; give the function to bootstrap")
	}
	if len(columns) == 0 {
		return check.BadInput("columns is empty; give at least one series")
	}
	return check.First(check.Rows("columns[0]", columns[0], 2), check.Columns("columns", columns, "columns[0]", columns[0], check.Finite))
}

func dataWarnings(columns [][]float64, opts Options) []string {
	rows := dated.Numbered("columns", columns)
	warnings := append(rows.Outliers(), check.Short(len(columns[0]))...)
	if opts.Block > 1 {
		return warnings
	}
	for k, column := range columns {
		if serial := longrun.SerialOf(column).Warnings("The rows of "+rows.Names[k], "Draw blocks, by leaving Method and Block out."); serial != nil && !slices.IsSorted(column) {
			return append(warnings, serial...)
		}
	}
	return warnings
}

// job is a bootstrap with its options resolved.
type job struct {
	Options
	columns   [][]float64
	statistic Statistic
	size      int // of the statistic, once known
}

// draw is the outcome of one resample. Its stdErr is nil unless needed.
type draw struct {
	values, stdErr []float64
	failure        error
}

// worker holds one goroutine's buffers.
type worker struct {
	*job
	rows, inner []int
	data, view  [][]float64
}

func (j *job) newWorker() *worker {
	n := len(j.columns[0])
	w := &worker{job: j, rows: make([]int, n), inner: make([]int, n), view: make([][]float64, len(j.columns))}
	for range j.columns {
		w.data = append(w.data, make([]float64, n))
	}
	return w
}

func (j *job) describeSample() (*Result, error) {
	w := j.newWorker()
	for t := range w.rows {
		w.rows[t] = t
	}
	result := &Result{N: len(w.rows), Method: j.Method, Block: j.Block, Seed: j.Seed, Interval: j.Interval, Level: j.Level}
	var err error
	if result.Estimate, err = w.apply(j.statistic, w.rows); err != nil {
		return nil, check.BadInput("the statistic fails on the data themselves: %w", err)
	}
	j.size = len(result.Estimate)
	if err := check.Count("the number of values that the statistic gives", j.size, 1, maxValues/j.Draws); err != nil {
		return nil, err
	}
	if j.StdErr != nil {
		if result.SampleStdErr, err = w.stdErr(nil); err != nil {
			return nil, check.BadInput("StdErr fails on the data themselves: %w", err)
		}
	}
	result.Names, err = check.Names(j.Names, j.size, "value")
	return result, err
}

func (j *job) drawAll(ctx context.Context) ([]draw, error) {
	workers := make([]*worker, parallel.Workers(j.Draws))
	for w := range workers {
		workers[w] = j.newWorker()
	}
	draws := make([]draw, j.Draws)
	return draws, parallel.Counted(ctx, len(workers), j.Draws, func(w, i int) error {
		draws[i] = workers[w].draw(stream.New(j.Seed, i))
		return nil
	})
}

func (w *worker) draw(rng *rand.Rand) (d draw) {
	w.redraw(rng, w.rows)
	d.values, d.failure = w.apply(w.statistic, w.rows)
	if d.failure == nil && (w.StdErr != nil || w.Interval == Studentized) {
		d.stdErr, d.failure = w.stdErr(rng)
	}
	return d
}

func (j *job) redraw(rng *rand.Rand, rows []int) {
	if j.Method == Stationary {
		stream.Stationary(rng, rows, 0, j.Block)
	} else {
		stream.Circular(rng, rows, int(j.Block))
	}
}

// apply calls a user's function on a fresh copy of the rows.
func (w *worker) apply(f Statistic, rows []int) (values []float64, err error) {
	stream.Gather(w.data, w.columns, rows)
	copy(w.view, w.data)
	if cause := check.Guard(func() { values, err = f(w.view) }); cause != nil {
		return nil, fmt.Errorf("it panicked: %w", cause)
	}
	if err != nil {
		return nil, err
	}
	if w.size > 0 && len(values) != w.size {
		return nil, fmt.Errorf("it gave %d values in place of %d", len(values), w.size)
	}
	for k, v := range values {
		if !check.IsFinite(v) {
			return nil, fmt.Errorf("value %d is %v", k, v)
		}
	}
	return slices.Clone(values), nil
}

// stdErr returns the standard errors on the worker's current rows.
func (w *worker) stdErr(rng *rand.Rand) (stdErr []float64, err error) {
	if w.StdErr != nil {
		stdErr, err = w.apply(w.StdErr, w.rows)
	} else {
		stdErr, err = w.nestedStdErr(rng)
	}
	for k, s := range stdErr {
		if !(s > 0 && check.IsFinite(s)) {
			return nil, fmt.Errorf("the standard error of value %d is %v", k, s)
		}
	}
	return stdErr, err
}

func (w *worker) nestedStdErr(rng *rand.Rand) ([]float64, error) {
	draws := make([][]float64, w.size)
	for range innerDraws {
		w.redraw(rng, w.inner)
		for t, row := range w.inner {
			w.inner[t] = w.rows[row]
		}
		values, err := w.apply(w.statistic, w.inner)
		if err != nil {
			return nil, fmt.Errorf("in an inner draw: %w", err)
		}
		for k, v := range values {
			draws[k] = append(draws[k], v)
		}
	}
	stdErr := make([]float64, w.size)
	for k := range stdErr {
		stdErr[k] = stat.StdDev(draws[k], nil)
	}
	return stdErr, nil
}
