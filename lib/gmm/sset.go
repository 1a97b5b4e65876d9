package gmm

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// SSetOptions adjust [EulerResult.SSet].
type SSetOptions struct {
	Level float64 // 0 means 0.95
	// GammaMin and GammaMax are the range searched. Left at zero, it is the
	// range of the estimate.
	GammaMin, GammaMax float64
}

const (
	sSetPoints = 201
	// betaReach is the factor either side of the best β at which a slice of the
	// joint set is cut off.
	betaReach = 100
)

// STest tests that the Euler equation holds at the given preferences, by the
// statistic of Stock and Wright (2000). Unlike a Wald test it is valid however
// weakly risk aversion is identified.
func (r *EulerResult) STest(prefs utility.CRRA) (hypothesis.Test, error) {
	err := check.First(r.checkFitted(), check.Number("Gamma", prefs.Gamma), check.Positive("Beta", prefs.Beta),
		euler.CheckReach(r.Data.LogGrowth, math.Abs(prefs.Gamma)))
	if err != nil {
		return hypothesis.Test{}, err
	}
	test, err := r.scanner().sTest([]float64{prefs.Gamma, prefs.Beta})
	test.Warning = check.Text(r.Warnings)
	return test, err
}

func (e *estimator) sTest(theta []float64) (hypothesis.Test, error) {
	mean, weight, err := e.evaluate(theta)
	if err != nil {
		return hypothesis.Test{}, err
	}
	null := "all the moment conditions hold at"
	for j, name := range e.names {
		null += fmt.Sprintf(" %s = %g,", name, theta[j])
	}
	statistic := float64(e.rows) * weight.Quadratic(mean)
	return hypothesis.Test{
		Name: "Stock-Wright S test", Null: null[:len(null)-1],
		Statistic: statistic, DF: e.size, PValue: chiSquaredTail(statistic, e.size),
	}, nil
}

// SSet collects the preferences that [EulerResult.STest] does not reject. S is
// estimated as in the fit, and keeps its bandwidth.
func (r *EulerResult) SSet(ctx context.Context, opts SSetOptions) (*SSet, error) {
	level, lo, hi := cmp.Or(opts.Level, 0.95), opts.GammaMin, opts.GammaMax
	if lo == 0 && hi == 0 {
		lo, hi = -r.MaxGamma, r.MaxGamma
	}
	if err := check.First(r.checkFitted(), check.Level(level), check.Number("GammaMin", lo), check.Number("GammaMax", hi)); err != nil {
		return nil, err
	}
	if lo >= hi {
		return nil, check.BadInput("GammaMin is %v and GammaMax is %v; the first must be below the second", lo, hi)
	}
	if err := euler.CheckReach(r.Data.LogGrowth, max(-lo, hi)); err != nil {
		return nil, err
	}
	moments := r.Data.Size()
	reach := distuv.UnitNormal.Quantile((1+level)/2) * r.GammaStdErr
	set := &SSet{
		Level: level, Gamma: r.Gamma, Beta: r.Beta, Wald: Interval{r.Gamma - reach, r.Gamma + reach},
		Critical:      distuv.ChiSquared{K: float64(moments - 1)}.Quantile(level),
		JointCritical: distuv.ChiSquared{K: float64(moments)}.Quantile(level),
	}
	if err := r.scan(ctx, set, lo, hi); err != nil {
		return nil, err
	}
	if err := r.scanner().findIntervals(set); err != nil {
		return nil, err
	}
	set.warn()
	set.Warnings = append(set.Warnings, r.Warnings...)
	return set, nil
}

func (r *EulerResult) checkFitted() error {
	if r.Data.Size() == 0 {
		return check.BadInput("the EulerResult holds no data; make it with Euler or EulerAssets")
	}
	return nil
}

