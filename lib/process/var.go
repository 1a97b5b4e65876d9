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
		checkSquare("Coef", p.Coef, k), checkSquare("Cov", p.Cov, k),
	); err != nil {
		return err
	}
	if _, err := covarianceRoot(p.Cov); err != nil {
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
	sum, power := dense.FromRows(p.Cov...).Dense(), dense.FromRows(p.Coef...).Dense()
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
	root, startErr := covarianceRoot(stationary)
	shockRoot, err := covarianceRoot(p.Cov)
	if err = check.First(err, startErr); err != nil {
		return nil, err
	}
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

// covarianceRoot returns the lower-triangular L with LL' = cov. Unlike gonum's
// Cholesky it allows a singular cov, and unlike an eigendecomposition it is
// unique, so a seed gives the same path on every machine.
func covarianceRoot(cov [][]float64) ([][]float64, error) {
	const noise = 1e-12
	root := make([][]float64, len(cov))
	for i := range cov {
		root[i] = make([]float64, len(cov))
		for j := 0; j <= i; j++ {
			scale := math.Sqrt(math.Abs(cov[i][i])) * math.Sqrt(math.Abs(cov[j][j]))
			rest := cov[i][j] - floats.Dot(root[i][:j], root[j][:j])
			switch {
			case math.Abs(cov[i][j]-cov[j][i]) > noise*scale:
				return nil, check.BadInput("Cov[%d][%d] is %v but Cov[%d][%d] is %v; a covariance matrix is symmetric", i, j, cov[i][j], j, i, cov[j][i])
			case i == j && rest > noise*scale:
				root[i][i] = math.Sqrt(rest)
			case i > j && root[j][j] > 0:
				root[i][j] = rest / root[j][j]
			case math.IsNaN(rest) || math.Abs(rest) > math.Sqrt(noise)*scale:
				return nil, check.BadInput("Cov is not positive semidefinite at row %d; no variance may be negative, nor a correlation above 1", i)
			}
		}
	}
	return root, nil
}

func checkSquare(name string, matrix [][]float64, k int) error {
	if len(matrix) != k {
		return check.BadInput("%s has %d rows; it must be %d by %d", name, len(matrix), k, k)
	}
	for i, row := range matrix {
		if len(row) != k {
			return check.BadInput("%s[%d] has %d entries; %s must be %d by %d", name, i, len(row), name, k, k)
		}
		for j, v := range row {
			if !check.IsFinite(v) {
				return check.Number(fmt.Sprintf("%s[%d][%d]", name, i, j), v)
			}
		}
	}
	return nil
}
