// Package process states laws of motion for a state variable, and simulates them.
//
// With z' an independent standard normal shock:
//
//	AR1          x' = μ + ρ(x - μ) + σz'
//	HiddenAR1    an AR(1) plus independent normal noise
//	ARCH         x' = z'·√(ω + αx²)
//	ThresholdAR  x' = c + ρx + σz', with one (c, ρ, σ) on each side of a threshold
//	VAR          x' = μ + A(x - μ) + e', e' normal with covariance Σ
//	Chain        x' = States[j] with probability Transition[i][j] when x = States[i]
//
// Each is a plain struct. Simulate checks the parameters and returns a path of
// the stationary process: [ARCH] and [ThresholdAR] discard a burn-in, and the
// others draw the first value from the stationary law.
//
// All randomness comes from the generator passed in. A replication of a study is
// handed its own; elsewhere, [Seeded] makes one.
package process
