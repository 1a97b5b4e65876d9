// Package collindufresne replicates the online appendix of Collin-Dufresne,
// Johannes and Lochstoer, "Parameter Learning in General Equilibrium: The Asset
// Pricing Implications".
//
// The calibrations are models of package learning, to solve as they are or to
// change first. [Table2] and [Table3] are the paper's simulations, and [Ledger]
// sets its published numbers beside ours.
//
// The appendix leaves several settings to the main article. Those marked as
// inferred were chosen to match its tables, so agreement there is weaker
// evidence than agreement elsewhere.
package collindufresne
