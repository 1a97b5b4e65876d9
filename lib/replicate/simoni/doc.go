// Package simoni holds the simulation design of Simoni, "Bayesian Nonparametric
// Estimation of Asset Pricing Functionals" (2009), its figures, and studies of
// package lucas.
//
// The paper simulates ln Y′ = a + b·ln Y + ε with Var ε = 0.01, but prints neither
// a nor b. Its two prior means cross at y = 0.82 and 1.12, so output is near 1;
// a = 0 and b = 0.5 are chosen here. Its results are plots, so the ledger has no
// published numbers to match.
package simoni
