package utility

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// CRRA is time-separable power utility. Gamma 1 is log utility, and 0 is risk
// neutrality.
type CRRA struct {
	Beta  float64 // time discount factor per period
	Gamma float64 // relative risk aversion
}

// Validate reports preferences that no investor can have.
func (u CRRA) Validate() error {
	return check.First(checkBeta(u.Beta), check.NonNegative("risk aversion Gamma", u.Gamma))
}

// Discount is the stochastic discount factor β exp(-γ Δc) at log growth Δc.
func (u CRRA) Discount(logGrowth float64) float64 {
	return u.Beta * math.Exp(-u.Gamma*logGrowth)
}

// String gives the parameters as summaries print them.
func (u CRRA) String() string { return fmt.Sprintf("CRRA, β = %.6g, γ = %.6g", u.Beta, u.Gamma) }

// EpsteinZin is recursive utility.
type EpsteinZin struct {
	Beta  float64 // time discount factor per period
	Gamma float64 // relative risk aversion
	Psi   float64 // elasticity of intertemporal substitution
}

// Validate reports preferences that no investor can have.
func (u EpsteinZin) Validate() error {
	if u.Beta >= 1 {
		return check.BadInput("the discount factor Beta is %v; Epstein-Zin utility weights today by 1-Beta, so it must be below 1, such as 0.994", u.Beta)
	}
	return check.First(
		CRRA{Beta: u.Beta, Gamma: u.Gamma}.Validate(),
		check.Positive("the elasticity Psi", u.Psi),
	)
}

// String gives the parameters as summaries print them.
func (u EpsteinZin) String() string {
	return fmt.Sprintf("Epstein-Zin, β = %.6g, γ = %.6g, ψ = %.6g", u.Beta, u.Gamma, u.Psi)
}

// checkBeta allows values a little above 1: in a growing economy prices can
// still be finite there, and estimates often land there.
func checkBeta(beta float64) error {
	if beta > 0 && beta < 2 {
		return nil
	}
	return check.BadInput("the discount factor Beta is %v; it must be above 0 and near 1, such as 0.96", beta)
}
