package chart

import (
	"cmp"
	"image/color"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// frame is the rectangle that holds a panel's data.
type frame struct{ x, y scale }

func (f frame) rectangle() vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: f.x.from, Y: f.y.from}, Max: vg.Point{X: f.x.to, Y: f.y.to}}
}

func (f frame) holds(p vg.Point) bool {
	const slack = 1e-6
	return p.X >= f.x.from-slack && p.X <= f.x.to+slack && p.Y >= f.y.from-slack && p.Y <= f.y.to+slack
}

// clip cuts a line where it leaves the frame.
func (f frame) clip(line []vg.Point) [][]vg.Point {
	if !slices.ContainsFunc(line, func(p vg.Point) bool { return !f.holds(p) }) {
		return [][]vg.Point{line}
	}
	return (&draw.Canvas{Rectangle: f.rectangle()}).ClipLinesXY(line)
}

// look is how a series appears, in the frame and in the legend.
type look struct {
	pen    pen
	marker marker
	shade  color.NRGBA
}

// trace is a line or a cloud of points, at positions.
type trace struct {
	look
	x, y       []float64
	labels     []string
	fewMarkers bool // markers only identify the line
	halo       bool // a white edge sets it off from a heat map
}

func (t trace) draw(c canvas, f frame) {
	var lines [][]vg.Point
	var points, lone []vg.Point
	for _, run := range t.runs(f) {
		if t.pen.width > 0 && len(run) > 1 {
			lines = append(lines, f.clip(run)...)
		}
		switch {
		case t.marker.radius > 0 && !t.fewMarkers:
			points = appendHeld(points, run, f)
		case isDot(run):
			lone = appendHeld(lone, run[:1], f) // a stroke would not show it
		}
	}
	lines = thinLines(lines)
	if inkLength(lines) > mostDashed {
		t.pen.dashes = nil
	}
	if t.fewMarkers {
		points = spacedAlong(lines, f, t.marker.shape)
	}
	points = thinCloud(points, f.rectangle())
	if t.halo {
		pen{color: paper, width: 1.9 * t.pen.width}.stroke(c, lines...)
		marker{paper, t.marker.shape, 1.4 * t.marker.radius}.draw(c, points...)
	}
	t.pen.stroke(c, lines...)
	t.marker.draw(c, points...)
	marker{t.pen.color, circle, 1.5 * t.pen.width}.draw(c, thinCloud(lone, f.rectangle())...)
	t.drawLabels(c, f)
}

// drawLabels sets each above its point and to the right, or wherever the frame has room.
func (t trace) drawLabels(c canvas, f frame) {
	const offset = 4
	var taken []vg.Rectangle
	for i, label := range t.labels {
		point, text := vg.Point{X: f.x.place(t.x[i]), Y: f.y.place(t.y[i])}, tickFont.line(label)
		if label == "" || !f.holds(point) {
			continue
		}
		size := vg.Point{X: text.width(), Y: text.height()}
		corner := vg.Point{X: point.X + offset, Y: min(point.Y+offset, f.y.to-size.Y)}
		if corner.X+size.X > f.x.to {
			corner.X = point.X - offset - size.X
		}
		box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
		if !slices.ContainsFunc(taken, func(other vg.Rectangle) bool {
			return box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
		}) {
			taken = append(taken, box)
			text.draw(c, box.Min.X, box.Max.Y, flushLeft)
		}
	}
}

// mostDashed is the length past which a line covers its own dashes.
const mostDashed = 200_000

func inkLength(lines [][]vg.Point) float64 {
	length := 0.0
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			length += distance(line[i-1], line[i])
		}
	}
	return length
}

// runs are the stretches between gaps, on the page.
func (t trace) runs(f frame) [][]vg.Point {
	var runs [][]vg.Point
	points := make([]vg.Point, 0, len(t.x))
	for i, x := range t.x {
		if check.IsFinite(x) && check.IsFinite(t.y[i]) {
			points = append(points, vg.Point{X: f.x.place(x), Y: f.y.place(t.y[i])})
		} else if len(points) > 0 {
			runs, points = append(runs, points), points[len(points):]
		}
	}
	if len(points) > 0 {
		runs = append(runs, points)
	}
	return runs
}

