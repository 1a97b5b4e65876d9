package conjugate

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// rule integrates over the whole line, with nodes at centre + scale·offset.
// The weights are known up to a common factor.
type rule struct{ offsets, logWeights []float64 }

// hermiteRules suit a forecast that is nearly normal. They are indexed by their size.
var hermiteRules = func() (rules [33]rule) {
	for n := 4; n < len(rules); n++ {
		normal := quadrature.Normal(n)
		rules[n].offsets = normal.Nodes
		for i, z := range normal.Nodes {
			rules[n].logWeights = append(rules[n].logWeights, math.Log(normal.Weights[i])+z*z/2)
		}
	}
	return rules
}()

func hermite(nodes float64) rule { return hermiteRules[int(min(max(nodes, 4), 32))] }

// trapezoid suits a smooth forecast of any shape with normal tails.
func trapezoid(reach, step float64) rule {
	step = max(step, reach/200)
	side := int(reach/step) + 1
	r := rule{logWeights: make([]float64, 2*side+1)}
	for i := -side; i <= side; i++ {
		r.offsets = append(r.offsets, float64(i)*step)
	}
	return r
}

// sinh suits Student tails: the trapezoid rule in u, with offset 2·sinh u.
func sinh(reach, step float64) rule {
	r := trapezoid(math.Asinh(reach/2), step)
	for i, u := range r.offsets {
		r.offsets[i], r.logWeights[i] = 2*math.Sinh(u), math.Log(math.Cosh(u))
	}
	return r
}

// within trims a symmetric rule to the first nodes beyond the reach.
func (r rule) within(reach float64) rule {
	first, _ := slices.BinarySearch(r.offsets, -reach)
	from, to := max(first-1, 0), len(r.offsets)-max(first-1, 0)
	return rule{r.offsets[from:to], r.logWeights[from:to]}
}

// rules returns the choice of rule at this date, by the scale of a forecast.
// They serve the kernel raised to the given power.
func (l *Layer) rules(power float64) func(scale float64) rule {
	var spread, shift float64 // of the mean, by doubt and by risk aversion
	if l.Count > 0 {
		spread = min(2*l.Half, margin/math.Sqrt(l.count))
		shift = min(2*l.Half, power*l.Slope/l.count)
	}
	switch {
	case l.DF > 0 && (l.degrees < max(60, 2*power*l.Loss)*l.Fineness || spread > 2):
		return l.fatTailRules(power)
	case l.DF > 0:
		least := 3.5 + power + 250/l.degrees + shift // Student tails fade with b
		if l.Count == 0 {
			least += 4 // a single column can afford them
		}
		return func(scale float64) rule {
			return hermite((least + 2*power*l.Tilt*scale) * l.Fineness)
		}
	}
	var r rule
	switch shift += power * l.Tilt; {
	case shift > 1.5 || spread > 2:
		r = trapezoid(7.5+spread+shift, 0.75/min(max(1, 1.5*l.Half), 2)/l.Fineness)
	case shift > 0.5 || spread > 0.8 || power > 1:
		r = hermite((6 + 3*power) * l.Fineness)
	default:
		r = hermite(6 * l.Fineness)
	}
	return func(float64) rule { return r }
}

// fatTailRules follow a tail until the upper bound on the variance cuts it off,
// or it is too thin to matter even though it brings the worst news.
func (l *Layer) fatTailRules(power float64) func(scale float64) rule {
	bound := (8+power*l.Tilt*math.Sqrt(l.Hi))*math.Sqrt(l.Hi) + 2*l.Half
	depth := 20 + power*(l.Loss+l.Tilt*bound)
	thin := math.Sqrt(l.degrees * (1 + l.gain) * math.Expm1(2*depth/l.degrees))
	step := 0.2 + 0.1/(1+l.Loss*l.Loss/100) // the value function bends more where more is at stake
	widest := sinh(min(bound/math.Sqrt(max(l.Floor, l.Lo)), thin), step/l.Fineness)
	return func(scale float64) rule { return widest.within(min(bound/scale, thin)) }
}
