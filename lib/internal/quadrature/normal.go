package quadrature

import "math"

// NormalMass is Φ(b) - Φ(a), which keeps its digits in either tail.
func NormalMass(a, b float64) float64 {
	exponent, factor := ScaledNormalMass(a, b)
	return factor * math.Exp(exponent)
}

// LogNormalMass is ln(Φ(b) - Φ(a)), accurate however far out the interval lies.
func LogNormalMass(a, b float64) float64 {
	exponent, factor := ScaledNormalMass(a, b)
	return exponent + math.Log(factor)
}

// ScaledNormalMass gives Φ(b) - Φ(a) as factor·exp(exponent).
func ScaledNormalMass(a, b float64) (exponent, factor float64) {
	if a+b < 0 {
		a, b = -b, -a
	}
	switch {
	case a < -8.5:
		return 0, 1
	case a > 25:
		return -a * a / 2, (millsRatio(a) - millsRatio(b)*math.Exp((a-b)*(a+b)/2)) / (math.Sqrt2 * math.SqrtPi)
	case b > 8.5 && (a < 0 || b*b-a*a > 72):
		return 0, 0.5 * math.Erfc(a/math.Sqrt2)
	}
	return 0, 0.5 * (math.Erfc(a/math.Sqrt2) - math.Erfc(b/math.Sqrt2))
}

// millsRatio is (1-Φ(x))/φ(x) for large x, by its asymptotic series.
func millsRatio(x float64) float64 {
	u := 1 / (x * x)
	return (1 - u*(1-3*u*(1-5*u*(1-7*u*(1-9*u))))) / x
}
