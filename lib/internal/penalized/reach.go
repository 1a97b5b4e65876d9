package penalized

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ReachWarnings asks whether a given discount factor values states that the sample never
// reached, as Campbell and Cochrane's does. No estimator can see those, and since every
// path in the sample turns back from its edge, each puts too low a value on them.
func ReachWarnings(states [][]float64, discount []float64, radius float64) []string {
	if discount == nil || radius >= 1 || slices.Min(discount) <= 0 {
		return nil
	}
	var share float64
	for _, state := range states {
		share = max(share, valueBeyond(state, discount, radius))
	}
	if !(share > 0.04+2/float64(len(discount))) { // any sample leaves about 2/T outside its range
		return nil
	}
	return []string{fmt.Sprintf("The discount factor draws the state beyond the data: about %.0f%% of the price is for dividends paid in states that the sample never reached. "+
		"The estimate may be far too low and its bands may miss, even in a much longer sample.", 100*share)}
}

// valueBeyond is the share of the price that is for dividends paid outside the state's range,
// if the state is an AR(1) when each step is weighted by its discount, and the value of a
// dividend falls by the radius each period.
func valueBeyond(state, discount []float64, radius float64) (share float64) {
	now, next := state[:len(discount)], state[1:]
	intercept, slope := stat.LinearRegression(now, next, discount, false)
	_, before := stat.PopMeanVariance(now, discount)
	_, after := stat.PopMeanVariance(next, discount)
	shock, lo, hi := max(after-slope*slope*before, 1e-12*after), slices.Min(state), slices.Max(state)
	mean, variance := stat.PopMeanVariance(state, nil)
	for j, weight := 0, 1-radius; j < 20_000 && weight > 1e-4*(1-radius); j, weight = j+1, weight*radius {
		if variance < 1e6*(hi-lo)*(hi-lo) { // beyond which all of it is outside
			mean, variance = intercept+slope*mean, slope*slope*variance+shock
		}
		law := distuv.Normal{Mu: mean, Sigma: math.Sqrt(variance)}
		share += weight * (law.CDF(lo) + law.Survival(hi))
	}
	return share
}
