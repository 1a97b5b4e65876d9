package regress

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/coef"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// IVX is the test of predictability of Kostakis, Magdalinos and Stamatogiannis,
// "Robust Econometric Inference for Stock Return Predictability" (2015). It keeps its
// size however persistent the regressors, and however their shocks move with returns.
type IVX struct {
	Names []string // of the regressors; there is no intercept
	// Coef holds slopes of the one-period return, whatever the Horizon.
	Coef, StdErr, PValue []float64
	Cov                  [][]float64
	Horizon              int
	Joint                hypothesis.Test // that all the slopes are zero
	Warnings             []string
}

// IVX tests the fit's slopes. After [Fit] or [FitSeries] the regressors must be lagged
// once already, and the last row serves only to give their last shock.
func (r *Result) IVX() (*IVX, error) {
	if err := r.checkForecast("IVX"); err != nil {
		return nil, err
	}
	f, horizon := r.Forecast, max(r.Horizon, 1)
	variance, unexplained, err := f.variances(r.Names[1:])
	if err != nil {
		return nil, err
	}
	periods, k := len(f.Next), len(f.X)
	n := periods - horizon + 1
	var z, summedZ, summedX [][]float64
	units := make([]float64, k) // in which the algebra is well scaled
	for j, x := range f.X {
		units[j] = 1 / stat.StdDev(x, nil)
		x = floats.ScaleTo(make([]float64, periods), units[j], x[:periods])
		filtered := instrument(x)
		z, summedZ, summedX = append(z, filtered[:n]), append(summedZ, movingSums(filtered, horizon)), append(summedX, sample.Centred(movingSums(x, horizon)))
	}
	var inverse mat.Dense
	if err := inverse.Inverse(dense.Dots(dense.FromRows(z...), dense.FromRows(summedX...)).Dense()); err != nil {
		return nil, check.NotIdentified("the IVX instruments do not identify the slopes; leave out a regressor")
	}
	// The second term of the meat corrects for the estimated intercept.
	bread, mean := dense.From(&inverse).ScaleRows(units), dense.View(k, 1, sample.Means(summedZ))
	meat := dense.Gram(dense.FromRows(summedZ...)).Scale(variance).AddScaled(-float64(n)*unexplained, dense.Gram(mean))
	result := &IVX{
		Names: slices.Clone(r.Names[1:]), Horizon: horizon, Warnings: r.otherWarnings(),
		Coef: bread.Apply(dense.FromRows(z...).Apply(sample.Centred(movingSums(f.Next, horizon)))), Cov: dense.Sandwich(bread, meat).MirrorLower().Slices(),
	}
	return result, result.test()
}

// instrument filters a regressor's changes with a root of 1 − T^−0.95, which makes
// it only mildly persistent.
func instrument(x []float64) []float64 {
	z, root := make([]float64, len(x)), 1-math.Pow(float64(len(x)), -0.95)
	for t := 1; t < len(x); t++ {
		z[t] = root*z[t-1] + x[t] - x[t-1]
	}
	return z
}

// variances returns that of the forecast error, and the part of it that the
// regressors' shocks do not explain in the long run.
func (f *forecast) variances(names []string) (variance, unexplained float64, err error) {
	errors, _, err := f.errors()
	if err != nil {
		return 0, 0, err
	}
	shocks, periods := make([][]float64, len(f.X)), len(errors)
	for k, x := range f.X {
		if _, shocks[k] = autoregression(x); shocks[k] == nil {
			return 0, 0, check.NotIdentified("%s has no shocks, as a trend has none, so IVX does not apply; leave it out", names[k])
		}
	}
	lags := int(math.Cbrt(float64(periods)))
	longRun, err := longrun.Covariance(shocks, longrun.Spec{Kernel: longrun.Bartlett, Lags: lags})
	if err != nil {
		return 0, 0, err
	}
	cross := make([]float64, len(shocks))
	for k, u := range shocks {
		for j := range lags + 1 {
			cross[k] += (1 - float64(j)/float64(lags+1)) * floats.Dot(u[j:], errors[:periods-j]) / float64(periods)
		}
	}
	factor := dense.NewCholesky(len(shocks))
	if k := factor.Factor(longRun); k >= 0 {
		return 0, 0, check.NotIdentified("the shocks of %s follow from those of the regressors before it; leave it out", names[k])
	}
	variance = floats.Dot(errors, errors) / float64(periods)
	return variance, variance - factor.Quadratic(cross), nil
}

func (v *IVX) test() (err error) {
	var zeros []hypothesis.Restriction
	for j, name := range v.Names {
		v.StdErr, zeros = append(v.StdErr, math.Sqrt(v.Cov[j][j])), append(zeros, hypothesis.Equal(name, 0))
	}
	estimates := v.estimates()
	for j := range v.Names {
		v.PValue = append(v.PValue, estimates.PValue(j))
	}
	v.Joint, err = estimates.Wald(zeros)
	return err
}

func (v *IVX) estimates() coef.Estimates {
	return coef.Estimates{Names: v.Names, Values: v.Coef, StdErr: v.StdErr, Cov: v.Cov, Warnings: v.Warnings}
}

// Summary gives each slope's test, and the joint one.
func (v *IVX) Summary() report.Table {
	note := fmt.Sprintf("Slopes are those of the one-period return. The test that all are zero has a p-value of %.2g.", v.Joint.PValue)
	return v.estimates().Table(fmt.Sprintf("IVX test of predictability, horizon %d", v.Horizon), note)
}
