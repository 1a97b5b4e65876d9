package sketch

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// window is the stretch of a variable that a figure shows.
type window struct {
	lo, hi float64
	hidden int // rows beyond it
	rug    []float64
}

// windowOf spans the data, unless a few outlying rows would take over a quarter of
// the axis.
func windowOf(column []float64) window {
	sorted, n := sample.Sorted(column), len(column)
	few := min(max(n/40, 2), n/12)
	margin := (sorted[n-1-few] - sorted[few]) / 4
	from, _ := slices.BinarySearch(sorted, sorted[few]-margin)
	to, _ := slices.BinarySearch(sorted, math.Nextafter(sorted[n-1-few]+margin, math.Inf(1)))
	var outliers []float64
	if margin > 0 && sorted[to-1]-sorted[from] < 0.75*(sorted[n-1]-sorted[0]) {
		sorted, outliers = sorted[from:to], slices.Concat(sorted[:from], sorted[to:])
	}
	last := len(sorted) - 1
	w := window{lo: sorted[0], hi: sorted[last], hidden: len(outliers), rug: make([]float64, min(len(sorted), mostMarks))}
	for i := range w.rug {
		w.rug[i] = sorted[i*last/(len(w.rug)-1)]
	}
	w.rug = append(w.rug, outliers...) // which the chart counts
	return w
}

func (w window) holds(x float64) bool { return w.lo <= x && x <= w.hi }

// label names the axis of a heat map, and owns to any rows that it leaves out.
func (w window) label(name string) string {
	if w.hidden == 0 {
		return name
	}
	return fmt.Sprintf("%s (outlying rows not shown: %d)", name, w.hidden)
}

// InTails marks the points that lie in the outer 5% of some column, on either side.
func InTails(columns, points [][]float64) []bool {
	marks := make([]bool, len(points))
	for k, column := range columns {
		lo, hi := Middle90(column)
		for i, point := range points {
			marks[i] = marks[i] || point[k] < lo || point[k] > hi
		}
	}
	return marks
}

// Middle90 is the span of all but a column's outer 5% on either side.
func Middle90(column []float64) (lo, hi float64) {
	sorted := sample.Sorted(column)
	return sample.SortedQuantile(sorted, 0.05), sample.SortedQuantile(sorted, 0.95)
}
