// Package calibrations holds the published numbers of the calibrated economies,
// which the ledger knows as "economy". They are not among the five papers, and are
// counted apart.
//
// A figure marked second-hand was taken from lecture notes or from others'
// replications, and not checked against the paper.
package calibrations
