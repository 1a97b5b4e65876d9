// Package euler holds the moments of the CRRA Euler equation,
//
//	uₜ = (β exp(-γ cₜ) Rₜ - 1) ⊗ zₜ,
//
// and minimises their weighted square. Packages gmm and beliefs share it.
package euler

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// DefaultMaxGamma bounds the search for risk aversion on both sides.
const DefaultMaxGamma = 50

// Data holds columns whose rows are aligned: the instruments of a row are known
// before its growth and returns.
type Data struct {
	LogGrowth   []float64
	Returns     [][]float64 // gross
	Instruments [][]float64
}

// Size is the number of moments. They run by asset, then by instrument.
func (d Data) Size() int { return len(d.Returns) * len(d.Instruments) }

// NewColumns returns room for the moments of every row.
func (d Data) NewColumns() [][]float64 { return dense.New(d.Size(), len(d.LogGrowth)).Slices() }

// Moments fills columns with uₜ.
func (d Data) Moments(columns [][]float64, gamma, beta float64) {
	// The last column holds the discount factor, and each asset's last column
	// its pricing error, until their own turn comes.
	discount, m := columns[len(columns)-1], len(d.Instruments)
	d.discount(discount, gamma)
	for asset, returns := range d.Returns {
		own := columns[asset*m : (asset+1)*m]
		pricingError := own[m-1]
		simd.Product(pricingError, discount, returns)
		simd.Line(pricingError, -1, beta, pricingError)
		for j, z := range d.Instruments {
			simd.Product(own[j], pricingError, z)
		}
	}
}

// discount fills dst with exp(-γ cₜ).
func (d Data) discount(dst []float64, gamma float64) {
	simd.Line(dst, 0, -gamma, d.LogGrowth)
	simd.Exp(dst)
}

// Jacobian returns the derivatives of the mean of uₜ by γ and by β.
func (d Data) Jacobian(gamma, beta float64) [][]float64 {
	n := len(d.LogGrowth)
	byGamma, byBeta := make([]float64, 0, d.Size()), make([]float64, 0, d.Size())
	level, slope := make([]float64, n), make([]float64, n)
	for _, returns := range d.Returns {
		d.discount(level, gamma)
		simd.Product(level, level, returns)
		simd.Product(slope, level, d.LogGrowth)
		for _, z := range d.Instruments {
			byGamma = append(byGamma, -beta*floats.Dot(slope, z)/float64(n))
			byBeta = append(byBeta, floats.Dot(level, z)/float64(n))
		}
	}
	return [][]float64{byGamma, byBeta}
}

// Lagged returns lags 1 to lags of each column, for the rows from first on.
func Lagged(lags, first int, columns ...[]float64) [][]float64 {
	var lagged [][]float64
	for lag := 1; lag <= lags; lag++ {
		for _, column := range columns {
			lagged = append(lagged, column[first-lag:len(column)-lag])
		}
	}
	return lagged
}
