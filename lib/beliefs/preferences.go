package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// twoStep fits preferences by GMM (4.23): first with the weight (Z′Z)⁻¹, then
// with the centred covariance of the moments. It is a view of a history, and
// keeps its buffers from one bootstrap draw to the next.
type twoStep struct {
	data    euler.Data
	profile *euler.Profile
	moments [][]float64
	weight  *dense.Cholesky
}

// newTwoStep is nil if the options fit no preferences.
func newTwoStep(h history, opts Options) *twoStep {
	if len(h.Priced) == 0 {
		return nil
	}
	from, to := 0, len(h.Growth)
	switch opts.Method {
	case Paper:
		from = to - opts.Window
	case EarlierRows:
		to -= opts.Window
	}
	growth := h.Growth
	if opts.Horizon > 1 {
		growth = h.Step
	}
	data := euler.Data{
		LogGrowth: growth[from:to], Returns: [][]float64{h.Priced[from:to]},
		Instruments: [][]float64{slices.Repeat([]float64{1}, to-from)},
	}
	for _, lag := range h.Regressors[:2*opts.Lags] {
		data.Instruments = append(data.Instruments, lag[from:to])
	}
	q := data.Size()
	return &twoStep{
		data: data, profile: euler.NewProfile(data, euler.DefaultMaxGamma),
		moments: data.NewColumns(), weight: dense.NewCholesky(q),
	}
}

func (s *twoStep) fit() (prefs utility.CRRA, err error) {
	s.profile.Load(s.data)
	if prefs, err = s.minimize(s.data.Instruments); err != nil {
		return prefs, err
	}
	return s.minimize(s.centredMoments(prefs))
}

// minimize weights by the inverse of the columns' inner products.
func (s *twoStep) minimize(columns [][]float64) (prefs utility.CRRA, err error) {
	if s.weight.FactorGram(columns) >= 0 {
		return prefs, check.NotIdentified("the Euler equation's moments are singular on the %d rows that preferences are fitted to; use more rows or fewer InstrumentLags, or give Prefs", len(s.data.LogGrowth))
	}
	if prefs.Gamma, prefs.Beta = s.profile.Minimize(s.weight); !(prefs.Beta > 0 && check.IsFinite(prefs.Beta)) {
		return prefs, check.NotIdentified("no positive discount factor fits the Euler equation; check the data, or give Prefs")
	}
	return prefs, nil
}

func (s *twoStep) centredMoments(prefs utility.CRRA) [][]float64 {
	s.data.Moments(s.moments, prefs.Gamma, prefs.Beta)
	for _, u := range s.moments {
		floats.AddConst(-floats.Sum(u)/float64(len(u)), u)
	}
	return s.moments
}

// stdErr returns the square roots of the diagonal of (G′S⁻¹G)⁻¹/n.
func (s *twoStep) stdErr(prefs utility.CRRA) (gamma, beta float64, err error) {
	var qr *dense.QR
	if s.weight.FactorGram(s.centredMoments(prefs)) < 0 {
		qr, _ = dense.NewQR(s.weight.Whitened(s.data.Jacobian(prefs.Gamma, prefs.Beta)))
	}
	if qr == nil {
		return 0, 0, check.NotIdentified("the rows that preferences are fitted to cannot tell risk aversion from the discount factor; use more rows, or give Prefs")
	}
	n, root := float64(len(s.data.LogGrowth)), qr.RInverse // the factor is of nS
	return math.Hypot(root.At(0, 0), root.At(0, 1)) / n, math.Abs(root.At(1, 1)) / n, nil
}
