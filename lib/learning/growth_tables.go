package learning

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
)

// growthTables is an economy solved over the beliefs about both regimes.
type growthTables struct {
	Axes    [2]beliefAxis
	Nodes   [][][tableCount]products // by the good regime's date, then the depression's
	Horizon int
}

func (t *growthTables) solved() bool { return len(t.Nodes) > 0 }

// beliefAxis holds the beliefs about one regime. Its dates count that regime's quarters.
type beliefAxis struct {
	Dates axis
	// Forecasts involve one regime only, so they can afford a finer grid than the tables.
	Forecasts conjugate.Grid
	Shape     spline.Shape // of the tables
}

// lastDate is the latest that can be priced.
func (a *beliefAxis) lastDate() int { return max(int(a.Dates.last())-1, 0) }

// layer is the tables' grid at a date.
func (a *beliefAxis) layer(t int) *conjugate.Layer {
	grid := a.Forecasts
	grid.Shape = a.Shape
	return grid.Layer(t)
}

// products is a function of both beliefs, as a sum of products of a spline in each.
// The regimes interact smoothly, so a few terms stand for the whole table.
type products [][2][]float64

// separate finds the terms by elimination with full pivoting. The table has a row
// for each belief about the good regime, and is overwritten.
func separate(table []float64, good, depression spline.Shape) (terms products) {
	const tolerance = 5e-5
	width := depression.Nodes()
	for {
		pivot := floats.MaxIdx(table)
		if least := floats.MinIdx(table); -table[least] > table[pivot] {
			pivot = least
		}
		if !(math.Abs(table[pivot]) > tolerance) {
			return terms
		}
		row := floats.ScaleTo(make([]float64, width), 1/table[pivot], table[pivot-pivot%width:][:width])
		column := make([]float64, good.Nodes())
		for i := range column {
			column[i] = table[i*width+pivot%width]
			floats.AddScaled(table[i*width:][:width], -column[i], row)
		}
		terms = append(terms, [2][]float64{good.Fit(column), depression.Fit(row)})
	}
}

// section holds the tables as splines over the beliefs about one regime, at a fixed
// belief about the other. It serves for as long as a regime lasts.
type section struct {
	other learner
	dates map[int]*[tableCount][]float64 // by index, as they are needed
}

// fits gives the tables at date t of one regime, and at the given belief about the other.
func (t *growthTables) fits(s *section, about Regime, date int, other learner) (fits [tableCount][]float64) {
	if s.dates == nil || s.other != other {
		*s = section{other, map[int]*[tableCount][]float64{}}
	}
	fits = blankFits(t.Axes[about].Shape)
	around := t.Axes[about].Dates.around(float64(date))
	for n, weight := range around.weights[:around.size] {
		index := around.first + n
		if s.dates[index] == nil {
			s.dates[index] = t.cut(about, index, other)
		}
		for table, fit := range s.dates[index] {
			floats.AddScaled(fits[table], weight, fit)
		}
	}
	return fits
}

func blankFits(shape spline.Shape) (fits [tableCount][]float64) {
	for table := range fits {
		fits[table] = make([]float64, shape.Coefficients())
	}
	return fits
}

// cut is [growthTables.fits] at the date with the given index.
func (t *growthTables) cut(about Regime, index int, other learner) *[tableCount][]float64 {
	across := &t.Axes[1-about]
	var point [1]spline.Point
	var factor [1]float64
	across.layer(other.count).Place(&point[0], other.belief)
	fits, around := blankFits(t.Axes[about].Shape), across.Dates.around(float64(other.count))
	for n, weight := range around.weights[:around.size] {
		var node [2]int
		node[about], node[1-about] = index, around.first+n
		for table, terms := range t.Nodes[node[Good]][node[Depression]] {
			for _, term := range terms {
				across.Shape.Read(factor[:], term[1-about], point[:])
				floats.AddScaled(fits[table], weight*factor[0], term[about])
			}
		}
	}
	return &fits
}

// growthInvestor learns about each regime from the quarters whose growth it sets.
type growthInvestor struct {
	*growthPricer
	quotes
	tables    *growthTables
	regime    Regime
	learners  [2]learner
	sections  [2]section
	forecasts [2]conjugate.Forecast
	lottery   recursion.Lottery
}

func (e *GrowthEconomy) investor() *growthInvestor {
	i := &growthInvestor{growthPricer: e.pricer(), tables: &e.Tables}
	for about, prior := range i.priors {
		i.learners[about] = prior.learner(&e.Tables.Axes[about].Forecasts)
	}
	return i
}

func (i *growthInvestor) observe(happened event) {
	if about := i.model.Regimes.Timing.driver(i.regime, happened.regime); !i.priors[about].known() {
		i.learners[about].learn(happened.growth)
	}
	i.regime = happened.regime
}

func (i *growthInvestor) state() []float64 {
	return append(i.learners[Good].state(), i.learners[Depression].state()...)
}

func (i *growthInvestor) quote() *quote {
	inside := true
	for about, l := range i.learners {
		a := &i.tables.Axes[about]
		forecaster := a.Forecasts.Forecaster(l.count, 2)
		nearest, on := forecaster.Now.Nearest(l.belief)
		forecaster.Forecast(&i.forecasts[about], nearest)
		a.layer(l.count + 1).Relocate(&i.forecasts[about])
		inside = inside && on
	}
	r := i.model.Regimes
	i.lottery.Reset()
	for _, to := range bothRegimes {
		about := r.Timing.driver(i.regime, to)
		f, shape := &i.forecasts[about], i.tables.Axes[about].Shape
		fits := i.tables.fits(&i.sections[about], about, i.learners[about].count+1, i.learners[1-about])
		first, follows := len(i.lottery.Outcomes), chance(i.regime, to, r.exits()[i.regime])
		for n, value := range f.Outcomes(shape, 0, fits[valueTable+to]) {
			i.lottery.Outcomes = append(i.lottery.Outcomes, recursion.Outcome{Weight: follows * f.Weights[n], Growth: f.Growth[n], Value: value})
		}
		for n, payoff := range f.Outcomes(shape, 0, fits[payoffTable+to]) {
			i.lottery.Outcomes[first+n].Payoff = payoff
		}
	}
	return i.hold(priced(i.prefs, &i.lottery, i.model.Dividend).flaggedUnless(inside), i.drift(i.forecasts[Good].Mean(0), i.forecasts[Depression].Mean(0)))
}
