package solve

import (
	"math"
	"sort"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// pieces is a Chebyshev polynomial between each pair of neighbouring edges. An
// inner edge belongs to the piece on its left, as a threshold does.
type pieces struct {
	Edges []float64
	Coefs [][]float64
	Log   bool // the polynomials give the log of the function
}

// interpolate returns the pieces that equal f at n Chebyshev roots in each interval.
func interpolate(edges []float64, n int, f func(x float64) float64) pieces {
	p := pieces{Edges: edges}
	roots, basis := chebyshevRoots(n), make([]float64, n)
	for k := 1; k < len(edges); k++ {
		coefs := make([]float64, n)
		for _, u := range roots {
			value := f(fromUnit(u, edges[k-1], edges[k]))
			chebyshev(u, basis)
			for j, b := range basis {
				coefs[j] += 2 * value * b / float64(n)
			}
		}
		coefs[0] /= 2
		p.Coefs = append(p.Coefs, coefs)
	}
	return p
}

// locate returns the piece for x, the place of x in it from -1 to 1, and its length.
func (p *pieces) locate(x float64) (coefs []float64, u, length float64) {
	k := sort.SearchFloat64s(p.Edges[1:len(p.Edges)-1], x)
	lo, hi := p.Edges[k], p.Edges[k+1]
	return p.Coefs[k], toUnit(x, lo, hi), hi - lo
}

func (p *pieces) at(x float64) float64 {
	coefs, u, _ := p.locate(x)
	var next, afterNext float64 // Clenshaw's recurrence
	for j := len(coefs) - 1; j > 0; j-- {
		next, afterNext = coefs[j]+2*u*next-afterNext, next
	}
	value := coefs[0] + u*next - afterNext
	if p.Log {
		return math.Exp(value)
	}
	return value
}

func (p *pieces) slope(x float64) float64 {
	coefs, u, length := p.locate(x)
	var next, afterNext float64 // the same for T'ⱼ = j·Uⱼ₋₁
	for j := len(coefs) - 1; j > 0; j-- {
		next, afterNext = float64(j)*coefs[j]+2*u*next-afterNext, next
	}
	if p.Log {
		next *= p.at(x)
	}
	return next * 2 / length
}

// chebyshev fills basis with T₀(u), T₁(u), ….
func chebyshev(u float64, basis []float64) {
	value, previous := 1.0, u
	for j := range basis {
		basis[j] = value
		value, previous = 2*u*value-previous, value
	}
}

func chebyshevRoots(n int) []float64 {
	roots := make([]float64, n)
	for i := range roots {
		roots[i] = -math.Cos(math.Pi * (float64(i) + 0.5) / float64(n))
	}
	return roots
}

func toUnit(x, lo, hi float64) float64   { return (2*x - lo - hi) / (hi - lo) }
func fromUnit(u, lo, hi float64) float64 { return (lo + hi + u*(hi-lo)) / 2 }

// checkInterval refuses an interval that rounding has closed or that has overflowed.
func checkInterval(lo, hi float64) error {
	if length := hi - lo; check.IsFinite(length) && length > max(1e-10*math.Abs(hi), 1e-100) {
		return nil
	}
	return check.BadInput("the states from %.12g to %.12g cannot carry an approximation; they must be distinct and of a moderate size, so check Sigma, Width or the chain's States", lo, hi)
}
