package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// forecast is a regression seen as a one-period forecast: X[k][t] forecasts Next[t],
// and X has one more row.
type forecast struct {
	Next []float64
	X    [][]float64
	// Biased counts the warnings of persistence, which are the fit's last.
	Biased int
}

// forecast copies the data. After [Fit], the regressors are taken to be lagged already.
func (d design) forecast(y []float64) *forecast {
	next := y[:len(y)-1]
	if d.horizon > 0 {
		next = d.returns[1:]
	}
	return &forecast{Next: slices.Clone(next), X: dense.FromRows(d.columns[1:]...).Slices()}
}

func (r *Result) checkForecast(method string) error {
	f := r.Forecast
	if f == nil {
		return check.BadInput("%s needs a fit with an intercept and at least one regressor", method)
	}
	return check.Rows("the sample", f.Next, 10+2*len(f.X))
}

// autoregression returns the slope of x on its lag, and its shocks. They are nil for
// a regressor that has none, such as a trend.
func autoregression(x []float64) (rho float64, shocks []float64) {
	n := len(x) - 1
	shocks = sample.Centred(x[:n])
	size, mean := floats.Dot(shocks, shocks), floats.Sum(x[1:])/float64(n)
	rho = (floats.Dot(shocks, x[1:]) - mean*floats.Sum(shocks)) / size
	simd.Line(shocks, -mean, -rho, shocks)
	if floats.Add(shocks, x[1:]); !(floats.Dot(shocks, shocks) > 1e-14*size) {
		return rho, nil
	}
	return rho, shocks
}

// errors are those of the one-period forecast. The factor is that of the centred regressors.
func (f *forecast) errors() (errors []float64, qr *dense.QR, err error) {
	var past [][]float64
	for _, x := range f.X {
		past = append(past, sample.Centred(x[:len(f.Next)]))
	}
	if qr, _ = dense.NewQR(past); qr == nil {
		return nil, nil, check.NotIdentified("the regressors are collinear without their last row")
	}
	_, errors = qr.Solve(sample.Centred(f.Next))
	return errors, qr, nil
}

// mostBias is the bias, in standard errors, up to which a 5% test rejects about 7% of
// true nulls or fewer.
const mostBias = 0.45

// warnOfPersistence looks for the bias of Stambaugh (1999). For one regressor it is
// about corr·(1 + 3ρ)/√(T(1 − ρ²)) standard errors, where corr is the correlation of
// its shocks with the outcome's.
func (r *Result) warnOfPersistence() {
	f := r.Forecast
	errors, periods := f.Next, float64(len(f.Next))
	if r.Horizon <= 1 {
		errors = r.Residuals[:len(f.Next)]
	}
	for k, x := range f.X {
		rho, shocks := autoregression(x)
		if shocks == nil || rho < 0.5 {
			continue
		}
		sum := floats.Sum(errors)
		correlation := floats.Dot(shocks, errors) / dense.Length(shocks) / math.Sqrt(floats.Dot(errors, errors)-sum*sum/periods)
		bias := math.Abs(correlation) * (1 + 3*rho) / math.Sqrt(max(periods*(1-rho*rho), 1))
		if bias > mostBias && correlation*correlation*periods > 6 { // or else the correlation may be noise
			f.Biased++
			r.warn("%s is persistent (autocorrelation %.3f) and its shocks move with the outcome. Its slope is biased, and these standard errors "+
				"reject too often. Test it by the fit's IVX, and see its Stambaugh for the bias.", r.Names[k+1], rho)
		}
	}
}

// otherWarnings are the fit's, but for those that IVX and the correction answer.
func (r *Result) otherWarnings() []string {
	return slices.Clone(r.Warnings[:max(len(r.Warnings)-r.Forecast.Biased, 0)])
}

// addIVX puts that test beside a forecast's slopes.
func (r *Result) addIVX(table *report.Table) {
	if r.Forecast == nil || r.Horizon == 0 && r.Forecast.Biased == 0 {
		return
	}
	if test, err := r.IVX(); err == nil {
		for j, name := range test.Names {
			table.Add(report.Text("IVX p-value of "+name), report.Number(test.PValue[j]).Round(4))
		}
		table.Notes = append(table.Notes, "IVX tests a slope of zero, and allows for a persistent regressor.")
	}
}
