package solve

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Perturbation expands f in x - μ and σ about the steady state without risk, to
// total order Options.Order. Odd powers of σ vanish, so risk enters an expansion
// of order 3 only through σ².
func Perturbation(growth process.AR1, prefs utility.CRRA, opts Options) (*Solution, error) {
	s, err := begin(growth, prefs)
	lo, hi := interval(growth, fullWidth)
	if err = check.First(opts.validate("Perturbation", uses{maxOrder: 20}), err, checkInterval(lo, hi)); err != nil {
		return nil, err
	}
	order := cmp.Or(opts.Order, 3)
	coefs := taylorCoefficients(growth, prefs, order)
	polynomial := func(x float64) (sum float64) {
		for j, row := range coefs {
			for k, a := range row {
				sum += a * math.Pow(x-growth.Mean, float64(k)) * math.Pow(growth.Sigma, float64(2*j))
			}
		}
		return sum
	}
	s.Method = fmt.Sprintf("perturbation of order %d", order)
	s.Formula = fromPieces(interpolate([]float64{lo, hi}, order+1, polynomial), growth.Mean, growth.StdDev())
	return s.approximate(growth)
}

// interval reaches width stationary standard deviations each side of the mean.
func interval(growth process.AR1, width float64) (lo, hi float64) {
	return growth.Mean - width*growth.StdDev(), growth.Mean + width*growth.StdDev()
}

// taylorCoefficients returns a[j][k], the coefficient of σ²ʲ(x - μ)ᵏ. Let g[j][k]
// be the same for exp(θ(x - μ))·(1 + f). Matching powers in (1) gives
//
//	a[j][k] = β exp(θμ) ρᵏ Σᵣ (k+2r)!/(k! r! 2ʳ) g[j-r][k+2r],
//
// in which a[j][k] itself appears once on the right, inside g[j][k].
func taylorCoefficients(growth process.AR1, prefs utility.CRRA, order int) [][]float64 {
	a := make([][]float64, order/2+1)
	g := func(j, k int) (sum float64) {
		weight := 1.0 // θ^(k-l)/(k-l)!
		for l := k; l >= 0; l-- {
			sum += weight * a[j][l]
			if j == 0 && l == 0 {
				sum += weight
			}
			weight *= exposure(prefs) / float64(k-l+1)
		}
		return sum
	}
	for j := range a {
		a[j] = make([]float64, order-2*j+1)
		for k := range a[j] {
			var known float64
			moment := 1.0
			for r := 0; r <= j; r++ {
				known += moment * g(j-r, k+2*r)
				moment *= float64((k+2*r+1)*(k+2*r+2)) / float64(2*(r+1))
			}
			discount := payoff(prefs, growth.Mean) * math.Pow(growth.Rho, float64(k))
			a[j][k] = discount * known / (1 - discount)
		}
	}
	return a
}
