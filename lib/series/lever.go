package series

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Lever multiplies each value's distance from the series' mean by a factor, and so
// keeps the mean. From log consumption growth it makes that of a levered dividend.
func (s Series) Lever(factor float64) Series {
	mean := stat.Mean(slices.DeleteFunc(slices.Clone(s.Values), math.IsNaN), nil)
	levered := s.Map(func(v float64) float64 { return mean + factor*(v-mean) })
	levered.Units = s.Units
	return levered
}
