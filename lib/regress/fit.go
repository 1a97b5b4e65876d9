package regress

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Fit regresses y on an intercept and the columns of x: x[k][t] is regressor k
// in row t. With no columns it estimates the mean of y. For series, and above all
// for lags of them, use [FitSeries].
func Fit(y []float64, x [][]float64, opts Options) (*Result, error) {
	return fitRows(dated.Numbered("x", x).After("y", y), opts)
}

// FitSeries is [Fit] on the dates that the series share, so x.Lag(1) is last
// period's x. The regressors take the series' names, unless Options.Names is set.
func FitSeries(y series.Series, x []series.Series, opts Options) (*Result, error) {
	rows, err := dated.Join(slices.Concat([]series.Series{y}, x)...)
	if err != nil {
		return nil, err
	}
	return fitRows(rows, opts)
}

func fitRows(rows dated.Rows, opts Options) (*Result, error) {
	d, err := newDesign(rows, opts)
	if err != nil {
		return nil, err
	}
	return d.fit(rows.Columns[0], opts)
}

// LongHorizon regresses the sum of the next horizon returns, r[t+1] + ... +
// r[t+horizon], on an intercept and x[k][t]. Give one-period log returns (or
// growth rates) and regressors of the same dates: it does the shifting.
func LongHorizon(r []float64, x [][]float64, horizon int, opts Options) (*Result, error) {
	return longHorizon(dated.Numbered("x", x).After("r", r), horizon, opts)
}

// LongHorizonSeries is [LongHorizon] on the dates that the series share; do not
// lag x. A return whose Units call it gross is taken in logs. Each row has the
// date of its regressors.
func LongHorizonSeries(r series.Series, x []series.Series, horizon int, opts Options) (*Result, error) {
	if dated.IsGross(r) {
		r = r.Log()
	}
	rows, err := dated.Join(slices.Concat([]series.Series{r}, x)...)
	if err != nil {
		return nil, err
	}
	return longHorizon(rows, horizon, opts)
}

func longHorizon(rows dated.Rows, horizon int, opts Options) (*Result, error) {
	d, err := newDesign(rows, opts)
	if err != nil {
		return nil, err
	}
	r := rows.Columns[0]
	if err := check.Count("horizon", horizon, 1, len(r)/2); err != nil {
		return nil, err
	}
	if check.Gross("", r) == nil && stat.StdDev(r, nil) < check.UsualReturn/2 && math.Abs(stat.Mean(r, nil)-1) < check.UsualGrowth {
		d.warnings = append(d.warnings, fmt.Sprintf("%s looks like a gross rate, whose sum over the horizon is not a return. Take its log, or use LongHorizonSeries.", rows.Names[0]))
	}
	d.returns, d.horizon = r, horizon
	return d.fit(movingSums(r[1:], horizon), opts)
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
