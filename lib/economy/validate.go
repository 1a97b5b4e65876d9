package economy

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func checkRate(name string, v float64) error {
	return check.Range(name, v, -0.5, 0.5, "give a log rate per period in decimals, such as 0.0015, not gross or in percent")
}

func checkSigma(name string, v, least float64) error {
	return check.Range(name, v, least, 0.5, "give the standard deviation per period in decimals, such as 0.0078, not in percent")
}

func checkPersistence(name string, v, least float64) error {
	return check.Range(name, v, least, 0.9999, "it is an autocorrelation from one period to the next, such as 0.98")
}

func checkPerYear(perYear int) error {
	return check.Range("PerYear", float64(perYear), 1, 365, "it is the number of periods in a year, so 12 if the parameters are monthly")
}

func checkPrefs(u utility.EpsteinZin) error {
	return check.First(
		u.Validate(),
		check.Range("Prefs.Beta", u.Beta, 0.5, 0.99999, "it is the discount factor per period, such as 0.998 a month"),
		check.Range("Prefs.Gamma", u.Gamma, 0, 200, "risk aversion is usually from 2 to 10"),
		check.Range("Prefs.Psi", u.Psi, 0.005, 1e6, "the elasticity is usually from 0.5 to 2, or 1/Gamma for power utility"),
	)
}

// The largest values of a year that raise no doubt about units.
const (
	usualRate          = 0.08
	usualSigma         = 0.05
	usualDividendSigma = 0.35
)

// calendar doubts parameters that make an unlikely year.
type calendar int

func (c calendar) tooLarge(name string, annual, usual float64) []string {
	if math.Abs(annual) <= usual {
		return nil
	}
	return []string{fmt.Sprintf("With PerYear = %d, %s comes to %.3g%% a year. If it is in percent or for a longer period, give it in decimals per %s.",
		c, name, 100*annual, periodName(int(c)))}
}

func (c calendar) rate(name string, v float64) []string {
	return c.tooLarge(name, v*float64(c), usualRate)
}

func (c calendar) sigma(name string, v, usual float64) []string {
	return c.tooLarge(name, v*math.Sqrt(float64(c)), usual)
}

// factor doubts a discount factor or a persistence that compounds to too little.
func (c calendar) factor(name string, v, least float64) []string {
	if annual := math.Pow(v, float64(c)); c > 1 && annual < least {
		return []string{fmt.Sprintf("With PerYear = %d, %s compounds to %.3g a year. If %v is the annual value, give math.Pow(%[4]v, 1.0/%[1]d).", c, name, annual, v)}
	}
	return nil
}

func (c calendar) prefs(u utility.EpsteinZin) []string { return c.factor("Prefs.Beta", u.Beta, 0.9) }

// slow doubts growth that looks like that of a shorter period.
func (c calendar) slow(mean float64) []string {
	if annual := mean * float64(c); c < 12 && annual > 0 && annual < 0.007 {
		return []string{fmt.Sprintf("With PerYear = %d, consumption grows by only %.2g%% a year. If the parameters are for a shorter period, raise PerYear.", c, 100*annual)}
	}
	return nil
}
