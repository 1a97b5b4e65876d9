package conformance_test

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// economy is a sample in which nothing is wrong, until a test spoils it.
type economy struct {
	law                 process.AR1
	growth, stock, bill series.Series // the returns are gross, and priced by prefs
	signal              series.Series // persistent, and unrelated to the rest
	// An instrumental regression on independent rows.
	outcome, independent, instrument series.Series
}

var usualLaw = process.AR1{Mean: 0.005, Rho: 0.5, Sigma: 0.008}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// simulate returns quarters that end in 2022, with growth in logs.
func simulate(seed uint64, rows int) economy {
	rng := process.Seeded(seed)
	path := must(usualLaw.Simulate(rng, rows+1))
	var stock, bill, y, z, w []float64
	for t, c := range path[1:] {
		expected, _ := usualLaw.Next(path[t])
		rate := -math.Log(prefs.Beta) + prefs.Gamma*expected - prefs.Gamma*prefs.Gamma*usualLaw.Sigma*usualLaw.Sigma/2
		shock := (c - expected) / usualLaw.Sigma
		bill = append(bill, math.Exp(rate+0.002*rng.NormFloat64()-0.002*0.002/2))
		stock = append(stock, math.Exp(rate+0.02*(shock+prefs.Gamma*usualLaw.Sigma)+0.07*rng.NormFloat64()-(0.02*0.02+0.07*0.07)/2))
		signal, v := rng.NormFloat64(), rng.NormFloat64()
		w, z = append(w, signal), append(z, 0.01*(signal+0.5*v))
		y = append(y, math.Sin(70*z[t])+0.3*v+0.3*rng.NormFloat64())
	}
	dated := func(name, units string, values []float64) series.Series {
		return series.New(name, series.Quarter(2022, 4).Add(1-rows), values).Named(name, units)
	}
	return economy{
		law: usualLaw, growth: dated("growth", "log change", path[1:]), stock: dated("stock", "gross rate", stock), bill: dated("bill", "gross rate", bill),
		signal:  dated("signal", "", must(process.AR1{Rho: 0.7, Sigma: 1}.Simulate(rng, rows))),
		outcome: dated("outcome", "", y), independent: dated("regressor", "", z), instrument: dated("instrument", "", w),
	}
}

func (e economy) rows() int { return len(e.growth.Values) }

// as returns the economy with its log growth in the form that a subject takes.
func (e economy) as(form takes) economy {
	if form == grossGrowth {
		e.growth = e.growth.Map(math.Exp)
	}
	return e
}

// withPandemic gives growth, and the regressor, the two quarters of 2020.
func (e economy) withPandemic() economy {
	for _, s := range []*series.Series{&e.growth, &e.independent} {
		*s = s.Named(s.Name, s.Units)
		row, size := series.Quarter(2020, 2).Sub(s.Start()), 12*stat.StdDev(s.Values, nil)
		s.Values[row], s.Values[row+1] = -size, size
	}
	return e
}
