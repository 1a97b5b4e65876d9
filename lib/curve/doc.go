// Package curve is the one shape that every solved or fitted function has.
//
// A solver's answer is a [Curve]. An estimator's answer is an [Estimate], which
// adds standard errors and bands. Code written against these interfaces serves
// pspline, lucas and npiv alike.
//
// A point is given by one coordinate for each state variable, so At(0.005) for
// one state and At(0.005, -0.2) for two.
//
// # Outside the data
//
// Beyond the range that was fitted or solved, each coordinate is moved to the
// nearest edge of that range. The curve is flat there, its derivative is zero,
// and Outside reports the point. It never decays to zero or to a prior mean.
//
// A NaN coordinate, or the wrong number of them, has no value: At, StdErr and
// Derivative give NaN and Outside gives true. [Values] and the bands check
// their points, and return an error that says what is wrong.
package curve
