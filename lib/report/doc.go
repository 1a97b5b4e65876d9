// Package report holds tables and figures as plain data, and writes tables as
// text, HTML, LaTeX, Markdown and CSV. Package chart draws the figures.
//
// Every result in the library describes itself by a [Table] and, where there is
// something to draw, a [Figure]. Both can be changed before they are shown, and
// both survive gob and JSON with their NaNs and infinities.
//
// # Numbers
//
// A [Cell] keeps its full precision, and CSV writes all of it. The other formats
// show four significant digits and line up the decimal points. An estimate and
// its standard error share their decimals, with at least two significant digits
// for the standard error. Below 0.0001 and from a billion up, numbers have an
// exponent. NaN shows as n/a.
//
// # Words
//
// Titles, names, notes and text cells are never markup: S&P 500, a_b, <b> and
// =1+1 come out as written in every format. Write mathematics in Unicode, as in
// γ, ≥, R² and gₜ₊₁. [Table.LaTeX] turns it into commands.
package report
