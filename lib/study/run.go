package study

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Run carries out the study.
func (s Study) Run(ctx context.Context, opts Options) (Result, error) {
	reps := cmp.Or(opts.Reps, s.Reps)
	quiet := progress.With(ctx, nil)
	replicate := s.Replicate
	if s.Prepare != nil {
		var err error
		if replicate, err = s.Prepare(quiet); err != nil {
			return Result{}, err
		}
	}
	result := Result{Name: s.Name, Seed: stream.Seed(opts.Seed), Outcomes: s.Outcomes, Values: make([][]float64, reps)}
	var done atomic.Int64
	err := parallel.ForWorkers(ctx, cmp.Or(opts.Workers, parallel.Workers(reps)), reps, func(_, i int) (err error) {
		result.Values[i], err = replicate(quiet, stream.New(opts.Seed, i))
		progress.Report(ctx, int(done.Add(1)), reps)
		return err
	})
	if err == nil && s.Summarize != nil {
		result.Table = s.Summarize(result)
	}
	return result, err
}
