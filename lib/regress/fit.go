package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Fit regresses y on an intercept and the columns of x: x[k][t] is regressor k
// in row t. With no columns it estimates the mean of y.
func Fit(y []float64, x [][]float64, opts Options) (*Result, error) {
	d, err := newDesign("y", y, x, opts)
	if err != nil {
		return nil, err
	}
	return d.fit(y, opts)
}

// LongHorizon regresses the sum of the next horizon returns, r[t+1] + ... +
// r[t+horizon], on an intercept and x[k][t]. Give one-period log returns (or
// growth rates) and regressors of the same dates: it does the shifting.
func LongHorizon(r []float64, x [][]float64, horizon int, opts Options) (*Result, error) {
	d, err := newDesign("r", r, x, opts)
	if err != nil {
		return nil, err
	}
	if err := check.Count("horizon", horizon, 1, len(r)/2); err != nil {
		return nil, err
	}
	d.returns, d.horizon = r, horizon
	return d.fit(movingSums(r[1:], horizon), opts)
}

// design is the right-hand side of a regression.
type design struct {
	names   []string
	columns [][]float64
	// For a long-horizon regression, whose columns run past its last row:
	returns []float64
	horizon int
}

func newDesign(name string, y []float64, x [][]float64, opts Options) (design, error) {
	names, err := check.Names(opts.Names, len(x), "x")
	if err = check.First(err, check.Rows(name, y, 3), check.Variable(name, y)); err != nil {
		return design{}, err
	}
	if len(x) >= len(y) {
		return design{}, check.BadInput("x has %d columns for %d rows; x[k] must be the whole series of regressor k, not a row", len(x), len(y))
	}
	if err := check.Columns("x", x, name, y, check.Moderate); err != nil {
		return design{}, err
	}
	switch {
	case opts.NoIntercept && len(x) == 0:
		return design{}, check.BadInput("x is empty and NoIntercept is set, which leaves nothing to estimate")
	case opts.NoIntercept:
		return design{names: names, columns: x}, nil
	case slices.Contains(names, intercept):
		return design{}, check.BadInput("Names has %q, which is added by itself; leave that column out, or set NoIntercept", intercept)
	}
	ones := slices.Repeat([]float64{1}, len(y))
	return design{names: slices.Insert(names, 0, intercept), columns: slices.Concat([][]float64{ones}, x)}, nil
}

const intercept = "intercept"

func (d design) fit(y []float64, opts Options) (*Result, error) {
	n, k := len(y), len(d.columns)
	if n <= k {
		return nil, check.BadInput("%d rows are too few for %d coefficients; add rows or drop regressors", n, k)
	}
	used := make([][]float64, k)
	for j, column := range d.columns {
		used[j] = column[:n]
	}
	qr, dependent := dense.NewQR(used)
	if qr == nil {
		return nil, check.NotIdentified("regressor %s is constant or a combination of the ones before it; leave it out", d.names[dependent])
	}
	result := &Result{Names: d.names, N: n, Horizon: d.horizon}
	result.Coef, result.Residuals = qr.Solve(y)
	result.Fitted = floats.SubTo(make([]float64, n), y, result.Residuals)

	total, freedom := floats.Dot(y, y), float64(n)
	if !opts.NoIntercept {
		total, freedom = stat.Variance(y, nil)*float64(n-1), float64(n-1)
	}
	unexplained := floats.Dot(result.Residuals, result.Residuals) / total
	if !check.IsFinite(unexplained) {
		return nil, check.BadInput("the sums of r over the horizon are constant; they must vary")
	}
	result.R2, result.AdjustedR2 = 1-unexplained, 1-unexplained*freedom/float64(n-k)
	if unexplained < 1e-24 {
		result.Warnings = append(result.Warnings, "The fit is exact, so the standard errors are rounding noise.")
	}
	if err := d.infer(result, qr, opts); err != nil {
		return nil, err
	}
	return result, nil
}

// movingSums returns the sum of every run of width neighbours.
func movingSums(x []float64, width int) []float64 {
	sums := make([]float64, len(x)-width+1)
	for t := range sums {
		if t%width == 0 { // a fresh start keeps rounding from building up
			sums[t] = floats.Sum(x[t : t+width])
		} else {
			sums[t] = sums[t-1] + (x[t+width-1] - x[t-1])
		}
	}
	return sums
}
