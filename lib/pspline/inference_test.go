package pspline_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// denseBand restates the band with whole matrices, for an unweighted fit.
func denseBand(t *testing.T, states [][]float64, fit *pspline.Result, opts pspline.Options, row int) (lower, upper float64) {
	t.Helper()
	y := discounts(states[0])
	design, penalty := denseDesign(states, opts)
	n, size := len(y), len(fit.Coefficients)
	now, next := design.Slice(0, n, 0, size), design.Slice(1, n+1, 0, size)
	g := product(now.T(), now)
	var lambda, edf float64
	for k := -20.0; k <= 70; k++ {
		l := float64(n) / math.Pow(float64(opts.Knots), float64(len(states))) * math.Pow(10, k/10)
		if trace := mat.Trace(product(inverse(t, plus(g, l, penalty)), g)); k == -20 || trace >= fit.EDF+2*float64(len(states)) {
			lambda, edf = min(l, fit.Lambda), trace
		}
	}
	solver := inverse(t, plus(plus(g, -1, product(now.T(), scaleRows(next, y))), lambda, penalty))
	f := product(design, solver, now.T(), mat.NewVecDense(n, y)).RawMatrix().Data
	e := make([]float64, n)
	for i := range e {
		e[i] = y[i]*(1+f[i+1]) - f[i]
	}
	noise, scores, a := floats.Dot(e, e)/(float64(n)-edf), scaleRows(now, e), product(design.RowView(row).T(), solver)
	robust, pooled := plus(product(scores.T(), scores), noise*lambda, penalty), plus(g, lambda, penalty)
	stdErr := math.Sqrt(max(product(a, robust, a.T()).At(0, 0), noise*product(a, pooled, a.T()).At(0, 0)))

	u := product(mat.NewDense(1, n, slices.Repeat([]float64{1}, n)), now, solver, scores.T()).RawMatrix().Data
	ratio := 0.0
	for j := 1.0; j <= 8; j++ {
		sum := 0.0
		for i, v := range u {
			sum += v * math.Cos(math.Pi*j*(float64(i)+0.5)/float64(n))
		}
		ratio += sum * sum / floats.Dot(u, u) / 4
	}
	reach := max(1.959963985, 2.306004135*math.Sqrt(ratio)) * stdErr / (f[row] * f[row])
	return 1 / (1/f[row] + reach), 1 / (1/f[row] - reach)
}

func TestBandMatchesDenseAlgebra(t *testing.T) {
	_, pair := fitSurface(t, 200, pspline.Options{})
	for _, states := range [][][]float64{{usGrowth()}, pair} {
		opts := pspline.Options{Knots: 12 / len(states), Degree: pspline.Quadratic, PenaltyOrder: 2, Unweighted: true}
		fit, err := pspline.FitStates(states, crra, opts)
		testkit.NoError(t, err)
		band, err := fit.Band(0.95, states...)
		testkit.NoError(t, err)
		for _, row := range []int{7, floats.MinIdx(states[0])} {
			lower, upper := denseBand(t, states, fit, opts, row)
			testkit.NearRel(t, "Lower", band.Lower[row], lower, 1e-6)
			testkit.NearRel(t, "Upper", band.Upper[row], upper, 1e-6)
		}
	}
}

func TestEveryMethodGetsTheBandOfTheAutomaticFit(t *testing.T) {
	for _, opts := range []pspline.Options{{}, {Method: pspline.TwoStage}, {Lambda: 1e9}} {
		growth := usGrowth()
		fit := mustFit(t, growth, opts)
		clear(growth) // the result has its own copy
		band, err := fit.Band(0.95, []float64{0.005})
		testkit.NoError(t, err)
		testkit.Near(t, "Lower", band.Lower[0], 19.208481, 1e-6) // by a separate prototype
		testkit.Near(t, "Upper", band.Upper[0], 21.179650, 1e-6)
	}
}

func TestSerialCorrelationOfUSGrowthIsFound(t *testing.T) {
	warns(t, mustFit(t, usGrowth(), pspline.Options{}), "serially correlated")
	monthly, patient := datasets.USMonthly().ConsumptionGrowth.Until(series.Year(2019)), utility.CRRA{Beta: 0.998, Gamma: 2.5}
	plain, err := pspline.FitSeries(monthly, patient, pspline.Options{})
	testkit.NoError(t, err)
	warns(t, plain, "Set Lags")
	lagged, err := pspline.FitSeries(monthly, patient, pspline.Options{Lags: 14})
	testkit.NoError(t, err)
	testkit.NearRel(t, "StdErr", lagged.StdErr(0.0018), 14.28, 0.005) // by lucas.Classical with as many lags
	if len(lagged.Warnings) > 0 || lagged.At(0.0018) != plain.At(0.0018) || !strings.Contains(lagged.Summary().String(), "serial correlation") {
		t.Errorf("with Lags the summary is %v", lagged.Summary())
	}
	_, err = pspline.FitSeries(monthly, patient, pspline.Options{Lags: 500})
	testkit.Fails(t, err, fault.ErrBadInput, "Lags")
}

