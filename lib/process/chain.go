package process

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Chain is a Markov chain on finitely many values.
type Chain struct {
	States     []float64
	Transition [][]float64 // Transition[i][j] is the probability of going from state i to j
}

const maxStates = 2048

// Validate requires each row of Transition to hold probabilities that sum to one.
func (c Chain) Validate() error {
	if err := check.First(
		check.Count("the number of States", len(c.States), 1, maxStates), check.Finite("States", c.States),
		check.Square("Transition", c.Transition, len(c.States)),
	); err != nil {
		return err
	}
	for i, row := range c.Transition {
		if j := floats.MinIdx(row); row[j] < 0 {
			return check.BadInput("Transition[%d][%d] is %v; a probability cannot be negative", i, j, row[j])
		}
		if sum := floats.Sum(row); math.Abs(sum-1) > 1e-9 {
			return check.BadInput("Transition[%d] sums to %.12g; row i holds the probabilities of leaving state i, and must sum to 1", i, sum)
		}
	}
	return nil
}

// Stationary is the long-run probability of each state. It is an error if that
// depends on where the chain starts.
func (c Chain) Stationary() ([]float64, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	// State reduction (Grassmann, Taksar and Heyman) never subtracts, so even
	// tiny probabilities keep their digits. It removes states from the last to the
	// first, and needs the first to be one that every other leads to.
	n := len(c.States)
	first := c.recurrentState()
	p := make([][]float64, n)
	for i, row := range c.Transition {
		p[i] = slices.Clone(row)
		p[i][0], p[i][first] = p[i][first], p[i][0]
	}
	p[0], p[first] = p[first], p[0]
	for k := n - 1; k > 0; k-- {
		leaving := floats.Sum(p[k][:k])
		if leaving < 1e-300 {
			return nil, check.NotIdentified("the chain has groups of states that never reach each other, so it has no one stationary law; give each group its own Chain")
		}
		for i := range k {
			p[i][k] /= leaving
			floats.AddScaled(p[i][:k], p[i][k], p[k][:k])
		}
	}
	law := make([]float64, n)
	law[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			law[k] += law[i] * p[i][k]
		}
		floats.Scale(1/floats.Sum(law[:k+1]), law[:k+1])
	}
	law[0], law[first] = law[first], law[0]
	return law, nil
}

// recurrentState returns a state that every other leads to, if there is one. It
// is the last root in a search backwards along the transitions. The search
// begins in the middle, where a discretized process spends most of its time.
func (c Chain) recurrentState() int {
	n := len(c.States)
	seen := make([]bool, n)
	var visit func(j int)
	visit = func(j int) {
		seen[j] = true
		for i, row := range c.Transition {
			if !seen[i] && row[j] > 0 {
				visit(i)
			}
		}
	}
	var root int
	for k := range n {
		if j := (k + n/2) % n; !seen[j] {
			root = j
			visit(j)
		}
	}
	return root
}

// MatchAR1 returns the AR(1) with the chain's stationary mean, variance and
// first autocorrelation.
func (c Chain) MatchAR1() (AR1, error) {
	law, err := c.Stationary()
	if err != nil {
		return AR1{}, err
	}
	mean := floats.Dot(law, c.States)
	gaps := slices.Clone(c.States)
	floats.AddConst(-mean, gaps)
	var variance, covariance float64
	for i, gap := range gaps {
		variance += law[i] * gap * gap
		covariance += law[i] * gap * floats.Dot(c.Transition[i], gaps)
	}
	return matchMoments(mean, variance, covariance)
}

// Simulate returns n successive values of States, the first from the stationary law.
func (c Chain) Simulate(rng *rand.Rand, n int) ([]float64, error) {
	law, err := c.Stationary()
	if err = check.First(err, checkPath(rng, n, 1)); err != nil {
		return nil, err
	}
	cumulative := make([][]float64, len(law))
	for i, row := range c.Transition {
		cumulative[i] = floats.CumSum(make([]float64, len(row)), row)
	}
	path := make([]float64, n)
	next := floats.CumSum(law, law)
	for t := range path {
		u := rng.Float64() * next[len(next)-1]
		state := sort.Search(len(next)-1, func(j int) bool { return next[j] > u })
		path[t], next = c.States[state], cumulative[state]
	}
	return path, nil
}

// String describes the chain as summaries print it.
func (c Chain) String() string { return fmt.Sprintf("Markov chain on %d states", len(c.States)) }
