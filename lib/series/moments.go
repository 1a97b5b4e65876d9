package series

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Mean returns the sample mean. Like every moment it is NaN for a series that has
// failed or has a gap, and the cause goes to the standard logger's output.
func (s Series) Mean() float64 { return stat.Mean(s.complete(), nil) }

// StdDev returns the standard deviation, with divisor n - 1.
func (s Series) StdDev() float64 { return stat.StdDev(s.complete(), nil) }

// Covariance returns the covariance on the dates that both series have, with divisor n - 1.
func (s Series) Covariance(other Series) float64 {
	pair := Join(s, other).Columns
	return stat.Covariance(pair[0].Values, pair[1].Values, nil)
}

// Correlation returns the correlation on the dates that both series have.
func (s Series) Correlation(other Series) float64 {
	pair := Join(s, other).Columns
	return stat.Correlation(pair[0].Values, pair[1].Values, nil)
}

// Autocorrelation returns the autocorrelation at a lag, as R's acf defines it.
func (s Series) Autocorrelation(lag int) float64 {
	values := s.complete()
	if math.IsNaN(values[0]) {
		return math.NaN()
	}
	if lag < 0 || lag >= len(values) {
		return s.fail("it has no autocorrelation at lag %d; choose a lag from 0 to %d", lag, len(values)-1).Values[0]
	}
	return autocorrelation(values, stat.Mean(values, nil), lag)
}

func (s Series) complete() []float64 {
	s, _ = s.gapless()
	return s.Values
}

// autocorrelation passes over gaps.
func autocorrelation(values []float64, mean float64, lag int) float64 {
	autocovariance := func(lag int) (sum float64) {
		for i := lag; i < len(values); i++ {
			if product := (values[i] - mean) * (values[i-lag] - mean); !math.IsNaN(product) {
				sum += product
			}
		}
		return sum
	}
	return autocovariance(lag) / autocovariance(0)
}
