package beliefs

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// battery is the test functions of every variable, one variable after another.
type battery struct {
	classes []class
	names   []string
	// The functions in each statistic.
	mean, quadratic, sup []int
	values               dense.Matrix // of each function, by row of the history
}

func (r *Result) newBattery(functions []Function) (b battery, err error) {
	base := defaultClass()
	if len(functions) > 0 {
		if base, err = userClass(functions); err != nil {
			return b, err
		}
	}
	variables := r.History.variables(r.System)
	for v, outcomes := range variables {
		c, first := base, len(b.names)
		if r.AboutVariance {
			c = c.afterSquare(stat.Mean(outcomes, nil))
		}
		b.classes, b.mean = append(b.classes, c), append(b.mean, first)
		for i, name := range c.names {
			if len(variables) > 1 {
				name = r.Variables[v].Name + ": " + name
			}
			b.names = append(b.names, name)
			if c.quadratic.holds(i) {
				b.quadratic = append(b.quadratic, first+i)
			}
			if c.sup.holds(i) {
				b.sup = append(b.sup, first+i)
			}
		}
	}
	b.values = dense.New(len(b.names), r.N)
	row, y, none := make([]float64, len(b.classes[0].names)), []float64{0}, []float64{0}
	for v, outcomes := range variables {
		for t, outcome := range outcomes {
			clear(row)
			y[0], none[0] = outcome, 0
			b.classes[v].expect(row, y, none)
			for i, g := range row {
				b.values.Row(b.mean[v] + i)[t] = g
			}
		}
	}
	return b, nil
}

// implier returns a function that turns moments from zeros into the window's mean
// of the believed E g. It has buffers, so it serves one goroutine.
func (b battery) implier(window int) func(moments []float64, laws []law) {
	means, variances, atNode := make([]float64, window), make([]float64, window), make([]float64, len(b.classes[0].names))
	return func(moments []float64, laws []law) {
		for v, l := range laws {
			sums := moments[b.mean[v]:][:len(atNode)]
			if l.quantiles == nil {
				copy(means, l.means)
				copy(variances, l.variances)
				b.classes[v].expect(sums, means, variances)
				continue
			}
			for i, weight := range quantileRule().Weights {
				for t, quantiles := range l.quantiles {
					means[t], variances[t] = quantiles[i], 0
				}
				clear(atNode)
				b.classes[v].expect(atNode, means, variances)
				floats.AddScaled(sums, weight, atNode)
			}
		}
		floats.Scale(1/float64(window), moments)
	}
}
