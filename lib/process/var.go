package process

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// VAR is the Gaussian vector autoregression x' = Mean + Coef·(x - Mean) + e'.
// Write longer lags in companion form: Cov may be singular.
type VAR struct {
	Mean []float64
	Coef [][]float64 // Coef[i][j] is the effect of x[j] on the next x[i]
	Cov  [][]float64 // covariance of the shock e'
}

const maxVariables = 100

// Validate reports parameters that give no stationary process.
func (p VAR) Validate() error {
	k := len(p.Mean)
	if err := check.First(
		check.Count("the length of the VAR's Mean", k, 1, maxVariables), check.Finite("Mean", p.Mean),
		check.Square("Coef", p.Coef, k),
	); err != nil {
		return err
	}
	if _, err := check.Covariance("Cov", p.Cov, k); err != nil {
		return err
	}
	var eigen mat.Eigen
	if !eigen.Factorize(dense.FromRows(p.Coef...).Dense(), mat.EigenNone) {
		return check.BadInput("the eigenvalues of Coef cannot be computed; rescale the variables")
	}
	for _, value := range eigen.Values(nil) {
		// The margin catches a unit root that rounding has moved inside the circle.
		if size := cmplx.Abs(value); size >= 1-1e-12 || math.IsNaN(size) {
			return check.BadInput("Coef has an eigenvalue of modulus %.6g; a stationary VAR needs all of them below 1", size)
		}
	}
	return nil
}

// StationaryCov is the covariance V of the stationary law, which solves
// V = Coef·V·Coef' + Cov.
func (p VAR) StationaryCov() ([][]float64, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	// Each doubling adds as many terms of Σ AⁱΣAⁱ' as were there before.
	sum, power := p.shockCov().Dense(), dense.FromRows(p.Coef...).Dense()
	for range 64 {
		var later mat.Dense
		later.Product(power, sum, power.T())
		sum.Add(sum, &later)
		power.Mul(power, power)
	}
	cov := make([][]float64, len(p.Mean))
	for i := range cov {
		cov[i] = mat.Row(nil, i, sum)
		for j := range i {
			cov[i][j] = cov[j][i]
		}
		if check.Finite("", cov[i]) != nil {
			return nil, check.BadInput("the stationary variance of variable %d overflows; rescale the variables", i)
		}
	}
	return cov, nil
}

// Simulate returns one column of n successive values for each variable, the
// first row from the stationary law.
func (p VAR) Simulate(rng *rand.Rand, n int) ([][]float64, error) {
	k := len(p.Mean)
	stationary, err := p.StationaryCov()
	if err = check.First(err, checkPath(rng, n, k)); err != nil {
		return nil, err
	}
	root, shockRoot := covarianceRoot(stationary), covarianceRoot(p.shockCov().Slices())
	columns := make([][]float64, k)
	for i := range columns {
		columns[i] = make([]float64, n)
	}
	gap, nextGap, shock := make([]float64, k), make([]float64, k), make([]float64, k)
	for t := range n {
		for i := range shock {
			shock[i] = rng.NormFloat64()
		}
		for i := range nextGap {
			nextGap[i] = floats.Dot(p.Coef[i], gap) + floats.Dot(root[i], shock)
			columns[i][t] = p.Mean[i] + nextGap[i]
		}
		gap, nextGap, root = nextGap, gap, shockRoot
	}
	return columns, nil
}

// String gives the parameters as summaries print them.
func (p VAR) String() string {
	return fmt.Sprintf("VAR(1), μ = %.6g, A = %.6g, Σ = %.6g", p.Mean, p.Coef, p.Cov)
}

// shockCov is the Cov of a valid process, made exactly symmetric.
func (p VAR) shockCov() dense.Matrix {
	cov := dense.FromRows(p.Cov...)
	return cov.AddScaled(1, cov.T()).Scale(0.5)
}

// covarianceRoot returns the lower-triangular L with LL' = cov. Unlike gonum's
// Cholesky it allows a singular cov, and unlike an eigendecomposition it is
// unique, so a seed gives the same path on every machine.
func covarianceRoot(cov [][]float64) [][]float64 {
	const noise = 1e-12
	root := dense.Square(len(cov)).Slices()
	for i := range cov {
		for j := 0; j <= i; j++ {
			rest := cov[i][j] - floats.Dot(root[i][:j], root[j][:j])
			switch {
			case i == j && rest > noise*math.Abs(cov[i][i]):
				root[i][i] = math.Sqrt(rest)
			case i > j && root[j][j] > 0:
				root[i][j] = rest / root[j][j]
			}
		}
	}
	return root
}
