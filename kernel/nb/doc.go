// Package nb is what a notebook cell calls to show results and manage long work.
//
//	fit := nb.Must(pspline.Fit(growth.Values, crra, pspline.Options{}))
//	nb.Show(fit)
//
// [Show] displays, [Must] and [Check] stop a cell on an error, [Progress] and
// [Context] make long work visible and interruptible, [Cached] keeps a slow
// result for later days, and [Explore] puts sliders on a figure.
//
// A plain cell is one of statements. Its variables keep their values for later
// cells, and its last expression is passed to [Show]. Statements after a line
// holding only %% keep nothing, and a var outside a plain cell is computed again
// in every cell.
//
// Outside a kernel the same calls print to the terminal, so a cell can move into
// an ordinary Go program unchanged.
package nb
