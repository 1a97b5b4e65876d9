package learning

import (
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

var errUnsolved = check.BadInput("the economy is empty; get one from a model's Solve")

var checkRange = check.Range

// checkRate and checkSigma catch percentages passed for decimals.
func checkRate(name string, v float64) error {
	return checkRange(name, v, -1, 1, "give log growth per quarter in decimals, such as 0.0045")
}

func checkSigma(name string, v float64) error {
	return checkRange(name, v, 1e-5, 0.5, "give the standard deviation per quarter in decimals, such as 0.0165")
}

func checkPrefs(u utility.EpsteinZin) error {
	return check.First(
		u.Validate(),
		checkRange("Prefs.Beta", u.Beta, 0.5, 0.99999, "it is the discount factor per quarter, such as 0.994"),
		checkRange("Prefs.Gamma", u.Gamma, 0, 200, "the paper's risk aversion is 10 at most"),
		checkRange("Prefs.Psi", u.Psi, 0.005, 1e6, "the paper's elasticity is from 0.5 to 2"),
	)
}

func checkLeverage(name string, leverage float64) error {
	return checkRange(name, leverage, 0, 20, "it multiplies the market's exposure to consumption; 0 stands for 1")
}

func checkDate(name string, t int) error {
	if t < 0 {
		return check.BadInput("%s is %d; it counts quarters since the prior, so it must be 0 or more", name, t)
	}
	return nil
}
