package beliefs

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// scorer holds what every draw of a test shares.
type scorer struct {
	*Result
	class  class
	block  float64
	values dense.Matrix // of each function, by row of the history
}

func newScorer(r *Result, c class, block float64) *scorer {
	s := &scorer{Result: r, class: c, block: block, values: dense.New(len(c.names), r.N)}
	row := make([]float64, len(c.names))
	for t, y := range r.History.variable(r.System) {
		clear(row)
		c.expect(row, []float64{y}, []float64{0})
		for i, g := range row {
			s.values.Row(i)[t] = g
		}
	}
	return s
}

// draws holds the moments of every draw, by draw and then by function. A draw
// that failed is NaN.
type draws struct {
	canonical  [][]float64 // implied, under the sample's stationary measure
	empiricist [][]float64 // implied, under the draw's own
	historical [][]float64
	atBound    []bool
}

func newDraws(count, functions int) draws {
	return draws{dense.New(count, functions).Slices(), dense.New(count, functions).Slices(), make([][]float64, count), make([]bool, count)}
}

// drawer holds one goroutine's copy of the history, and the estimators that
// look at it.
type drawer struct {
	*scorer
	drawn      history
	to, from   [][]float64
	rows       []int
	weights    []float64
	stationary *measure
	estimator  *twoStep
	// By row of the window:
	window           []Forecast
	means, variances []float64
}

func (s *scorer) newDrawer() *drawer {
	drawn := s.History.clone()
	d := &drawer{
		scorer: s, drawn: drawn, to: drawn.columns(), from: s.History.columns(),
		rows: make([]int, s.N), weights: make([]float64, s.N), stationary: newMeasure(drawn, s.Options),
		window: make([]Forecast, s.Window), means: make([]float64, s.Window), variances: make([]float64, s.Window),
	}
	if !s.beliefsGiven() {
		d.estimator = newTwoStep(drawn, s.Options)
	}
	return d
}

// draw fills entry i of out. The window and the earlier rows are redrawn apart:
// mixing them would erase the very difference that the score measures.
func (d *drawer) draw(rng *rand.Rand, out draws, i int) {
	first := d.N - d.Window
	stream.Stationary(rng, d.rows[:first], 0, d.block)
	stream.Stationary(rng, d.rows[first:], first, d.block)
	stream.Gather(d.to, d.from, d.rows)

	clear(d.weights)
	share := 1 / float64(d.N)
	for _, row := range d.rows {
		d.weights[row] += share
	}
	out.historical[i] = dense.Dots(d.values, dense.View(1, d.N, d.weights)).Data

	prefs, err := d.Prefs, d.stationary.fit(d.drawn)
	if err == nil && d.estimator != nil {
		prefs, err = d.estimator.fit()
		out.atBound[i] = math.Abs(prefs.Gamma) >= euler.DefaultMaxGamma
	}
	if err != nil {
		floats.AddConst(math.NaN(), out.canonical[i])
		floats.AddConst(math.NaN(), out.empiricist[i])
		return
	}
	for t, row := range d.rows[first:] {
		d.window[t] = d.Stationary[row-first]
	}
	d.imply(out.canonical[i], d.window, prefs)
	for t := range d.window {
		d.window[t], _ = d.stationary.forecast(first + t)
	}
	d.imply(out.empiricist[i], d.window, prefs)
}

// imply turns moments from zeros into the window's mean of the believed E g.
func (d *drawer) imply(moments []float64, window []Forecast, prefs utility.CRRA) {
	d.drawn.believe(d.means, d.variances, window, d.System, prefs)
	d.class.expect(moments, d.means, d.variances)
	floats.Scale(1/float64(d.Window), moments)
}