func isDot(run []vg.Point) bool {
	return !slices.ContainsFunc(run, func(p vg.Point) bool { return distance(run[0], p) > 0.25 })
}

func appendHeld(to, points []vg.Point, f frame) []vg.Point {
	for _, p := range points {
		if f.holds(p) {
			to = append(to, p)
		}
	}
	return to
}

// spacedAlong picks a few of the lines' points, staggered by shape so that the
// markers of lines that run together do not hide each other.
func spacedAlong(lines [][]vg.Point, f frame, s shape) []vg.Point {
	const count = 6
	var points []vg.Point
	var taken [count]bool
	for _, line := range lines {
		for _, p := range line {
			at := float64((p.X-f.x.from)/(f.x.to-f.x.from))*count - (float64(s)+0.5)/float64(shapeCount)
			if k := int(math.Floor(at)); k >= 0 && k < count && !taken[k] {
				taken[k], points = true, append(points, p)
			}
		}
	}
	return points
}

// area is a shaded band, at positions.
type area struct {
	shade           color.NRGBA
	x, lower, upper []float64
}

func (a area) draw(c canvas, f frame) {
	ribs := make([]rib, 0, len(a.x))
	afterGap := true
	for i, x := range a.x {
		if !check.IsFinite(x) || math.IsNaN(a.lower[i]) || math.IsNaN(a.upper[i]) {
			afterGap = true
			continue
		}
		low, high := f.y.place(a.lower[i]), f.y.place(a.upper[i])
		ribs, afterGap = append(ribs, rib{f.x.place(x), min(low, high), max(low, high), afterGap}), false
	}
	byX := func(a, b rib) int { return cmp.Compare(a.x, b.x) }
	for run := range betweenGaps(ribs) {
		if !slices.IsSortedFunc(run, byX) { // the outline would cross itself
			run[0].afterGap = false
			slices.SortFunc(run, byX)
			run[0].afterGap = true
		}
	}
	clipper := draw.Canvas{Rectangle: f.rectangle()}
	for run := range betweenGaps(thinRibs(ribs)) {
		fill(c, a.shade, polygon(nil, clipper.ClipPolygonXY(outline(run))...))
	}
}

func betweenGaps(ribs []rib) iter.Seq[[]rib] {
	return func(yield func([]rib) bool) {
		start := 0
		for end := 1; end <= len(ribs); end++ {
			if end == len(ribs) || ribs[end].afterGap {
				if !yield(ribs[start:end]) {
					return
				}
				start = end
			}
		}
	}
}

// outline runs along the top of the ribs and back along the bottom. A lone rib
// becomes a narrow bar.
func outline(ribs []rib) []vg.Point {
	if len(ribs) == 1 {
		const halfWidth = 3
		r := ribs[0]
		ribs = []rib{{x: r.x - halfWidth, low: r.low, high: r.high}, {x: r.x + halfWidth, low: r.low, high: r.high}}
	}
	points := make([]vg.Point, 2*len(ribs))
	for i, r := range ribs {
		points[i], points[len(points)-1-i] = vg.Point{X: r.x, Y: r.high}, vg.Point{X: r.x, Y: r.low}
	}
	return points
}

// rule is a reference line, at a position.
type rule struct {
	pen      pen
	at       float64
	vertical bool
}

func (r rule) draw(c canvas, f frame) {
	if r.vertical && f.x.contains(r.at) {
		x := snap(f.x.place(r.at))
		r.pen.segment(c, x, f.y.from, x, f.y.to)
	}
	if !r.vertical && f.y.contains(r.at) {
		y := snap(f.y.place(r.at))
		r.pen.segment(c, f.x.from, y, f.x.to, y)
	}
}

// rug is the positions of the data along the x axis.
type rug []float64

func (r rug) draw(c canvas, f frame) {
	const height = 6
	var ticks [][]vg.Point
	taken := map[vg.Length]bool{}
	for _, at := range r {
		if x := snap(f.x.place(at)); f.x.contains(at) && !taken[x] {
			taken[x], ticks = true, append(ticks, []vg.Point{{X: x, Y: f.y.from}, {X: x, Y: f.y.from + height}})
		}
	}
	pen{color: translucent(ink, 0.5), width: thinWidth}.stroke(c, ticks...)
}
