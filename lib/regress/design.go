package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// design is the right-hand side of a regression.
type design struct {
	names    []string
	columns  [][]float64
	outcome  string // its name, after a dated call
	dates    []series.Period
	warnings []string // about the data
	// For a long-horizon regression, whose columns run past its last row:
	returns []float64
	horizon int
}

// newDesign takes the outcome and then the regressors.
func newDesign(rows dated.Rows, opts Options) (design, error) {
	d := design{dates: rows.Dates}
	name, y, x := rows.Names[0], rows.Columns[0], rows.Columns[1:]
	if d.dates != nil {
		if d.outcome = name; len(opts.Names) == 0 {
			opts.Names = rows.Names[1:]
		}
	}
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
	d.names, d.columns, d.warnings = names, x, rows.Outliers()
	switch {
	case opts.NoIntercept && len(x) == 0:
		return design{}, check.BadInput("x is empty and NoIntercept is set, which leaves nothing to estimate")
	case opts.NoIntercept:
		return d, nil
	case slices.Contains(names, intercept):
		return design{}, check.BadInput("Names has %q, which is added by itself; leave that column out, or set NoIntercept", intercept)
	}
	ones := slices.Repeat([]float64{1}, len(y))
	d.names, d.columns = slices.Insert(names, 0, intercept), slices.Concat([][]float64{ones}, x)
	return d, nil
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
	result := &Result{Names: d.names, N: n, Horizon: d.horizon, Outcome: d.outcome, Warnings: d.warnings}
	if d.dates != nil {
		result.Dates = d.dates[:n]
	}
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
	if err := d.infer(result, qr, opts); err != nil {
		return nil, err
	}
	if !opts.NoIntercept && k > 1 {
		result.Forecast = d.forecast(y)
		result.warnOfPersistence()
	}
	return result, nil
}
