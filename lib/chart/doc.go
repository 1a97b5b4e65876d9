// Package chart draws a [report.Figure] as PNG, SVG or PDF, in one style that
// colour-blind readers can follow.
//
// It lays out the page itself and draws on gonum/plot's canvases. Every label
// is measured first, and the frames take the room that is left. The legend
// stands above them. So nothing is clipped and nothing covers the data.
//
// # Awkward data
//
// NaN leaves a gap in a line or a band. An infinite edge of a band runs to the
// frame. Points that have no place on an axis, such as zero on a log axis, are
// counted in a note under the figure. A range of one value, or of rounding
// noise, is widened. Slices of unequal length are an error.
//
// Past 4,000 points a line keeps, in each column of pixels, its first, last,
// lowest and highest point. A cloud keeps one point in each square of two CSS
// pixels, and a band keeps its envelope. No extreme is lost, but narrow gaps
// close, and shading no longer shows a cloud's density. Cells of a heat map under
// two CSS pixels are averaged.
//
// More than 64 panels, 10,000 bins or 40 categories, or a Width or Height over
// 4,000, is an error. A legend is cut short at 40 entries, and a label at 600
// characters.
//
// # Style
//
// The colours are Okabe and Ito's, then three of Paul Tol's, and heat maps use
// viridis. With more than six lines, each also carries a few markers. A PNG has two
// pixels to a CSS pixel, in 256 colours. The text of an SVG stays editable.
//
// # Distributions
//
// A bar over a bin of width w that holds k of the n values has height k/(nw).
// Unless the number of bins is given, w is the smaller of the Freedman-Diaconis
// width 2·IQR·n^(-1/3) and the Sturges width range/(1 + log₂ n), for at most
// about 80 bins. A smooth density is
//
//	f(x) = Σᵢ φ((x − xᵢ)/h) / (nh),   h = 0.9·min(sd, IQR/1.34)·n^(-1/5),
//
// with the normal density φ and Silverman's bandwidth h, computed on a grid of
// 512 points. On a log axis both are densities of log₁₀ x.
package chart
