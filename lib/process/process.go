package process

import (
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// Process is a law of motion for one state variable.
type Process interface {
	// Simulate returns n successive values, so n-1 transitions.
	Simulate(rng *rand.Rand, n int) ([]float64, error)
	// Validate reports parameters that give no stationary process.
	Validate() error
	// String gives the parameters as summaries print them.
	String() string
}

var _ = []Process{AR1{}, ARCH{}, ThresholdAR{}, Chain{}}

// Seeded returns a generator that gives the same numbers for the same seed, 0
// being the default seed. It is the stream that the first replication of a
// study with that seed receives.
func Seeded(seed uint64) *rand.Rand { return stream.New(seed, 0) }

// maxValues bounds a path to 800 MB, so that a slip of the pen is an error.
const maxValues = 100_000_000

func checkPath(rng *rand.Rand, n, variables int) error {
	if rng == nil {
		return check.BadInput("rng is nil; pass process.Seeded(1), or the generator that a study hands to its replication")
	}
	return check.Count("the path length n", n, 1, maxValues/max(variables, 1))
}

func checkPersistence(name string, rho float64) error {
	if math.Abs(rho) < 1 {
		return nil
	}
	return check.BadInput("%s is %v; a stationary process needs it strictly between -1 and 1", name, rho)
}

// finitePath turns an overflow, which only enormous parameters cause, into an error.
func finitePath(path []float64) ([]float64, error) {
	for t, x := range path {
		if !check.IsFinite(x) {
			return nil, check.BadInput("the simulated path overflows at row %d; use smaller parameters", t)
		}
	}
	return path, nil
}

// afterBurnIn simulates a process whose stationary law has no closed form. It
// discards at least 200 steps, and enough for the start to fade to a millionth
// where memory decays at the given rate, up to ten million.
func afterBurnIn(rng *rand.Rand, n int, start, decay float64, step func(x, shock float64) float64) ([]float64, error) {
	x := start
	for range int(min(max(200, math.Log(1e-6)/math.Log(decay)), 1e7)) {
		x = step(x, rng.NormFloat64())
	}
	path := make([]float64, n)
	for t := range path {
		x = step(x, rng.NormFloat64())
		path[t] = x
	}
	return finitePath(path)
}
