package chart

import (
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

const (
	colorBarGap   = 12
	colorBarWidth = 12
	// leastCell is the narrowest cell drawn. Narrower ones are averaged.
	leastCell = 2
)

type heatMap struct {
	xEdges, yEdges []float64 // positions
	z              [][]float64
	colors         scale
}

func newHeatMap(m report.HeatMap, x, y report.Axis) *heatMap {
	values := emptyInterval()
	for _, row := range m.Z {
		values.include(row...)
	}
	return &heatMap{cellEdges(m.X, x), cellEdges(m.Y, y), m.Z, newScale(report.Axis{Label: m.Label}, values, 0)}
}

// cellEdges lie halfway between the points of a grid.
func cellEdges(grid []float64, axis report.Axis) []float64 {
	centres := positions(axis, grid)
	n := len(centres)
	if n == 1 {
		cell := interval{centres[0], centres[0]}.resolved(axis)
		return []float64{cell.lo, cell.hi}
	}
	edges := make([]float64, n+1)
	for i := 1; i < n; i++ {
		edges[i] = centres[i-1]/2 + centres[i]/2
	}
	edges[0], edges[n] = finite(centres[0]+(centres[0]-edges[1])), finite(centres[n-1]+(centres[n-1]-edges[n-1]))
	return edges
}

// strip is the cells from first up to end of a grid, and where they fall.
type strip struct {
	first, end int
	from, to   vg.Length
}

func strips(edges []float64, s scale) []strip {
	var list []strip
	place := func(i int) vg.Length { return snap(min(max(s.place(edges[i]), s.from), s.to)) }
	first := 0
	for end := 1; end < len(edges); end++ {
		from, to := min(place(first), place(end)), max(place(first), place(end))
		last := end == len(edges)-1 || place(end) == place(len(edges)-1)
		switch {
		case from == to && (from == s.from || from == s.to): // outside the frame
			first = end
		case to-from >= leastCell || last && to > from:
			list, first = append(list, strip{first, end, from, to}), end
		}
	}
	return list
}

func (m *heatMap) mean(column, row strip) float64 {
	mean, count := 0.0, 0.0
	for _, values := range m.z[row.first:row.end] {
		for _, v := range values[column.first:column.end] {
			if !math.IsNaN(v) {
				count++
				mean += (min(max(m.colors.share(v), 0), 1) - mean) / count
			}
		}
	}
	if count == 0 {
		return math.NaN()
	}
	return mean
}

// bleed overlaps neighbouring cells, between which viewers would show seams.
const bleed = 1.0 / pixelRatio

func (m *heatMap) draw(c canvas, f frame) {
	var paths [heatLevels]vg.Path
	columns := strips(m.xEdges, f.x)
	for _, row := range strips(m.yEdges, f.y) {
		for _, column := range columns {
			if share := m.mean(column, row); !math.IsNaN(share) {
				level := min(int(share*heatLevels), heatLevels-1)
				paths[level] = rectangle(paths[level], column.from, row.from, min(column.to+bleed, f.x.to), min(row.to+bleed, f.y.to))
			}
		}
	}
	for level, path := range paths {
		fill(c, heatColor(level), path)
	}
}

func (m *heatMap) drawColorBar(c canvas, f frame, labels verticalAxis) {
	left, right := f.x.to+colorBarGap, f.x.to+colorBarGap+colorBarWidth
	for level := range heatLevels {
		edge := func(level int) vg.Length { return snap(f.y.from + (f.y.to-f.y.from)*vg.Length(level)/heatLevels) }
		fill(c, heatColor(level), rectangle(nil, left, edge(level), right, min(edge(level+1)+bleed, f.y.to)))
	}
	colors := m.colors
	colors.from, colors.to = f.y.from, f.y.to
	labels.drawTicks(c, colors, right, 1)
	labels.label.drawUpwards(c, right+labels.tickRoom()+gap, (f.y.from+f.y.to)/2)
}
