// Package nb is what a notebook cell calls to show results and manage long work.
//
//	fit := nb.Must(pspline.Fit(growth.Values, crra, pspline.Options{}))
//	nb.Show(fit)
//
// [Show] displays, [Must] and [Check] stop a cell on an error, [Progress] and
// [Context] make long work visible and interruptible, [Cached] keeps a slow
// result for later cells, and [Explore] puts sliders on a figure.
//
// Each cell is compiled and run as a new program. Declarations (var, func, type,
// const) carry over to later cells, and a variable's initializer runs again in
// each of them. Statements go after a line holding only %%, and what they define
// ends with the cell.
//
// Outside a kernel the same calls print to the terminal, so a cell can move into
// an ordinary Go program unchanged.
package nb
