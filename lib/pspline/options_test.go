package pspline_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func TestInstrumentsAndSecondPenaltiesAreChecked(t *testing.T) {
	states := bentInOneState(t)
	const two = pspline.TwoStage
	for opts, phrase := range map[pspline.Options]string{
		{InstrumentKnots: 4}:                                                "no meaning",
		{InstrumentDegree: pspline.Linear}:                                  "no meaning",
		{Method: two, InstrumentKnots: 21}:                                  "InstrumentKnots",
		{Method: two, InstrumentDegree: 4}:                                  "InstrumentDegree",
		{Method: two, InstrumentKnots: 1, InstrumentDegree: pspline.Linear}: "InstrumentKnots",
		{SecondLambda: 1}:                                                   "give both",
		{SecondLambda: 1, Unpenalized: true}:                                "give both",
		{Lambda: 1, SecondLambda: -1}:                                       "SecondLambda",
		{Lambda: 1, SecondLambda: math.NaN()}:                               "SecondLambda",
		{Lambda: 1e20, SecondLambda: 1}:                                     "rounding",
		{Lambda: 1, SeparatePenalties: true}:                                "choose one",
	} {
		_, err := pspline.FitStates(states, crra, opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := pspline.Fit(states[0], crra, pspline.Options{Lambda: 1, SecondLambda: 2})
	testkit.Fails(t, err, fault.ErrBadInput, "one state")
	_, err = pspline.Fit(states[0], crra, pspline.Options{Method: two, InstrumentKnots: 5, Unpenalized: true})
	testkit.Fails(t, err, fault.ErrNotIdentified, "7 instruments")
}

// Fits of one shape share buffers, which hold the penalty.
func TestSeparatePenaltiesChangeNoLaterFitAndNoBand(t *testing.T) {
	states := bentInOneState(t)
	var fitted, upper [][]float64
	for _, separate := range []bool{false, true, false} {
		fit, err := pspline.FitStates(states, crra, pspline.Options{SeparatePenalties: separate})
		testkit.NoError(t, err)
		band, err := fit.Band(0.95, []float64{0.05}, []float64{0})
		testkit.NoError(t, err)
		fitted, upper = append(fitted, fit.Fitted()), append(upper, band.Upper)
	}
	if !slices.Equal(fitted[0], fitted[2]) || slices.Equal(fitted[0], fitted[1]) {
		t.Error("only the fit with separate penalties should differ")
	}
	testkit.NearRel(t, "top of the band", upper[1][0], upper[0][0], 1e-9)
}

func TestADatedDiscountEndsItsStep(t *testing.T) {
	growth := series.New("growth", series.Year(1800), simulate(t, burnside, 1, 200))
	discount := growth.Map(crra.Discount).Times(growth.Map(math.Exp))
	fit, err := pspline.FitDiscountedSeries([]series.Series{growth}, discount.Since(series.Year(1810)), pspline.Options{})
	testkit.NoError(t, err)
	testkit.NearRel(t, "ratio", fit.At(0.02), mustFit(t, growth.Values[10:], pspline.Options{}).At(0.02), 1e-9)
	net, err := pspline.FitDiscountedSeries([]series.Series{growth}, discount.Scale(0.02), pspline.Options{})
	testkit.NoError(t, err)
	if !strings.Contains(strings.Join(net.Warnings, ""), "net rate") {
		t.Errorf("factors near 0.02 draw only %q", net.Warnings)
	}
	_, err = pspline.FitDiscountedSeries(nil, discount, pspline.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "0 columns")
}
