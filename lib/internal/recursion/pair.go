package recursion

import (
	"errors"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Branch is a move from one regime to another. The values on arrival may
// depend on the unknowns being solved for:
//
//	v'  = Link·v[to] + Value
//	PD' = Link·PD[to] + Ratio
//
// Link is 1 if the move teaches nothing, 0 if it leads to beliefs already
// solved, and in between if those beliefs are interpolated.
type Branch struct {
	Probability        float64
	Link, Value, Ratio float64
	Growth             float64 // certainty equivalent of Δc on the way
	Payout             float64 // ln E exp(Δd - γΔc) on the way
}

// logPrice is the part of ln E[M·exp(Δd)] on the branch that differs between branches.
func (b *Branch) logPrice(p *Prefs, value float64) float64 {
	return b.Payout + p.Timing*(b.Link*value+b.Value)
}

// Pair is the problem of two regimes at one belief, indexed [from][to].
type Pair [2][2]Branch

// Solution holds both regimes' log values and price-dividend ratios.
type Solution struct{ Value, Ratio [2]float64 }

// The ways in which a [Pair] can fail.
var (
	ErrValue    = errors.New("no fixed point for utility")
	ErrDividend = errors.New("discounted dividends do not sum")
)

// Pairs solves many independent problems in step, so that exp and log run over
// slices. It can be emptied and used again.
type Pairs struct {
	Problems  []Pair
	Solutions []Solution // on entry, guesses of the values

	certain [][2]float64
	active  []int // problems not yet solved
	means   pairMeans
	shares  []float64
}

// Resize sets the number of problems. The caller then fills Problems and the guesses.
func (ps *Pairs) Resize(n int) {
	ps.Problems, ps.Solutions = simd.Resized(ps.Problems, n), simd.Resized(ps.Solutions, n)
}

// SolveOne empties the set and solves a single problem.
func (ps *Pairs) SolveOne(p *Prefs, pair Pair, guess, tolerance float64) (Solution, error) {
	ps.Resize(1)
	ps.Problems[0], ps.Solutions[0].Value = pair, [2]float64{guess, guess}
	_, err := ps.Solve(p, tolerance)
	return ps.Solutions[0], err
}

// Solve finds the values by Newton's method (eq. 116-117), until a step is below
// the tolerance; the error left is of the order of its square. The
// price-dividend ratios are then linear (eq. 115). On an error, failed is the
// problem that caused it.
func (ps *Pairs) Solve(p *Prefs, tolerance float64) (failed int, err error) {
	ps.certain, ps.active = simd.Resized(ps.certain, len(ps.Problems)), ps.active[:0]
	for i := range ps.Problems {
		ps.active = append(ps.active, i)
	}
	for range 500 {
		if ps.newton(p, tolerance); len(ps.active) == 0 {
			return ps.price(p)
		}
	}
	return ps.active[0], ErrValue
}

// newton takes one step in every active problem, and retires those that have converged.
func (ps *Pairs) newton(p *Prefs, tolerance float64) {
	ps.means.terms = simd.Resized(ps.means.terms, 2*len(ps.active))
	ps.shares = simd.Resized(ps.shares, 2*len(ps.active))
	terms := ps.means.terms
	for n, i := range ps.active {
		value := &ps.Solutions[i].Value
		terms[2*n].pose(&ps.Problems[i][0], value)
		terms[2*n+1].pose(&ps.Problems[i][1], value)
	}
	ps.means.take(p.Risk)
	for n := range terms {
		t := &terms[n]
		ps.certain[ps.active[n>>1]][n&1], ps.shares[n] = t.mean, t.share
		t.weight0, t.x0, t.weight1, t.x1 = 1-p.Beta, 0, p.Beta, t.mean
	}
	ps.means.take(p.Time)
	unsolved := ps.active[:0]
	for n, i := range ps.active {
		if !ps.improve(i, terms[2*n:2*n+2], ps.shares[2*n:2*n+2], tolerance) {
			unsolved = append(unsolved, i)
		}
	}
	ps.active = unsolved
}

// improve updates one problem, given the values that its recursion implies and
// the second branches' shares in the certainty equivalents.
func (ps *Pairs) improve(i int, implied []pairTerm, shares []float64, tolerance float64) (converged bool) {
	pair, value, certain := &ps.Problems[i], &ps.Solutions[i].Value, &ps.certain[i]
	a, b := (1-shares[0])*pair[0][0].Link, shares[0]*pair[0][1].Link
	c, d := (1-shares[1])*pair[1][0].Link, shares[1]*pair[1][1].Link
	first, second := implied[0].share, implied[1].share
	step0, step1, _ := resolve(first*a, first*b, second*c, second*d, implied[0].mean-value[0], implied[1].mean-value[1])
	size := math.Abs(step0) + math.Abs(step1)
	if reach := 1 + 0.5*math.Abs(value[0]); size > reach {
		step0, step1 = step0*reach/size, step1*reach/size
	}
	value[0], value[1] = value[0]+step0, value[1]+step1
	certain[0], certain[1] = certain[0]+a*step0+b*step1, certain[1]+c*step0+d*step1
	return size < tolerance
}

func (ps *Pairs) price(p *Prefs) (failed int, err error) {
	ps.shares = simd.Resized(ps.shares, 4*len(ps.Problems))
	for i := range ps.Problems {
		pair, value, certain, logs := &ps.Problems[i], &ps.Solutions[i].Value, &ps.certain[i], ps.shares[4*i:4*i+4]
		first, second := p.LogBeta-p.Timing*certain[0], p.LogBeta-p.Timing*certain[1]
		logs[0], logs[1] = first+pair[0][0].logPrice(p, value[0]), first+pair[0][1].logPrice(p, value[1])
		logs[2], logs[3] = second+pair[1][0].logPrice(p, value[0]), second+pair[1][1].logPrice(p, value[1])
	}
	simd.Exp(ps.shares)
	for i := range ps.Problems {
		pair, prices, ratio := &ps.Problems[i], ps.shares[4*i:4*i+4], &ps.Solutions[i].Ratio
		a, b := prices[0]*pair[0][0].Probability, prices[1]*pair[0][1].Probability
		c, d := prices[2]*pair[1][0].Probability, prices[3]*pair[1][1].Probability
		var sums bool
		ratio[0], ratio[1], sums = resolve(a*pair[0][0].Link, b*pair[0][1].Link, c*pair[1][0].Link, d*pair[1][1].Link,
			a*(1+pair[0][0].Ratio)+b*(1+pair[0][1].Ratio), c*(1+pair[1][0].Ratio)+d*(1+pair[1][1].Ratio))
		if positive := ratio[0] > 0 && ratio[1] > 0; !sums || !positive {
			return i, ErrDividend
		}
	}
	return 0, nil
}

// resolve solves (x, y) = A·(x, y) + (e, f) for A = (a b; c d), and reports
// whether A's spectral radius is below 1.
func resolve(a, b, c, d, e, f float64) (x, y float64, sums bool) {
	determinant := (1-a)*(1-d) - b*c
	inverse := 1 / determinant
	return ((1-d)*e + b*f) * inverse, ((1-a)*f + c*e) * inverse, determinant > 0 && a < 1
}

// pairTerm holds the arguments and results of [pairMean].
type pairTerm struct{ weight0, x0, weight1, x1, mean, share float64 }

// pose makes the term the certainty equivalent of one regime's two branches.
func (t *pairTerm) pose(branches *[2]Branch, value *[2]float64) {
	a, b := &branches[0], &branches[1]
	t.weight0, t.x0 = a.Probability, a.Link*value[0]+a.Value+a.Growth
	t.weight1, t.x1 = b.Probability, b.Link*value[1]+b.Value+b.Growth
}

// pairMeans is [pairMean] for many terms at once.
type pairMeans struct {
	terms   []pairTerm
	scratch []float64
}

func (m *pairMeans) take(power float64) {
	terms := m.terms
	if math.Abs(power) < NearZero {
		for i := range terms {
			t := &terms[i]
			t.mean, t.share = pairMean(power, t.weight0, t.x0, t.weight1, t.x1)
		}
		return
	}
	m.scratch = simd.Resized(m.scratch, len(terms))
	scratch := m.scratch[:len(terms)]
	for i := range terms {
		scratch[i] = -math.Abs(power * (terms[i].x1 - terms[i].x0))
	}
	simd.Exp(scratch)
	for i := range terms {
		t := &terms[i]
		first, second, top := t.weight0, t.weight1*scratch[i], t.x0
		if power*(t.x1-t.x0) > 0 {
			first, second, top = t.weight0*scratch[i], t.weight1, t.x1
		}
		scratch[i], t.mean, t.share = first+second, top, second/(first+second)
	}
	simd.Log(scratch)
	inverse := 1 / power
	for i, logSum := range scratch {
		terms[i].mean += logSum * inverse
	}
}
