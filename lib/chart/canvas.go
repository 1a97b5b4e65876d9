package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// canvas is the part of [vg.Canvas] that figures need.
type canvas interface {
	SetColor(color.Color)
	SetLineWidth(vg.Length)
	SetLineDash(pattern []vg.Length, offset vg.Length)
	Stroke(vg.Path)
	Fill(vg.Path)
	FillString(face font.Face, at vg.Point, text string)
	Push()
	Translate(vg.Point)
	Rotate(radians float64)
	Pop()
}

// pen says how a line is stroked. The zero pen draws nothing.
type pen struct {
	color  color.NRGBA
	width  vg.Length
	dashes []vg.Length
}

// A line is stroked in pieces of about this length, because the rasteriser's
// time is quadratic in how often a path crosses a row of pixels. Where pieces
// meet, dashes start again and translucent lines darken, so theirs are longer.
const solidPiece, patternedPiece = 1000, 4000

func (p pen) stroke(c canvas, lines ...[]vg.Point) {
	if p.width == 0 {
		return
	}
	c.SetColor(p.color)
	c.SetLineWidth(p.width)
	c.SetLineDash(p.dashes, 0)
	limit := float64(patternedPiece)
	if p.dashes == nil && p.color.A == 0xff {
		limit = solidPiece
	}
	for _, line := range lines {
		start, length := 0, 0.0
		for i := 1; i < len(line); i++ {
			if length += distance(line[i-1], line[i]); length > limit || i == len(line)-1 {
				c.Stroke(polyline(nil, line[start:i+1]))
				start, length = i-1, 0 // a shared segment keeps the corner
			}
		}
	}
}

func distance(a, b vg.Point) float64 {
	d := b.Sub(a)
	return math.Sqrt(float64(d.Dot(d)))
}

func (p pen) segment(c canvas, x0, y0, x1, y1 vg.Length) {
	p.stroke(c, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y1}})
}

func polyline(path vg.Path, points []vg.Point) vg.Path {
	for i, point := range points {
		if i == 0 {
			path.Move(point)
		} else {
			path.Line(point)
		}
	}
	return path
}

func polygon(path vg.Path, corners ...vg.Point) vg.Path {
	if len(corners) > 2 {
		path = polyline(path, corners)
		path.Close()
	}
	return path
}

func rectangle(path vg.Path, x0, y0, x1, y1 vg.Length) vg.Path {
	return polygon(path, vg.Point{X: x0, Y: y0}, vg.Point{X: x1, Y: y0}, vg.Point{X: x1, Y: y1}, vg.Point{X: x0, Y: y1})
}

func fill(c canvas, shade color.NRGBA, path vg.Path) {
	if len(path) > 0 {
		c.SetColor(shade)
		c.Fill(path)
	}
}

// snap moves a coordinate to the nearest edge of a PNG's pixels, where straight
// lines are sharp.
func snap(v vg.Length) vg.Length {
	return vg.Length(math.Round(float64(v)*pixelRatio) / pixelRatio)
}

type shape int

const (
	circle shape = iota
	square
	triangleUp
	diamond
	triangleDown
	shapeCount
)

// corners outline each shape but the circle with about the unit circle's area.
var corners = [shapeCount][]vg.Point{
	square:       {{X: -0.88, Y: -0.88}, {X: 0.88, Y: -0.88}, {X: 0.88, Y: 0.88}, {X: -0.88, Y: 0.88}},
	triangleUp:   {{X: -1.25, Y: -0.8}, {X: 1.25, Y: -0.8}, {Y: 1.4}},
	diamond:      {{X: -1.25}, {Y: -1.25}, {X: 1.25}, {Y: 1.25}},
	triangleDown: {{X: 1.25, Y: 0.8}, {X: -1.25, Y: 0.8}, {Y: -1.4}},
}

// marker says how points are drawn. The zero marker draws nothing.
type marker struct {
	color  color.NRGBA
	shape  shape
	radius vg.Length
}

func (m marker) draw(c canvas, points ...vg.Point) {
	if m.radius == 0 {
		return
	}
	c.SetColor(m.color)
	outline := make([]vg.Point, len(corners[m.shape]))
	for _, centre := range points {
		if m.shape == circle {
			c.Fill(disc(centre, m.radius))
			continue
		}
		for i, corner := range corners[m.shape] {
			outline[i] = centre.Add(corner.Scale(m.radius))
		}
		c.Fill(polygon(nil, outline...))
	}
}

// disc is four cubic curves, which every format draws alike.
func disc(centre vg.Point, radius vg.Length) vg.Path {
	const handle = 0.5523 // 4(√2 − 1)/3
	path := make(vg.Path, 0, 6)
	from := vg.Point{X: radius}
	path.Move(centre.Add(from))
	for range 4 {
		to := vg.Point{X: -from.Y, Y: from.X}
		path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
		from = to
	}
	path.Close()
	return path
}
