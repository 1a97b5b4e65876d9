package process

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// AR1 is the Gaussian autoregression x' = Mean + Rho·(x - Mean) + Sigma·z'.
type AR1 struct {
	Mean  float64 // of the stationary law, not the intercept
	Rho   float64 // first autocorrelation
	Sigma float64 // standard deviation of the shock
}

// Validate reports parameters that give no stationary process.
func (p AR1) Validate() error {
	return check.First(
		check.Number("the AR(1) Mean", p.Mean),
		checkPersistence("the AR(1) persistence Rho", p.Rho),
		check.Positive("the AR(1) shock size Sigma", p.Sigma),
	)
}

// Next is the mean and standard deviation of the next value, given x.
func (p AR1) Next(x float64) (mean, stdDev float64) { return p.Mean + p.Rho*(x-p.Mean), p.Sigma }

// StdDev is the standard deviation of the stationary law.
func (p AR1) StdDev() float64 { return p.Sigma / math.Sqrt(1-p.Rho*p.Rho) }

// Simulate returns n successive values, the first from the stationary law.
func (p AR1) Simulate(rng *rand.Rand, n int) ([]float64, error) {
	if err := check.First(p.Validate(), checkPath(rng, n, 1)); err != nil {
		return nil, err
	}
	path := make([]float64, n)
	mean, stdDev := p.Mean, p.StdDev()
	for t := range path {
		path[t] = mean + stdDev*rng.NormFloat64()
		mean, stdDev = p.Next(path[t])
	}
	return finitePath(path)
}

// String gives the parameters as summaries print them.
func (p AR1) String() string {
	return fmt.Sprintf("AR(1), μ = %.6g, ρ = %.6g, σ = %.6g", p.Mean, p.Rho, p.Sigma)
}

// FitAR1 returns the AR(1) with the sample's mean, variance and first
// autocorrelation (the Yule-Walker estimate, as R's ar.yw). It is always
// stationary. An outlier is reported on the standard logger's output.
func FitAR1(x []float64) (AR1, error) {
	if err := check.First(check.Rows("x", x, 3), check.Finite("x", x), check.Varies("x", x)); err != nil {
		return AR1{}, err
	}
	check.Announce(check.Outliers(check.Undated, check.Describe("x", x))...)
	mean, variance := stat.PopMeanVariance(x, nil)
	var covariance float64
	for t := 1; t < len(x); t++ {
		covariance += (x[t] - mean) * (x[t-1] - mean) / float64(len(x))
	}
	return matchMoments(mean, variance, covariance)
}

// matchMoments returns the AR(1) with the given mean, variance and first autocovariance.
func matchMoments(mean, variance, covariance float64) (AR1, error) {
	rho := covariance / variance
	p := AR1{Mean: mean, Rho: rho, Sigma: math.Sqrt(variance * (1 - rho*rho))}
	if p.Validate() != nil {
		return AR1{}, check.BadInput("no stationary AR(1) has variance %.6g and autocovariance %.6g; the values must vary, at a moderate scale", variance, covariance)
	}
	return p, nil
}
