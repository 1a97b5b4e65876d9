// Package conformance holds the tests that every estimator and solver must pass
// alike: of common mistakes, of units, and of warnings. It has no other code.
package conformance
