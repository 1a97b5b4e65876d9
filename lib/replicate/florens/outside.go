package florens

import (
	"fmt"
	"math"
	"sort"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// outside is a design with one instrument, in which y = truth(z) + u.
type outside struct {
	name  string
	truth func(z float64) float64
	// start returns the source of a sample's successive rows.
	start func(rng *study.Rand) func() (z, w, u float64)
}

func independent(name string, truth func(float64) float64, row func(rng *study.Rand) (z, w, u float64)) outside {
	return outside{name, truth, func(rng *study.Rand) func() (z, w, u float64) {
		return func() (z, w, u float64) { return row(rng) }
	}}
}

func (d outside) simulate(rng *study.Rand, n int) npiv.Data {
	y, z, w, next := make([]float64, n), make([]float64, n), make([]float64, n), d.start(rng)
	for i := range y {
		z[i], w[i], y[i] = next()
		y[i] += d.truth(z[i])
	}
	return npiv.Data{Y: y, Z: [][]float64{z}, W: [][]float64{w}}
}

func (d outside) judged(estimator string, opts npiv.Options) coverage.Case {
	return coverage.Case{Design: d.name, Estimator: estimator, Run: func(rng *study.Rand) (coverage.Trial, error) {
		data := d.simulate(rng, paperRows)
		return trial(data, opts, coverage.Quantiles(data.Z, curve.Grid(0.05, 0.95, 46)...)[0], d.truth)
	}}
}

func signedLog(x float64) float64 { return math.Copysign(math.Log1p(math.Abs(x)), x) }

func shiftedLog(z float64) float64 { return signedLog(z - 1) }

func wave(halfTurns float64) func(float64) float64 {
	return func(z float64) float64 { return math.Sin(halfTurns * math.Pi * z) }
}

// demo is the example of the R package npiv, with an error that grows with the
// instrument at the given rate.
func demo(rate float64) func(*study.Rand) (z, w, u float64) {
	return func(rng *study.Rand) (z, w, u float64) {
		b, e := rng.NormFloat64(), rng.NormFloat64()
		a := 0.85*b + 0.5*e + math.Sqrt(1-0.85*0.85-0.5*0.5)*rng.NormFloat64()
		return math.Erf(a / math.Sqrt2), math.Erf(b / math.Sqrt2), math.Sqrt(0.1) * e * math.Exp(rate*b-rate*rate)
	}
}

// discrete has an instrument with few values, which cannot identify φ.
func discrete(values int) outside {
	mean, stdDev := float64(values+1)/2, math.Sqrt(float64(values*values-1)/12)
	return independent(fmt.Sprintf("%d instrument values", values), shiftedLog, func(rng *study.Rand) (z, w, u float64) {
		u, v := correlated(rng, 0.5)
		w = float64(1 + rng.IntN(values))
		return (w-mean)/stdDev + v, w, u
	})
}

func neweyPowellRow(rng *study.Rand) (z, w, u float64) {
	u, v := correlated(rng, 0.5)
	w = rng.NormFloat64()
	return w + v, w, u
}

func neweyPowell(name string, truth func(float64) float64) outside {
	return independent(name, truth, neweyPowellRow)
}

func chenChristensen() outside {
	return independent("Chen-Christensen", func(z float64) float64 { return signedLog(16*z - 8) }, func(rng *study.Rand) (z, w, u float64) {
		u, v := correlated(rng, 0.5)
		t := rng.NormFloat64()
		return distuv.UnitNormal.CDF((t + v) / math.Sqrt2), distuv.UnitNormal.CDF(t), u
	})
}

// outsideCases test the default away from the paper. The designs named after
// authors are in the style of their papers, and were not checked against them.
func outsideCases() (cases []coverage.Case) {
	for _, d := range []outside{
		neweyPowell("Newey-Powell", shiftedLog),
		chenChristensen(),
		independent("demo, sin πz", wave(1), demo(0)),
		independent("demo, z³", func(z float64) float64 { return z * z * z }, demo(0)),
		independent("wiggly regression", func(z float64) float64 { return wave(15)(z) * math.Cos(z) }, func(rng *study.Rand) (z, w, u float64) {
			z = rng.Float64()
			return z, z, rng.NormFloat64()
		}),
		independent("demo, sin 3πz", wave(3), demo(0)),
		independent("Hall-Horowitz", sineSeries, hallHorowitzRow),
		independent("heteroskedastic", wave(1), demo(0.75)),
		discrete(5),
		discrete(10),
	} {
		cases = append(cases, d.judged("default", npiv.Options{}))
	}
	return cases
}

const sineTerms, cells = 100, 1000

// sineSeries is √2 Σ (−1)^(j+1) sin(jπz)/j².
func sineSeries(z float64) (sum float64) {
	for j, sign := 1.0, 1.0; j <= sineTerms; j, sign = j+1, -sign {
		sum += sign * math.Sin(j*math.Pi*z) / (j * j)
	}
	return math.Sqrt2 * sum
}

// cellLaw is a density of (w, z) that is constant on each cell of a grid.
type cellLaw struct {
	cumulative []float64 // by cell, z moving fastest
	expected   []float64 // of φ(z), by w
}

// hallHorowitz is in proportion to max(0, Σ (−1)^(j+1) sin(jπz) sin(jπw)/j).
var hallHorowitz = sync.OnceValue(func() cellLaw {
	sines, weights, truth := dense.New(cells, sineTerms), make([]float64, sineTerms), make([]float64, cells)
	for i := range cells {
		middle := (float64(i) + 0.5) / cells
		truth[i] = sineSeries(middle)
		for j := range weights {
			sines.Row(i)[j], weights[j] = math.Sin(float64(j+1)*math.Pi*middle), float64(1-2*(j%2))/float64(j+1)
		}
	}
	density := dense.WeightedGram(sines, weights)
	for i, v := range density.Data {
		density.Data[i] = max(v, 0)
	}
	law := cellLaw{expected: density.Apply(truth)}
	for i := range cells {
		law.expected[i] /= floats.Sum(density.Row(i))
	}
	law.cumulative = floats.CumSum(density.Data, density.Data)
	return law
})

// hallHorowitzRow has y = E[φ(z) | w] + noise.
func hallHorowitzRow(rng *study.Rand) (z, w, u float64) {
	law := hallHorowitz()
	cell := sort.SearchFloat64s(law.cumulative, rng.Float64()*law.cumulative[cells*cells-1])
	z, w = (float64(cell%cells)+rng.Float64())/cells, (float64(cell/cells)+rng.Float64())/cells
	return z, w, law.expected[cell/cells] + 0.1*rng.NormFloat64() - sineSeries(z)
}

// overlapping is the Newey-Powell design in time: the instrument has
// autocorrelation 0.9, and the error is a sum of shocks over a moving window.
func overlapping(name string, window int) outside {
	return outside{name, shiftedLog, func(rng *study.Rand) func() (z, w, u float64) {
		shocks, date, w := make([]float64, window), 0, rng.NormFloat64()
		for i := range shocks {
			shocks[i] = rng.NormFloat64()
		}
		return func() (float64, float64, float64) {
			shocks[date%window], date = rng.NormFloat64(), date+1
			w = 0.9*w + math.Sqrt(1-0.9*0.9)*rng.NormFloat64()
			u := floats.Sum(shocks) / math.Sqrt(float64(window))
			return w + 0.5*u + math.Sqrt(0.75)*rng.NormFloat64(), w, u
		}
	}}
}

func serialCases() (cases []coverage.Case) {
	for _, window := range []int{1, 4, 12} {
		d := overlapping(fmt.Sprintf("overlap %d", window), window)
		lags := []int{0, window, 2 * window}
		if window == 1 {
			d.name, lags = "no overlap", []int{0, 24}
		}
		for _, lag := range lags {
			cases = append(cases, d.judged(fmt.Sprintf("default, %d lags", lag), npiv.Options{Lags: lag}))
		}
		if window == 12 {
			cases = append(cases, d.judged("cubic 2SLS, 24 lags", npiv.Options{Method: npiv.Sieve, Lags: 24}))
		}
	}
	return cases
}
