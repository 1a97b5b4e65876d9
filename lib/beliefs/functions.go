package beliefs

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Function is a test function g of the system's variable in logs. G runs on
// several cores at once. It may have jumps, as the indicator of a loss has.
type Function struct {
	Name string
	G    func(y float64) float64
}

// class is a set of test functions. The first is the moment that the sentiments
// are about, which is g(y) = y unless [class.afterSquare] made the class.
type class struct {
	names []string
	// expect adds to sums E g under each of several normal laws, whose variances
	// may be 0. It may overwrite the means and variances.
	expect func(sums, means, variances []float64)
	// The functions in the quadratic statistic and in the sup statistic.
	quadratic, sup span
}

type span struct{ from, to int }

func (s span) holds(i int) bool { return s.from <= i && i < s.to }

// afterSquare puts (y - centre)² before the functions of the class.
func (c class) afterSquare(centre float64) class {
	return class{
		names:     append([]string{"(ln x - historical mean)²"}, c.names...),
		quadratic: span{c.quadratic.from + 1, c.quadratic.to + 1}, sup: span{c.sup.from + 1, c.sup.to + 1},
		expect: func(sums, means, variances []float64) {
			for t, mean := range means {
				sums[0] += (mean-centre)*(mean-centre) + variances[t]
			}
			c.expect(sums[1:], means, variances)
		},
	}
}

// maxPower is the largest |δ| among the default functions x^δ = exp(δy).
const maxPower = 5

// defaultClass is y and y² for the quadratic statistic, and the powers for the sup.
func defaultClass() class {
	names := []string{"ln x", "(ln x)²"}
	for power := -maxPower; power <= maxPower; power++ {
		if power != 0 {
			names = append(names, fmt.Sprintf("x^%d", power))
		}
	}
	return class{names: names, expect: expectDefaults, quadratic: span{0, 2}, sup: span{2, len(names)}}
}

// expectDefaults builds each exp(δ mean + δ² variance/2) from the one before,
// since exponentials would otherwise be most of a bootstrap draw.
func expectDefaults(sums, means, variances []float64) {
	sums[0] += floats.Sum(means)
	sums[1] += floats.Dot(means, means) + floats.Sum(variances)
	floats.Scale(0.5, variances)
	simd.Exp(variances)
	simd.Exp(means)
	powers := (*[2 * maxPower]float64)(sums[2:])
	for t, drift := range means {
		half := variances[t]
		up, down, stepUp, stepDown := 1.0, 1.0, half*drift, half/drift
		for k := range maxPower {
			up, down = up*stepUp, down*stepDown
			stepUp, stepDown = stepUp*(half*half), stepDown*(half*half)
			powers[maxPower+k] += up
			powers[maxPower-1-k] += down
		}
	}
}

// evenRule integrates against the standard normal on an even grid. It is exact
// to rounding for a smooth function and, unlike a Gaussian rule, good to 0.004
// of the jump for one with a jump.
var evenRule = sync.OnceValues(func() (nodes, weights []float64) {
	r := evenNormal(8, 801)
	return r.Nodes, r.Weights
})

func userClass(functions []Function) (class, error) {
	if err := check.Count("the number of Functions", len(functions), 1, 100); err != nil {
		return class{}, err
	}
	all := span{1, 1 + len(functions)}
	c := class{names: []string{"ln x"}, quadratic: all, sup: all}
	for i, f := range functions {
		if f.G == nil {
			return c, check.BadInput("Functions[%d].G is nil; give the function", i)
		}
		if f.Name == "" {
			f.Name = fmt.Sprintf("Functions[%d]", i)
		}
		c.names = append(c.names, f.Name)
	}
	c.expect = func(sums, means, variances []float64) {
		for t, mean := range means {
			sums[0] += mean
			for i, f := range functions {
				if check.Guard(func() { sums[i+1] += f.expect(mean, math.Sqrt(variances[t])) }) != nil {
					sums[i+1] = math.NaN() // which refuses the sample, or fails the draw
				}
			}
		}
	}
	return c, nil
}

// expect is E G under a normal law.
func (f Function) expect(mean, sd float64) (sum float64) {
	if sd == 0 {
		return f.G(mean)
	}
	nodes, weights := evenRule()
	for i, z := range nodes {
		sum += weights[i] * f.G(mean+sd*z)
	}
	return sum
}
