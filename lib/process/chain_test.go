package process_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

func TestStationaryLaw(t *testing.T) {
	for name, c := range map[string]struct {
		transition [][]float64
		want       []float64
	}{
		"periodic":  {[][]float64{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}, []float64{1. / 3, 1. / 3, 1. / 3}},
		"absorbing": {[][]float64{{.5, .5, 0}, {0, .5, .5}, {0, 0, 1}}, []float64{0, 0, 1}},
		"sticky":    {[][]float64{{1, 1e-30}, {3e-30, 1}}, []float64{0.75, 0.25}},
	} {
		law, err := process.Chain{States: make([]float64, len(c.want)), Transition: c.transition}.Stationary()
		if err != nil || !floats.EqualApprox(law, c.want, 1e-14) {
			t.Errorf("%s chain: got %v, %v; want %v", name, law, err, c.want)
		}
	}
	_, err := process.Chain{States: []float64{1, 2}, Transition: [][]float64{{1, 0}, {0, 1}}}.Stationary()
	testkit.Fails(t, err, fault.ErrNotIdentified, "never reach")
}

func TestStationaryLawIsInvariant(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 7).Draw(t, "states")
		hub := rapid.IntRange(0, n-1).Draw(t, "hub") // which every state leads to
		chain := process.Chain{States: make([]float64, n)}
		for range n {
			row := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 1, 5}), n, n).Draw(t, "row")
			row[hub]++
			floats.Scale(1/floats.Sum(row), row)
			chain.Transition = append(chain.Transition, row)
		}
		law, err := chain.Stationary()
		if err != nil {
			t.Fatal(err)
		}
		next := make([]float64, n)
		for i, p := range law {
			floats.AddScaled(next, p, chain.Transition[i])
		}
		if !floats.EqualApprox(next, law, 1e-13) || math.Abs(floats.Sum(law)-1) > 1e-13 {
			t.Fatalf("%v moves to %v", law, next)
		}
	})
}

func TestChainsMatchTheMomentsOfTheirAR1(t *testing.T) {
	check := func(want process.AR1, tolerance float64) func(process.Chain, error) {
		return func(chain process.Chain, err error) {
			t.Helper()
			testkit.NoError(t, err)
			got, err := chain.MatchAR1()
			testkit.NoError(t, err)
			nearAR1(t, got, want, tolerance)
		}
	}
	for _, rho := range []float64{-0.9, 0, 0.999} {
		for _, n := range []int{2, 9, 200} {
			p := process.AR1{Mean: 1, Rho: rho, Sigma: 0.5}
			check(p, 1e-9)(p.Rouwenhorst(n))
		}
	}
	check(persistent, 1e-10)(persistent.TauchenHussey(200))
	check(persistent, 1e-4)(persistent.Tauchen(301, 6))
}

func TestBadGridsAreRefused(t *testing.T) {
	_, err := persistent.Rouwenhorst(1)
	testkit.Fails(t, err, fault.ErrBadInput, "number of states")
	_, err = persistent.TauchenHussey(201)
	testkit.Fails(t, err, fault.ErrBadInput, "200")
	_, err = persistent.Tauchen(9, 0)
	testkit.Fails(t, err, fault.ErrBadInput, "width")
	_, err = process.AR1{Sigma: 1e300}.Tauchen(9, 1e300)
	testkit.Fails(t, err, fault.ErrBadInput, "overflows")
}
