// Package replicate gathers the simulation studies and the published numbers of
// the five papers. Each paper's designs are in a package named for its first
// author:
//
//	paper     package         authors
//	pspline   cui             Cui, Hong and Li
//	lucas     simoni          Simoni
//	npiv      florens         Florens and Simoni
//	learning  collindufresne  Collin-Dufresne, Johannes and Lochstoer
//	beliefs   chernozhukov    Chernozhukov and Morozov
//
// Package calibrations adds the figures of the calibrated economies, under the name
// economy.
//
// [Ledger] computes our value for each published number anew, and package ledger
// states the rule that says whether it reproduces. [Findings] then says whether
// each of the papers' main claims holds on those values.
package replicate
