// Package utility states the preferences of the representative investor.
//
// With power utility ([CRRA]) the stochastic discount factor is
//
//	M' = β exp(-γ Δc')
//
// where Δc' is log consumption growth. [EpsteinZin] preferences set the
// elasticity of intertemporal substitution ψ apart from risk aversion γ; power
// utility is the case ψ = 1/γ. Beta discounts one period of the data it is used
// with: 0.96 a year is 0.99 a quarter.
package utility
