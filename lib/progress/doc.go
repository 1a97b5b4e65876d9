// Package progress carries a listener for long work in a context.
//
// Solvers, bootstraps and studies take a context so that they can be
// cancelled. They also tell the listener in that context, if there is one, how
// far they have come. In a notebook, nb.Progress makes such a context and draws
// a bar.
package progress
