package gmm

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

// nextStep describes one more efficient step from an estimate.
type nextStep struct {
	length float64 // in standard errors
	j      float64
}

func (r *Result) warn(when bool, format string, args ...any) {
	if when {
		r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
	}
}

// warn adds the doubts that any estimate can raise.
func (e *estimator) warn(r *Result, opts Options, next nextStep) {
	for j, v := range r.Theta {
		stopped := v <= e.limits.lower[j] || v >= e.limits.upper[j]
		r.AtBound = r.AtBound || stopped
		r.warn(stopped, "%s stopped at its bound, %g. The criterion falls beyond it, so the standard errors and the J test do not hold.", r.Names[j], v)
	}
	if r.Weighting == TwoStep && r.DF > 0 && !r.AtBound {
		const unsettled = "The estimate still depends on the first step's weight: a third step would %s. Use Iterated or ContinuouslyUpdated."
		p := chiSquaredTail(next.j, r.DF)
		lo, hi := min(p, r.PValue), max(p, r.PValue)
		r.warn(next.length > 1, unsettled, fmt.Sprintf("move it by about %.2g standard errors", next.length))
		r.warn(next.length <= 1 && lo < 0.05 && hi > max(0.01, 4*lo), unsettled, fmt.Sprintf("take the p-value of J from %.2g to about %.2g", r.PValue, p))
	}
	r.warn(r.Weighting == OneStep && opts.Weight == nil && r.DF > 0,
		"One step with the identity weight depends on the units of the moments and instruments. Give a Weight, or use TwoStep.")
	r.warn(r.DF == 0 && r.J > exactFit && !r.AtBound, "There are as many moments as parameters, yet no parameters were found that set them to zero.")
	r.warn(e.rows < 10*e.size, "%d moments are many for %d rows: expect bias, and standard errors that are too small.", e.size, e.rows)
	r.warn(e.spec.Bandwidth > float64(e.rows)/4, "The bandwidth, %.4g, is over a quarter of the rows, so the covariance of the moments is unreliable.", e.spec.Bandwidth)
	r.Warnings = append(r.Warnings, check.Short(e.rows)...)
	if columns, err := e.moments(r.Theta); err == nil {
		i := slices.IndexFunc(columns, sparse)
		r.warn(i >= 0, "Moment %d is zero in all but a few rows, as with a dummy. The fit absorbs their errors, so the standard errors and the J test do not hold.", i)
	}
}

// sparse reports a moment that at most four rows inform.
func sparse(moment []float64) bool {
	count := 0
	for _, u := range moment {
		if u != 0 {
			if count++; count > 4 {
				return false
			}
		}
	}
	return count < len(moment)/2
}

// warnOfMoments stands in for the checks of data, which a [Model] does not show.
// A high power has far rows of its own, so only an outlier in most moments counts.
func (r *Result) warnOfMoments(columns [][]float64) {
	var outliers []string
	var worst longrun.Serial
	moments := dated.Numbered("moment", columns)
	for i, u := range columns {
		outliers = append(outliers, check.Outliers(check.Undated, moments.Spread(i))...)
		if r.Covariance.Kernel != White {
			continue
		}
		// The more moments, the higher the largest of their statistics by chance.
		serial := longrun.SerialOf(u)
		if serial.Z -= math.Log(float64(len(columns))) / 2; serial.Z > worst.Z {
			worst = serial
		}
	}
	if 2*len(outliers) > len(columns) {
		r.Warnings = append(r.Warnings, outliers[0])
	}
	r.Warnings = append(r.Warnings, worst.Warnings("The moments", "Set Covariance.Kernel to gmm.NeweyWest.")...)
}
