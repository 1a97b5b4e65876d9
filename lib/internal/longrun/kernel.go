package longrun

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// Kernel is the shape of the weights on the autocovariances.
type Kernel int

// The kernels.
const (
	None              Kernel = iota // no lags
	Bartlett                        // Newey and West (1987)
	QuadraticSpectral               // Andrews (1991)
	Truncated                       // Hansen and Hodrick (1980); S can be indefinite
)

const (
	// negligible is the weight below which R's sandwich drops the last lags.
	negligible = 1e-7
	// directLags is the most lags for which a direct sum beats the FFT.
	directLags = 128
)

// weights returns the weights of lags 1, 2, ... for a series of n rows.
func (k Kernel) weights(bandwidth float64, n int) []float64 {
	if k == None {
		return nil
	}
	last := n - 1
	if k != QuadraticSpectral {
		last = min(last, int(bandwidth))
	}
	weights := make([]float64, last)
	for j := range weights {
		weights[j] = k.at(float64(j+1) / bandwidth)
	}
	for last > 0 && !(math.Abs(weights[last-1]) > negligible) {
		last--
	}
	return weights[:last]
}

// at is the kernel at a point x > 0 of its support.
func (k Kernel) at(x float64) float64 {
	switch k {
	case Bartlett:
		return 1 - x
	case QuadraticSpectral:
		y := 6 * math.Pi * x / 5
		if y < 0.01 { // the closed form cancels
			return 1 - y*y/10 + y*y*y*y/280
		}
		sin, cos := math.Sincos(y)
		return 3 * (sin/y - cos) / (y * y)
	}
	return 1
}

// smooth returns uₜ + Σⱼ wⱼ (uₜ₋ⱼ + uₜ₊ⱼ) for each column.
func smooth(columns [][]float64, weights []float64) [][]float64 {
	if len(weights) == 0 {
		return columns
	}
	if len(weights) > directLags {
		return smoothByFFT(columns, weights)
	}
	smoothed := make([][]float64, len(columns))
	for k, u := range columns {
		v := slices.Clone(u)
		for j, w := range weights {
			lag, rest := j+1, len(u)-j-1
			floats.AddScaled(v[lag:], w, u[:rest])
			floats.AddScaled(v[:rest], w, u[lag:])
		}
		smoothed[k] = v
	}
	return smoothed
}

func smoothByFFT(columns [][]float64, weights []float64) [][]float64 {
	n := len(columns[0])
	size := 1 << bits.Len(uint(n+len(weights))) // padded, so that no lag wraps round
	fft := fourier.NewFFT(size)
	padded := make([]float64, size)
	padded[0] = 1
	for j, w := range weights {
		padded[j+1], padded[size-j-1] = w, w
	}
	gain := fft.Coefficients(nil, padded)
	spectrum := make([]complex128, len(gain))
	smoothed := make([][]float64, len(columns))
	for k, u := range columns {
		clear(padded[copy(padded, u):])
		fft.Coefficients(spectrum, padded)
		for i := range spectrum {
			spectrum[i] *= complex(real(gain[i])/float64(size), 0)
		}
		smoothed[k] = slices.Clone(fft.Sequence(padded, spectrum)[:n])
	}
	return smoothed
}
