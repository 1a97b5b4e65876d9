// Package chernozhukov replicates Chernozhukov and Morozov, "Econometric
// Evaluation of Rational Belief Models".
//
// [Sample] is the bundled stand-in for the paper's data, and [Ledger] sets the
// published numbers beside ours. The paper has no simulation, so [SizeAndPower]
// is ours: it runs the tests in an [Economy] whose beliefs are known.
package chernozhukov
