package bayes_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
)

func ExamplePrior_Draws() {
	prior := bayes.Prior{Mean: bayes.Polynomial(1, 2), Variance: 1e-6, Length: []float64{1}}
	curves, err := prior.Draws(1, 0, []float64{0, 0.5, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", curves[0])
	// Output: [1.0 2.0 3.0]
}

func posterior(t *testing.T, opts npiv.Options) *bayes.Posterior {
	c := testkit.Columns(t, "../npiv/testdata/sample.csv")
	const rows = 40 // few enough that a Student law is not a normal one
	fit, err := npiv.Fit(npiv.Data{Y: c["y"][:rows], Z: [][]float64{c["z"][:rows]}, W: [][]float64{c["w1"][:rows]}}, opts)
	testkit.NoError(t, err)
	return &fit.Posterior
}

func column(draws [][]float64, j int) (values []float64) {
	for _, draw := range draws {
		values = append(values, draw[j])
	}
	return values
}

func TestBandsHoldTheirShareOfDraws(t *testing.T) {
	const count, level = 20_000, 0.9
	at, prior := curve.Grid(-0.4, 0.4, 15), bayes.Prior{Variance: 1, Length: []float64{0.3}}
	for name, opts := range map[string]npiv.Options{
		"mixture":  {},
		"Student":  {Method: npiv.Conjugate, Prior: prior},
		"Gaussian": {Method: npiv.Kernel, Prior: prior},
		"sampling": {Method: npiv.Naive},
	} {
		p := posterior(t, opts)
		draws, err := p.Draws(count, 9, at)
		testkit.NoError(t, err)
		mean, stdDev := stat.MeanStdDev(column(draws, 3), nil)
		testkit.Near(t, name+" mean", mean, p.At(at[3]), 0.03*stdDev)
		testkit.NearRel(t, name+" standard deviation", stdDev, p.StdErr(at[3]), 0.05)

		pointwise, err := p.Band(level, at)
		testkit.NoError(t, err)
		uniform, err := p.UniformBand(level, at)
		testkit.NoError(t, err)
		var atOne, atAll float64
		for _, draw := range draws {
			if pointwise.Lower[3] <= draw[3] && draw[3] <= pointwise.Upper[3] {
				atOne++
			}
			all := 1.0
			for j, v := range draw {
				if v < uniform.Lower[j] || v > uniform.Upper[j] {
					all = 0
				}
			}
			atAll += all
		}
		if name != "mixture" { // whose pointwise band is a normal approximation
			testkit.Near(t, name+" pointwise share", atOne/count, level, 0.007)
		}
		testkit.Near(t, name+" uniform share", atAll/count, level, 0.015)
		if uniform.Credible == (name == "sampling") {
			t.Errorf("%s gives a %s", name, uniform.Name())
		}
	}
}

func TestSlopesAndTheRuleOutsideTheData(t *testing.T) {
	// A cubic's slope follows exactly from four of its values.
	p := posterior(t, npiv.Options{Method: npiv.Sieve})
	lo, hi := p.Range().Lo[0], p.Range().Hi[0]
	for x, step := range map[float64]float64{lo: 0.1, 0: 0.1, hi: -0.1} {
		want := (-11*p.At(x) + 18*p.At(x+step) - 9*p.At(x+2*step) + 2*p.At(x+3*step)) / (6 * step)
		testkit.NearRel(t, "slope", p.Derivative(x), want, 1e-6)
	}
	if far := math.Inf(1); p.At(far) != p.At(hi) || p.StdErr(far) != p.StdErr(hi) || p.Derivative(far) != 0 || !p.Outside(far) || p.Outside(hi) {
		t.Error("beyond the data the curve is not flat and flagged")
	}
	for _, p := range []*bayes.Posterior{p, {}} {
		if !math.IsNaN(p.At()) || !math.IsNaN(p.StdErr(1, 2)) || !math.IsNaN(p.Derivative(math.NaN())) || !p.Outside() {
			t.Error("what is no point has a value")
		}
		_, err := p.Draws(-1, 0)
		testkit.Fails(t, err, fault.ErrBadInput)
		_, err = p.UniformBand(95)
		testkit.Fails(t, err, fault.ErrBadInput, "level")
		p.Summary()
		p.Figure()
	}
}

func TestPriorDraws(t *testing.T) {
	for shape, want := range map[bayes.Shape]float64{bayes.Gaussian: math.Exp(-0.25), bayes.Exponential: math.Exp(-0.5)} {
		draws, err := bayes.Prior{Mean: bayes.Polynomial(0, 3), Shape: shape, Variance: 4, Length: []float64{2}}.Draws(20_000, 0, []float64{0, 1})
		testkit.NoError(t, err)
		testkit.Near(t, "mean", stat.Mean(column(draws, 1), nil), 3, 0.05)
		testkit.Near(t, "covariance", stat.Covariance(column(draws, 0), column(draws, 1), nil), 4*want, 0.12)
	}
	_, err := bayes.Prior{Length: []float64{1}}.Draws(1, 0, []float64{0})
	testkit.Fails(t, err, fault.ErrBadInput, "Prior.Variance")

	law := bayes.InverseGamma{DF: 12, SumSquares: 5}
	variances, err := law.Draws(20_000, 0)
	testkit.NoError(t, err)
	testkit.NearRel(t, "mean variance", stat.Mean(variances, nil), law.Mean(), 0.012)
	_, err = bayes.InverseGamma{}.Draws(1, 0)
	testkit.Fails(t, err, fault.ErrBadInput, "DF")
}
