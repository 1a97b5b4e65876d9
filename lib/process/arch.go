package process

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// ARCH is the first-order process x' = z'·√(Omega + Alpha·x²). It is
// uncorrelated, with variance Omega/(1 - Alpha) and clustered volatility.
type ARCH struct {
	Omega float64 // the conditional variance when x is 0
	Alpha float64 // from 0 to below 1
}

// Validate reports parameters that give no process of finite variance.
func (p ARCH) Validate() error {
	if p.Alpha >= 1 {
		return check.BadInput("the ARCH coefficient Alpha is %v; a finite variance needs it below 1", p.Alpha)
	}
	return check.First(check.Positive("the ARCH constant Omega", p.Omega), check.NonNegative("the ARCH coefficient Alpha", p.Alpha))
}

// Simulate returns n successive values. It starts at 0 and discards 200 steps,
// or more if Alpha is near 1.
func (p ARCH) Simulate(rng *rand.Rand, n int) ([]float64, error) {
	if err := check.First(p.Validate(), checkPath(rng, n, 1)); err != nil {
		return nil, err
	}
	return afterBurnIn(rng, n, 0, p.Alpha, func(x, shock float64) float64 {
		return shock * math.Sqrt(p.Omega+p.Alpha*x*x)
	})
}

// String gives the parameters as summaries print them.
func (p ARCH) String() string { return fmt.Sprintf("ARCH(1), ω = %.6g, α = %.6g", p.Omega, p.Alpha) }
