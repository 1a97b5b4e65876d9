package chernozhukov

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// A market draws some months of an [Economy] with other assets or prices. Its
// beliefs are rational unless they are to be wrong.
type market func(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error)

// How wrong beliefs are.
const (
	returnBias     = 0.005  // added to a believed mean return
	growthBias     = 0.0005 // added to believed mean growth
	volatilityBias = 0.15   // added to the log of a believed standard deviation
)

func only(wrong bool, bias float64) float64 {
	if wrong {
		return bias
	}
	return 0
}

func oneStock(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
	return Economy{Months: months, Swing: 0.005, Bias: only(wrong, returnBias)}.Simulate(rng)
}

// overBill returns gross returns whose logs exceed the bill's by excess(t).
func overBill(data beliefs.Data, excess func(t int) float64) []float64 {
	returns := make([]float64, len(data.Bill))
	for t, bill := range data.Bill {
		returns[t] = bill * math.Exp(excess(t))
	}
	return returns
}

// stocks has returns that are correlated 0.5 with each other and not with growth.
// Only the last can be mispriced.
func stocks(count int) market {
	return func(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
		data, err := Economy{Months: months}.Simulate(rng)
		common, all := make([]float64, months), make([][]float64, count)
		for t := range common {
			common[t] = rng.NormFloat64()
		}
		for j := range all {
			mean := -returnShock*returnShock/2 - only(wrong && j == count-1, returnBias)
			all[j] = overBill(data, func(t int) float64 { return mean + returnShock*(common[t]+rng.NormFloat64())/math.Sqrt2 })
		}
		data.Return, data.Assets = all[0], all[1:]
		return data, err
	}
}

// growthOptimists raise the bill's rate by γ times their bias, and are right about the stock.
func growthOptimists(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
	rise := Truth().Gamma * only(wrong, growthBias)
	data, err := Economy{Months: months, Swing: 0.005, Bias: rise}.Simulate(rng)
	data.Bill = overBill(data, func(int) float64 { return rise })
	for t := range data.Return {
		data.Return[t] *= math.Exp(rise)
	}
	return data, err
}

// volatile has a stock of the given standard deviation, which beliefs may overstate.
func volatile(sd float64) market {
	return func(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
		data, err := Economy{Months: months}.Simulate(rng)
		believed := sd * math.Exp(only(wrong, volatilityBias))
		data.Return = overBill(data, func(int) float64 { return sd*rng.NormFloat64() - believed*believed/2 })
		return data, err
	}
}

// withStraddle has a stock whose volatility moves, and as Conditioning the price of
// a claim to |R - 1|, by Black and Scholes's formula at the believed volatility.
func withStraddle(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
	data, err := Economy{Months: months}.Simulate(rng)
	if err != nil {
		return data, err
	}
	swing, err := process.AR1{Rho: 0.5, Sigma: 0.1}.Simulate(rng, months+1)
	if err != nil {
		return data, err
	}
	prices := make([]float64, months) // row t is for month t + 1, so the last is never read
	data.Return = overBill(data, func(t int) float64 {
		sd, bill := returnShock*math.Exp(swing[t]), data.Bill[t]
		believed := sd * math.Exp(only(wrong, volatilityBias))
		d := math.Log(bill)/believed + believed/2
		prices[(t+months-1)%months] = 2*distuv.UnitNormal.CDF(d) - 1 - (2*distuv.UnitNormal.CDF(d-believed)-1)/bill
		return sd*rng.NormFloat64() - believed*believed/2
	})
	data.Conditioning = [][]float64{prices}
	return data, nil
}

// discount is that of [Truth], without the cost of a power.
func discount(growth float64) float64 { return Truth().Beta / (growth * growth) }

func straddleError(o beliefs.Outcome) float64 {
	return discount(o.Growth)*math.Abs(o.Return-1)/o.Conditioning[0] - 1
}

// withTastes multiplies the discount factor by a shifter that is known a month ahead.
func withTastes(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
	data, err := oneStock(rng, months, wrong)
	if err != nil {
		return data, err
	}
	tastes, err := process.AR1{Mean: 0.99, Rho: 0.5, Sigma: 0.002}.Simulate(rng, months+1)
	if err != nil {
		return data, err
	}
	for t := range data.Return {
		data.Return[t] /= tastes[t]
	}
	data.Bill, data.Conditioning = nil, [][]float64{tastes[1:]}
	return data, nil
}

func tastesError(o beliefs.Outcome) float64 { return o.Conditioning[0]*discount(o.Growth)*o.Return - 1 }

// crash makes the worst tenth of a normal shock five times as steep.
func crash(z float64) float64 { return z + 4*min(z+1.3, 0) }

func crashFamily(z, sentiment float64) float64 { return crash(z) + sentiment }

// crashLaw gives the mean and the standard deviation of a crash, and ln E exp of one
// that is scaled to the usual return shock.
func crashLaw() (mean, sd, convexity float64) {
	expect := func(f func(float64) float64) (sum float64) {
		const step = 0.02
		for i := -400.0; i <= 400; i++ {
			sum += step * distuv.UnitNormal.Prob(i*step) * f(crash(i*step))
		}
		return sum
	}
	mean = expect(func(x float64) float64 { return x })
	sd = math.Sqrt(expect(func(x float64) float64 { return (x - mean) * (x - mean) }))
	return mean, sd, math.Log(expect(func(x float64) float64 { return math.Exp(returnShock * (x - mean) / sd) }))
}

// crashing has a stock with crashes. Investors who know of them may be wrong about the
// mean. Those who do not have a normal law with the right mean and variance, and are
// right only in a market without crashes.
func crashing(known bool) market {
	mean, sd, convexity := crashLaw()
	return func(rng *rand.Rand, months int, wrong bool) (beliefs.Data, error) {
		data, err := Economy{Months: months}.Simulate(rng)
		data.Return = overBill(data, func(int) float64 {
			z := rng.NormFloat64()
			switch {
			case known:
				return returnShock*(crash(z)-mean)/sd - convexity - only(wrong, returnBias)
			case wrong:
				z = (crash(z) - mean) / sd
			}
			return returnShock*z - returnShock*returnShock/2
		})
		return data, err
	}
}
