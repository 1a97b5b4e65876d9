package chart

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// density is the outline of a histogram or a kernel density, at positions on
// the x axis. It spends its resolution on what a fixed axis shows, but counts
// every finite value in the total.
func density(h report.Histogram, axis report.Axis) (x, y []float64) {
	sorted := slices.DeleteFunc(sample.Sorted(positions(axis, h.Values)), func(v float64) bool { return !check.IsFinite(v) })
	if len(sorted) == 0 {
		return nil, nil
	}
	data := interval{sorted[0], sorted[len(sorted)-1]}
	if open := data.resolved(axis); open != data { // all values are the same
		return bars(sorted, interval{open.at(0.4), open.at(0.6)}, 1)
	}
	fixed := limits(axis)
	window := interval{max(data.lo, fixed.lo), min(data.hi, fixed.hi)}
	if window.resolved(axis) != window {
		window = data
	}
	if h.Smooth {
		return kernelDensity(sorted, window, bandwidth(sorted))
	}
	bins := h.Bins
	if bins == 0 {
		window, bins = chooseBins(sorted, window)
	}
	return bars(sorted, window, bins)
}

func halfInterquartileRange(sorted []float64) float64 {
	return interval{sample.SortedQuantile(sorted, 0.25), sample.SortedQuantile(sorted, 0.75)}.halfWidth()
}

// chooseBins takes the narrower of the Freedman-Diaconis and Sturges widths,
// for at most about 80 bins. Whole numbers get bins centred on whole numbers,
// since others would hold unequally many.
func chooseBins(sorted []float64, window interval) (interval, int) {
	const mostChosen = 80
	n := float64(len(sorted))
	bins := math.Ceil(math.Log2(n) + 1)
	if spread := halfInterquartileRange(sorted); spread > 0 {
		bins = max(bins, math.Ceil(window.halfWidth()/spread*math.Cbrt(n)/2))
	}
	bins = min(bins, mostChosen)
	if window.magnitude() < 1e9 && allWhole(sorted) {
		lo, count := math.Floor(window.lo)-0.5, math.Ceil(window.hi)-math.Floor(window.lo)+1
		width := max(math.Round(count/bins), 1)
		bins = math.Ceil(count / width)
		window = interval{lo, lo + bins*width}
	}
	return window, int(bins)
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return check.IsFinite(v) && v != math.Trunc(v) })
}

func bars(sorted []float64, window interval, bins int) (x, y []float64) {
	counts := make([]float64, bins)
	for _, v := range sorted {
		if window.contains(v) {
			counts[min(int(window.share(v)*float64(bins)), bins-1)]++
		}
	}
	x, y = []float64{window.lo}, []float64{0}
	for k, count := range counts {
		height := count / float64(len(sorted)) * float64(bins) / 2 / window.halfWidth()
		x = append(x, window.at(float64(k)/float64(bins)), window.at(float64(k+1)/float64(bins)))
		y = append(y, height, height)
	}
	return append(x, window.hi), append(y, 0)
}

// bandwidth is Silverman's rule, 0.9 min(sd, IQR/1.34) n^(-1/5), as in R.
func bandwidth(sorted []float64) float64 {
	n, data := float64(len(sorted)), interval{sorted[0], sorted[len(sorted)-1]}
	var mean, squares float64 // of shares of the range, which cannot overflow
	for _, v := range sorted {
		mean += data.share(v) / n
	}
	for _, v := range sorted {
		squares += (data.share(v) - mean) * (data.share(v) - mean)
	}
	halfSpread := math.Sqrt(squares/(n-1)) * data.halfWidth()
	if quartiles := halfInterquartileRange(sorted) / 1.34; quartiles > 0 {
		halfSpread = min(halfSpread, quartiles)
	}
	return finite(1.8 * math.Pow(n, -0.2) * halfSpread)
}

// kernelDensity shares each value between its two neighbours on a grid and
// smooths the grid with a Gaussian kernel, in time linear in the data.
func kernelDensity(sorted []float64, window interval, bandwidth float64) (x, y []float64) {
	const points, tails = 512, 4
	window = window.grown(tails * max(bandwidth, window.halfWidth()/points*2))
	spacing := window.halfWidth() / (points - 1) * 2
	mass := make([]float64, points)
	for _, v := range sorted {
		if window.contains(v) {
			at := window.share(v) * (points - 1)
			below := min(int(at), points-2)
			mass[below] += float64(below+1) - at
			mass[below+1] += at - float64(below)
		}
	}
	steps := max(bandwidth/spacing, 1) // a narrower kernel would fall between the points
	kernel := make([]float64, points)
	for d := range kernel {
		z := float64(d) / steps
		kernel[d] = math.Exp(-z*z/2) / (steps * math.Sqrt(2*math.Pi) * float64(len(sorted)))
	}
	x, y = make([]float64, points), make([]float64, points)
	for i := range x {
		for k, m := range mass {
			y[i] += m * kernel[max(i-k, k-i)]
		}
		x[i], y[i] = window.at(float64(i)/(points-1)), y[i]/spacing
	}
	return x, y
}