// scan fills the slices of the set. A sharply identified set can be narrower
// than the grid, so a second grid covers the estimate's surroundings.
func (r *EulerResult) scan(ctx context.Context, set *SSet, lo, hi float64) error {
	grid := sample.Grid(lo, hi, sSetPoints)
	if reach := 6 * r.GammaStdErr; reach < (hi-lo)/4 {
		for _, gamma := range sample.Grid(r.Gamma-reach, r.Gamma+reach, sSetPoints/2) {
			if lo < gamma && gamma < hi {
				grid = append(grid, gamma)
			}
		}
	}
	grid = sample.Sorted(grid)
	scanners := make([]scanner, parallel.Workers(len(grid)))
	for w := range scanners {
		scanners[w] = r.scanner()
	}
	set.Slices = make([]SSlice, len(grid))
	return parallel.Counted(ctx, len(scanners), len(grid), func(w, i int) (err error) {
		set.Slices[i], err = scanners[w].slice(grid[i], set.JointCritical)
		return err
	})
}

// scanner evaluates the S statistic of an Euler equation.
type scanner struct {
	*estimator
	data euler.Data
}

func (r *EulerResult) scanner() scanner {
	e := eulerEstimator(r.Data, r.MaxGamma)
	e.spec = r.Covariance.spec()
	return scanner{e, r.Data}
}

// concentrate minimises S over log β, from the β that prices the assets on
// average. It also returns the function minimised.
func (s scanner) concentrate(gamma float64) (best trial, criterion residuals, err error) {
	byBeta, price := s.data.Jacobian(gamma, 1)[1], 0.0
	for asset := range s.data.Returns {
		price += byBeta[asset*len(s.data.Instruments)] / float64(len(s.data.Returns))
	}
	standardised, err := s.standardised([]float64{gamma, 1 / price})
	if err == nil {
		criterion = func(logBeta []float64) ([]float64, error) {
			return standardised([]float64{gamma, math.Exp(logBeta[0])})
		}
		start, reach := -math.Log(price), math.Log(betaReach)
		best, err = limits{[]float64{start - reach}, []float64{start + reach}, []float64{1}}.descend(criterion, []float64{start})
	}
	if err != nil {
		return best, nil, fmt.Errorf("the S statistic at gamma = %.4g, which a narrower range can leave out: %w", gamma, err)
	}
	return best, criterion, nil
}

func (s scanner) slice(gamma, critical float64) (SSlice, error) {
	best, criterion, err := s.concentrate(gamma)
	if err != nil {
		return SSlice{}, err
	}
	centre := best.theta[0]
	slice := SSlice{Gamma: gamma, Beta: math.Exp(centre), S: best.value}
	if best.value > critical {
		return slice, nil
	}
	inside := func(logBeta float64) bool { return criterion.try([]float64{logBeta}).value <= critical }
	edge := func(side float64) float64 {
		for step := 1e-3; step < math.Log(betaReach); step *= 4 {
			if !inside(centre + side*step) {
				return math.Exp(boundary(inside, centre, centre+side*step))
			}
		}
		return slice.Beta * math.Pow(betaReach, side)
	}
	slice.Betas = Interval{edge(-1), edge(1)}
	return slice, nil
}

// findIntervals locates the ends of the set for γ between the points of the grid.
func (s scanner) findIntervals(set *SSet) (err error) {
	inside := func(gamma float64) bool {
		best, _, failure := s.concentrate(gamma)
		err = check.First(err, failure)
		return best.value <= set.Critical
	}
	slices := set.Slices
	for i, slice := range slices {
		if slice.S > set.Critical {
			continue
		}
		switch {
		case i == 0:
			set.Intervals = append(set.Intervals, Interval{Lower: slice.Gamma})
		case slices[i-1].S > set.Critical:
			set.Intervals = append(set.Intervals, Interval{Lower: boundary(inside, slice.Gamma, slices[i-1].Gamma)})
		}
		upper := slice.Gamma
		if i+1 < len(slices) && slices[i+1].S > set.Critical {
			upper = boundary(inside, slice.Gamma, slices[i+1].Gamma)
		}
		set.Intervals[len(set.Intervals)-1].Upper = upper
	}
	return err
}

// boundary bisects between a point inside a set and one outside.
func boundary(inside func(float64) bool, in, out float64) float64 {
	for range 20 {
		if middle := (in + out) / 2; inside(middle) {
			in = middle
		} else {
			out = middle
		}
	}
	return (in + out) / 2
}