// A heavy penalty on first differences leaves a constant, ȳ/(1 − ȳ), whose error is
// that of a mean.
func TestLagsGiveNeweyAndWestsErrorOfAMean(t *testing.T) {
	growth := usGrowth()
	mean, err := regress.Fit(discounts(growth), nil, regress.Options{Lags: 6})
	testkit.NoError(t, err)
	fit, gap := mustFit(t, growth, pspline.Options{PenaltyOrder: 1, Lambda: 1e15, Lags: 6}), 1-mean.Coef[0]
	testkit.NearRel(t, "StdErr", fit.StdErr(0), mean.StdErr[0]/(gap*gap), 1e-6)
}

func TestContrastsOfALine(t *testing.T) {
	line := mustFit(t, usGrowth(), pspline.Options{Lambda: 1e15})
	slope, err := line.Slope(0.95, 0.003)
	testkit.NoError(t, err)
	change, err := line.Difference(0.95, []float64{-0.01, 0.01})
	testkit.NoError(t, err)
	testkit.NearRel(t, "slope", slope.Estimate, line.Derivative(0.003), 1e-12)
	testkit.NearRel(t, "change", change.Estimate, 0.02*slope.Estimate, 1e-6)
	testkit.NearRel(t, "its error", change.StdErr, 0.02*slope.StdErr, 1e-6)
	// A line's variance is a parabola, whose curvature is the slope's variance.
	variance := func(x float64) float64 { return line.StdErr(x) * line.StdErr(x) }
	testkit.NearRel(t, "slope's error", slope.StdErr, math.Sqrt((variance(-0.01)+variance(0.01))/2-variance(0))/0.01, 1e-5)

	_, err = line.Slope(0.95, 1.005)
	testkit.Fails(t, err, fault.ErrBadInput, "outside the data")
	_, err = line.Difference(0.95, []float64{0})
	testkit.Fails(t, err, fault.ErrBadInput, "2 points")
	change.Upper = math.Inf(1)
	for format, back := range testkit.RoundTrips(t, change) {
		if !reflect.DeepEqual(back, change) {
			t.Errorf("%s gives %v", format, back)
		}
	}
}

func TestADifferenceShowsASlopeThatTheBandHides(t *testing.T) {
	for rho, flat := range map[float64]bool{0: true, 0.5: false} {
		fit := mustFit(t, simulate(t, process.AR1{Mean: 0.02, Rho: rho, Sigma: 0.03}, 1, 300), pspline.Options{})
		at := []float64{-0.01, 0.05}
		change, err := fit.Difference(0.95, at)
		testkit.NoError(t, err)
		band, err := fit.Band(0.95, at)
		testkit.NoError(t, err)
		if band.Lower[0] > band.Upper[1] || flat != (change.Lower < 0 && change.Upper > 0) {
			t.Errorf("ρ = %v gives %v and %v", rho, change, band)
		}
	}
}

func TestLogUtilityIsFlat(t *testing.T) {
	fit, err := pspline.Fit(usGrowth(), utility.CRRA{Beta: 0.99, Gamma: 1}, pspline.Options{})
	testkit.NoError(t, err)
	change, err := fit.Difference(0.95, []float64{0, 0.01})
	if testkit.NoError(t, err); change.Lower > 0 || change.Upper < 0 || change.Upper-change.Lower > 1e-6 {
		t.Errorf("the change is %v", change)
	}
}

func TestTheFigureShowsTheDataAndSkips2020(t *testing.T) {
	growth := datasets.USQuarterly().Consumption.LogDiff().Values
	figure := mustFit(t, growth, pspline.Options{}).Figure()
	if x := figure.Lines[0].X; x[0] < -0.03 || x[100] > 0.04 || len(figure.Rug) != len(growth) {
		t.Errorf("the axis %q runs from %v to %v, with %d ticks", figure.X.Label, x[0], x[100], len(figure.Rug))
	}
	normal := simulate(t, burnside, 1, 250)
	if x := mustFit(t, normal, pspline.Options{}).Figure().Lines[0].X; x[0] != slices.Min(normal) || x[100] != slices.Max(normal) {
		t.Errorf("a normal sample is cut to %v and %v", x[0], x[100])
	}
}

// In this sample the curve falls below a quarter of its mean. The limits are those of
// commit 4f5fc83, and without the floor the upper one is 73.14.
func TestTheBandsWeightsKeepTheirFloor(t *testing.T) {
	x, err := process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}.Simulate(process.Seeded(50), 251)
	testkit.NoError(t, err)
	fit, err := pspline.Fit(x, utility.CRRA{Beta: 0.96, Gamma: 2.5}, pspline.Options{})
	testkit.NoError(t, err)
	band, err := fit.Band(0.95, []float64{0.02})
	testkit.NoError(t, err)
	testkit.NearRel(t, "lower limit", band.Lower[0], 11.3997, 1e-5)
	testkit.NearRel(t, "upper limit", band.Upper[0], 73.57236, 1e-5)
}
