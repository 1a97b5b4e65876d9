package chernozhukov

import (
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Economy is a monthly lognormal economy with the preferences [Truth]. Log
// growth is an AR(1) with mean 0.0015, slope -0.25 and shock 0.004. The log
// stock return has shock 0.035, correlated 0.15 with growth's. The bill is
// priced exactly, and the stock is priced under a believed mean that exceeds the
// true one by a sentiment. The zero Economy has rational expectations.
type Economy struct {
	Months int     // 0 means 460, as in the paper
	Swing  float64 // the standard deviation of the sentiment, an AR(1) with slope 0.5
	Bias   float64 // its mean
	Fall   float64 // of the true mean return in the last seventh, unseen by beliefs
}

// Truth is the preferences of every [Economy].
func Truth() utility.CRRA { return utility.CRRA{Beta: 0.997, Gamma: 2} }

const (
	paperMonths = 460
	returnShock = 0.035
	correlation = 0.15
)

// Simulate draws gross growth, stock returns and bill returns.
func (e Economy) Simulate(rng *rand.Rand) (beliefs.Data, error) {
	if e.Months == 0 {
		e.Months = paperMonths
	}
	if err := check.Count("Months", e.Months, 1, 10_000_000); err != nil {
		return beliefs.Data{}, err
	}
	if !(e.Swing >= 0 && e.Swing+math.Abs(e.Bias)+math.Abs(e.Fall) < 0.5) {
		return beliefs.Data{}, check.BadInput("Swing, Bias and Fall are %v, %v and %v; give monthly log rates such as 0.005, with Swing not negative", e.Swing, e.Bias, e.Fall)
	}
	law := process.AR1{Mean: 0.0015, Rho: -0.25, Sigma: 0.004}
	growth, err := law.Simulate(rng, e.Months+1)
	if err != nil {
		return beliefs.Data{}, err
	}
	swing, err := process.AR1{Rho: 0.5, Sigma: math.Sqrt(0.75)}.Simulate(rng, e.Months) // of unit variance
	if err != nil {
		return beliefs.Data{}, err
	}
	var data beliefs.Data
	prefs := Truth()
	risk := prefs.Gamma * law.Sigma // the standard deviation of the log discount factor
	premium := risk*correlation*returnShock - returnShock*returnShock/2
	for t, c := range growth[1:] {
		expected := law.Mean + law.Rho*(growth[t]-law.Mean)
		bill := -math.Log(prefs.Beta) + prefs.Gamma*expected - risk*risk/2
		sentiment := e.Bias + e.Swing*swing[t]
		if t >= e.Months-e.Months/7 {
			sentiment += e.Fall
		}
		shock := correlation*(c-expected)/law.Sigma + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
		data.Growth = append(data.Growth, math.Exp(c))
		data.Bill = append(data.Bill, math.Exp(bill))
		data.Return = append(data.Return, math.Exp(bill+premium-sentiment+returnShock*shock))
	}
	return data, nil
}
