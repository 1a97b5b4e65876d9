package solve

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/process"
)

// tolerated is the relative error in a price beyond which a solution warns.
const tolerated = 0.01

// approximate finishes an approximation under an AR(1), and holds it against the
// exact series. Euler errors alone would flatter it: pricing weights states far
// beyond those at which they are measured, and beyond any grid.
func (s *Solution) approximate(growth process.AR1) (*Solution, error) {
	if _, err := s.measure(growth); err != nil {
		return nil, err
	}
	s.judge(growth)
	return s, nil
}

func (s *Solution) judge(growth process.AR1) {
	truth, err := Exact(growth, s.Prefs)
	if err != nil {
		s.warn("There is no exact price to check this against (%v). Euler-equation errors reach %.2g, and prices may be off by far more.", err, s.EulerError)
		return
	}
	box := s.Formula.Box
	for _, x := range truth.Formula.usual(0, 25) {
		s.PriceError = max(s.PriceError, math.Abs(s.Extrapolate(min(max(x, box.Lo[0]), box.Hi[0]))/truth.At(x)-1))
	}
	if s.PriceError = min(s.PriceError, math.MaxFloat64); s.PriceError > tolerated {
		s.warn("Prices are off by more than 1%%: by up to %.3g%% within three standard deviations, against the exact series for the AR(1). Use solve.Exact, or other options.", 100*s.PriceError)
	}
}

// warnOfSampling estimates the error that a path of finite length leaves in the
// level of prices, which is about 1/(1 - radius). The log radius is a mean of
// θx over the path, whose standard error the AR(1) gives.
func (s *Solution) warnOfSampling(growth process.AR1, periods int) {
	radiusError := math.Abs(exposure(s.Prefs)) * growth.Sigma / (1 - growth.Rho) / math.Sqrt(float64(periods))
	if stdErr := radiusError / (1 - s.Radius); 2.5*stdErr > tolerated {
		s.warn("Prices carry the path's sampling error, with a standard error of about %.2g%%. Use a longer path, or package pspline for bands.", 100*stdErr)
	}
}

func (s *Solution) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
