package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	// manyPoints is where thinning starts: several to each pixel across a frame.
	manyPoints = 4000
	// mostPoints bounds a line that doubles back, which columns do not thin.
	mostPoints = 8000
)

func pixelColumn(x vg.Length) int { return int(math.Floor(float64(x) * pixelRatio)) }

// thinLines keeps the ends and extremes of each stretch within one column of
// pixels, which draws the same picture. Gaps within a column close.
func thinLines(lines [][]vg.Point) [][]vg.Point {
	if countPoints(lines) <= manyPoints {
		return lines
	}
	lines = keepExtremes(lines, func(_ int, p vg.Point) int { return pixelColumn(p.X) })
	if n := countPoints(lines); n > mostPoints {
		const kept = 6 // of each stretch, at most
		lines = keepExtremes(lines, func(i int, _ vg.Point) int { return i / (kept*n/mostPoints + 1) })
	}
	return lines
}

func countPoints(lines [][]vg.Point) int {
	n := 0
	for _, line := range lines {
		n += len(line)
	}
	return n
}

// keepExtremes thins each stretch of consecutive points that share a group.
func keepExtremes(lines [][]vg.Point, group func(index int, p vg.Point) int) [][]vg.Point {
	var thinned [][]vg.Point
	var stretch []vg.Point
	flush := func() {
		if last := len(thinned) - 1; last >= 0 {
			thinned[last], stretch = appendExtremes(thinned[last], stretch), stretch[:0]
		}
	}
	index, current := 0, 0
	for _, line := range lines {
		for i, p := range line {
			if next := group(index, p); index == 0 || next != current {
				flush()
				if current = next; i == 0 {
					thinned = append(thinned, nil)
				}
			}
			stretch = append(stretch, p)
			index++
		}
	}
	flush()
	return thinned
}

// appendExtremes adds the first, last, leftmost, rightmost, lowest and highest
// of the points, in their order.
func appendExtremes(to, points []vg.Point) []vg.Point {
	if len(points) == 0 {
		return to
	}
	var left, right, low, high int
	for i, p := range points {
		if p.X < points[left].X {
			left = i
		}
		if p.X >= points[right].X {
			right = i
		}
		if p.Y < points[low].Y {
			low = i
		}
		if p.Y > points[high].Y {
			high = i
		}
	}
	keep := []int{0, left, right, low, high, len(points) - 1}
	slices.Sort(keep)
	for _, i := range slices.Compact(keep) {
		to = append(to, points[i])
	}
	return to
}

// thinCloud keeps the extremes, and one point in each cell of a grid finer than
// a marker. An outlier has a cell to itself and so stays.
func thinCloud(points []vg.Point, frame vg.Rectangle) []vg.Point {
	if len(points) <= manyPoints {
		return points
	}
	const cell = 2
	columns, rows := int(frame.Size().X/cell)+2, int(frame.Size().Y/cell)+2
	taken := make([]bool, columns*rows)
	kept := appendExtremes(nil, points)
	for _, p := range points {
		if k := int((p.Y-frame.Min.Y)/cell)*columns + int((p.X-frame.Min.X)/cell); !taken[k] {
			taken[k], kept = true, append(kept, p)
		}
	}
	return kept
}

// rib is the extent of a band at one x.
type rib struct {
	x, low, high vg.Length
	afterGap     bool
}

// thinRibs replaces the ribs in a column of pixels by their envelope.
func thinRibs(ribs []rib) []rib {
	if len(ribs) <= manyPoints {
		return ribs
	}
	var merged []rib
	for i, r := range ribs {
		if i == 0 || pixelColumn(r.x) != pixelColumn(ribs[i-1].x) {
			merged = append(merged, r)
			continue
		}
		last := &merged[len(merged)-1]
		last.low, last.high = min(last.low, r.low), max(last.high, r.high)
	}
	return merged
}
