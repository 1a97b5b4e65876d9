package gmm_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

var truth = utility.CRRA{Beta: 0.997, Gamma: 2}

// denseS is n g′S⁻¹g by gonum's general routines.
func denseS(t *testing.T, model gmm.Model, theta ...float64) float64 {
	q, n := len(model.Moments(theta, 0)), float64(model.Rows)
	u, g := mat.NewDense(model.Rows, q, nil), mat.NewVecDense(q, nil)
	for row := range model.Rows {
		u.SetRow(row, model.Moments(theta, row))
		g.AddScaledVec(g, 1/n, u.RowView(row))
	}
	var s mat.SymDense
	var solved mat.VecDense
	stat.CovarianceMatrix(&s, u, nil)
	testkit.NoError(t, solved.SolveVec(&s, g))
	return n * n / (n - 1) * mat.Dot(g, &solved)
}

func TestSSetAgreesWithDenseStatistic(t *testing.T) {
	growth, stock, _ := economy(t)
	model := byHand(growth, stock, 1)
	fit, err := gmm.Euler(growth, stock, gmm.EulerOptions{})
	testkit.NoError(t, err)
	ready, err := fit.STest(truth)
	testkit.NoError(t, err)
	general, err := model.STest([]float64{2, 0.997}, gmm.Covariance{})
	testkit.NoError(t, err)
	testkit.NearRel(t, "STest", ready.Statistic, denseS(t, model, 2, 0.997), 1e-8)
	testkit.NearRel(t, "Model.STest", general.PValue, ready.PValue, 1e-8)

	set, err := fit.SSet(t.Context(), gmm.SSetOptions{})
	testkit.NoError(t, err)
	testkit.Near(t, "Critical", set.Critical, 5.991465, 1e-6) // R's qchisq(0.95, 2:3)
	testkit.Near(t, "JointCritical", set.JointCritical, 7.814728, 1e-6)
	if len(set.Intervals) != 1 || !set.Contains(2) || set.Contains(20) || !slices.Equal(set.Warnings, fit.Warnings) {
		t.Fatalf("Intervals %v, warnings %q", set.Intervals, set.Warnings)
	}
	for _, end := range []float64{set.Intervals[0].Lower, set.Intervals[0].Upper} {
		lowest := math.Inf(1)
		for beta := 0.99; beta < 1.012; beta += 5e-5 {
			lowest = min(lowest, denseS(t, model, end, beta))
		}
		testkit.Near(t, "S at an end of the set", lowest, set.Critical, 1e-3)
	}
	for _, slice := range set.Slices {
		if slice.S < set.JointCritical {
			testkit.Near(t, "S at the lower edge", denseS(t, model, slice.Gamma, slice.Betas.Lower), set.JointCritical, 1e-3)
			testkit.Near(t, "S at the upper edge", denseS(t, model, slice.Gamma, slice.Betas.Upper), set.JointCritical, 1e-3)
		}
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone, err := fit.SSet(t.Context(), gmm.SSetOptions{})
	testkit.NoError(t, err)
	for format, back := range testkit.RoundTrips(t, alone) {
		if diff := cmp.Diff(set, back); diff != "" {
			t.Errorf("on one core, through %s: %s", format, diff)
		}
	}
}

func TestSSetSaysWhenEmptyOrOpen(t *testing.T) {
	growth, stock, _ := economy(t)
	fit, err := gmm.Euler(growth, stock, gmm.EulerOptions{})
	testkit.NoError(t, err)
	for phrase, opts := range map[string]gmm.SSetOptions{
		"empty":     {GammaMin: 20, GammaMax: 30},
		"unbounded": {GammaMin: 3, GammaMax: 30},
	} {
		set, err := fit.SSet(t.Context(), opts)
		testkit.NoError(t, err)
		if !strings.Contains(strings.Join(set.Summary().Warnings, ""), phrase) {
			t.Errorf("warnings %q lack %q", set.Warnings, phrase)
		}
	}
	_, err = fit.SSet(t.Context(), gmm.SSetOptions{Level: 95})
	testkit.Fails(t, err, fault.ErrBadInput, "level")
	_, err = new(gmm.EulerResult).SSet(t.Context(), gmm.SSetOptions{})
	testkit.Fails(t, err, fault.ErrBadInput, "no data")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = fit.SSet(ctx, gmm.SSetOptions{})
	testkit.Fails(t, err, context.Canceled)
}

func TestBoundMatchesItsFormula(t *testing.T) {
	growth, stock, bond := economy(t)
	bound, err := gmm.HansenJagannathan(growth, [][]float64{stock, bond}, gmm.BoundOptions{Beta: 0.997})
	testkit.NoError(t, err)
	scale := float64(len(stock)-1) / float64(len(stock))
	a, b, c := scale*stat.Variance(stock, nil), scale*stat.Covariance(stock, bond, nil), scale*stat.Variance(bond, nil)
	for _, point := range bound.Points {
		x, y := 1-point.Mean*stat.Mean(stock, nil), 1-point.Mean*stat.Mean(bond, nil)
		testkit.NearRel(t, "Least", point.Least, math.Sqrt((c*x*x-2*b*x*y+a*y*y)/(a*c-b*b)), 1e-9)
	}
	excess := stat.Mean(stock, nil) - stat.Mean(bond, nil)
	testkit.NearRel(t, "Sharpe", bound.Sharpe, math.Abs(excess)/math.Sqrt(a-2*b+c), 1e-9)
	// Growth is lognormal with a standard deviation near 0.0041.
	ten := bound.Points[4]
	testkit.NearRel(t, "σ(m)/E(m) at γ = 10", ten.StdDev/ten.Mean, 10*0.0041, 0.05)
	testkit.RoundTrips(t, bound)

	_, err = gmm.HansenJagannathan(growth, [][]float64{stock, stock}, gmm.BoundOptions{})
	testkit.Fails(t, err, fault.ErrNotIdentified, "grossReturns[1]")
	_, err = gmm.HansenJagannathan(growth, [][]float64{stock}, gmm.BoundOptions{Gammas: []float64{1e300}})
	testkit.Fails(t, err, fault.ErrBadInput, "overflows")
}

// Months like those of 2020 dominate S at high risk aversion, and leave it
// nearly singular.
func TestOutliersDoNotStallTheSearch(t *testing.T) {
	growth, stock, bond := economy(t)
	copy(growth[400:], []float64{0.93, 0.87, 1.08, 1.06})
	fit, err := gmm.EulerAssets(growth, [][]float64{stock, bond}, gmm.EulerOptions{Weighting: gmm.ContinuouslyUpdated})
	testkit.NoError(t, err)
	_, err = fit.SSet(t.Context(), gmm.SSetOptions{GammaMin: 30, GammaMax: 45})
	testkit.NoError(t, err)
}
