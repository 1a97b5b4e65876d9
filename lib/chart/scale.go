package chart

import (
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// A position is a value as an axis measures it: its base-10 logarithm on a log
// axis, where zero and less are -Inf, and otherwise the value itself.
func position(axis report.Axis, value float64) float64 {
	switch {
	case !axis.Log:
		return value
	case value <= 0:
		return math.Inf(-1)
	}
	return math.Log10(value)
}

func positions(axis report.Axis, values []float64) []float64 {
	if !axis.Log {
		return values
	}
	logs := make([]float64, len(values))
	for i, v := range values {
		logs[i] = position(axis, v)
	}
	return logs
}

// interval is a range of positions.
type interval struct{ lo, hi float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (r interval) isEmpty() bool { return r.lo > r.hi }

func (r interval) contains(v float64) bool { return r.lo <= v && v <= r.hi }

// include widens the interval to the finite values.
func (r *interval) include(values ...float64) {
	for _, v := range values {
		if !r.contains(v) && check.IsFinite(v) {
			r.lo, r.hi = min(r.lo, v), max(r.hi, v)
		}
	}
}

// halfWidth cannot overflow, as the width can.
func (r interval) halfWidth() float64 { return r.hi/2 - r.lo/2 }

// share is 0 at the lower end and 1 at the upper.
func (r interval) share(v float64) float64 { return (v/2 - r.lo/2) / r.halfWidth() }

// at is the inverse of share.
func (r interval) at(share float64) float64 { return finite(r.lo*(1-share) + r.hi*share) }

func (r interval) magnitude() float64 { return max(math.Abs(r.lo), math.Abs(r.hi)) }

func (r interval) grown(by float64) interval { return interval{finite(r.lo - by), finite(r.hi + by)} }

func finite(v float64) float64 { return min(max(v, -math.MaxFloat64), math.MaxFloat64) }

// resolved opens an interval that is empty, a point, or only rounding noise.
func (r interval) resolved(axis report.Axis) interval {
	const noise, tiniest = 1e-12, 1e-290
	if r.isEmpty() {
		return interval{0, 1}
	}
	size := r.magnitude()
	if axis.Log {
		size = max(size, 1)
	}
	switch {
	case r.halfWidth() > max(noise*size, tiniest):
		return r
	case axis.Log || axis.Dates && size < lastYear:
		return r.grown(0.5)
	case size == 0:
		return r.grown(1)
	}
	return r.grown(max(size/10, 10*tiniest))
}

// limits are the positions at which the user fixed the axis. A free end is
// infinite.
func limits(axis report.Axis) interval {
	if axis.Min < axis.Max && (!axis.Log || axis.Max > 0) {
		return interval{position(axis, axis.Min), position(axis, axis.Max)}
	}
	return interval{math.Inf(-1), math.Inf(1)}
}

// scale maps positions to the page.
type scale struct {
	report.Axis
	interval
	whole    bool     // the data are whole numbers, and so are the ticks
	names    []string // of the positions 1, 2, ..., if it holds categories
	from, to vg.Length
}

// newScale covers the data and a share of their range more at each free end.
func newScale(axis report.Axis, data interval, padding float64) scale {
	fixed := limits(axis)
	if !data.isEmpty() {
		data = data.resolved(axis)
		data = data.grown(2 * padding * data.halfWidth())
	}
	if check.IsFinite(fixed.lo) {
		data = interval{fixed.lo, max(data.hi, fixed.lo)}
	}
	if check.IsFinite(fixed.hi) {
		data = interval{min(data.lo, fixed.hi), fixed.hi}
	}
	return scale{Axis: axis, interval: data.resolved(axis)}
}

// place is where a position falls on the page. Infinity is far outside the
// frame but near enough to clip.
func (s scale) place(position float64) vg.Length {
	const far = 1e7
	share := s.share(position)
	if math.Abs(share) > far {
		share = math.Copysign(far, share)
	}
	return s.from + vg.Length(share)*(s.to-s.from)
}
