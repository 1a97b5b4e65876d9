package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// mostRho bounds the search for ρ on both sides.
const mostRho = 0.999

// maximize returns the maximum-likelihood parameters, and twice the log likelihood
// that they gain on independent growth. The likelihood often has several peaks in ρ.
func maximize(growth []float64, centre float64) (best parameters, likelihoodRatio float64) {
	centred := append([]float64(nil), growth...)
	floats.AddConst(-centre, centred)
	// Both grids are densest where the likelihood moves fastest.
	rhos, shares := sample.Grid(-math.Atanh(mostRho), math.Atanh(mostRho), 40), sample.Grid(0, 1, 13)
	for i, z := range rhos {
		rhos[i] = math.Tanh(z)
	}
	rhos[0], rhos[len(rhos)-1] = -mostRho, mostRho
	floats.Mul(shares, shares)

	bestShare := func(rho float64) (share, logLikelihood float64) {
		return peak(shares, func(share float64) float64 {
			_, value := concentrated(centred, rho, share)
			return value
		})
	}
	persistence, _ := peak(rhos, func(rho float64) float64 {
		_, value := bestShare(rho)
		return value
	})
	share, _ := bestShare(persistence)
	best, top := concentrated(centred, persistence, share)
	best[mean] += centre
	_, independent := concentrated(centred, 0, 0)
	return best, 2 * (top - independent)
}

// concentrated takes ρ and the hidden component's share of the variance, and finds the
// best mean and scale. The log likelihood is up to a constant. Filtering a column of
// ones beside the data gives the mean by generalized least squares.
func concentrated(growth []float64, persistence, share float64) (p parameters, logLikelihood float64) {
	p = parameters{0, persistence, share * (1 - persistence*persistence), 1 - share}
	var ofData, ofOnes, squares, cross, ones, logDet, gain, precision, logVariance float64
	doubt, before := p.firstDoubt(), math.Inf(1)
	for _, g := range growth {
		if before-doubt > 1e-15*doubt { // or else the filter has settled
			before, precision = doubt, 1/(doubt+p[noiseVariance])
			logVariance = -math.Log(precision)
			gain, doubt = p.step(doubt)
		}
		v, u := g-ofData, 1-ofOnes
		squares, cross, ones, logDet = squares+precision*v*v, cross+precision*v*u, ones+precision*u*u, logDet+logVariance
		ofData, ofOnes = persistence*ofData+gain*v, persistence*ofOnes+gain*u
	}
	n := float64(len(growth))
	scale := (squares - cross*cross/ones) / n
	return parameters{cross / ones, persistence, scale * p[shockVariance], scale * p[noiseVariance]}, -(n*math.Log(scale) + logDet) / 2
}

// peak refines the best point of an ascending grid by golden sections. It leaves an
// end of the grid only for a gain beyond rounding, so that a boundary is hit exactly.
func peak(grid []float64, f func(float64) float64) (at, value float64) {
	const golden, tolerance = 0.6180339887498949, 1e-8
	values := make([]float64, len(grid))
	for i, x := range grid {
		values[i] = f(x)
	}
	best, last := floats.MaxIdx(values), len(grid)-1
	lo, hi := grid[max(best-1, 0)], grid[min(best+1, last)]
	left, right := hi-golden*(hi-lo), lo+golden*(hi-lo)
	atLeft, atRight := f(left), f(right)
	for hi-lo > tolerance {
		if atLeft > atRight {
			hi, right, atRight = right, left, atLeft
			left = hi - golden*(hi-lo)
			atLeft = f(left)
		} else {
			lo, left, atLeft = left, right, atRight
			right = lo + golden*(hi-lo)
			atRight = f(right)
		}
	}
	if (best == 0 || best == last) && atLeft-values[best] < 1e-12*math.Abs(atLeft) {
		return grid[best], values[best]
	}
	return left, atLeft
}
