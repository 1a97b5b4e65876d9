package chart

import (
	"image/color"
	"math"
	"strings"
	"testing"

	stdfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// recorder is a canvas that keeps what is drawn, in the page's coordinates.
type recorder struct {
	color          color.Color
	origin         vg.Point
	upwards        bool
	strokes, fills []mark
	texts          []label
}

type mark struct {
	color  color.Color
	points []vg.Point
}

type label struct {
	text string
	ink  vg.Rectangle
}

func (r *recorder) SetColor(c color.Color)           { r.color = c }
func (*recorder) SetLineWidth(vg.Length)             {}
func (*recorder) SetLineDash([]vg.Length, vg.Length) {}
func (*recorder) Push()                              {}
func (r *recorder) Translate(by vg.Point)            { r.origin = by }
func (r *recorder) Rotate(float64)                   { r.upwards = true }
func (r *recorder) Pop()                             { r.origin, r.upwards = vg.Point{}, false }
func (r *recorder) Stroke(path vg.Path)              { r.strokes = append(r.strokes, r.mark(path)) }
func (r *recorder) Fill(path vg.Path)                { r.fills = append(r.fills, r.mark(path)) }

func (r *recorder) mark(path vg.Path) mark {
	m := mark{color: r.color}
	for _, part := range path {
		if part.Type != vg.CloseComp {
			m.points = append(m.points, part.Pos)
		}
	}
	return m
}

// FillString measures the ink with package font, not with the layout's own sums.
func (r *recorder) FillString(face font.Face, at vg.Point, text string) {
	const dpi = 720
	bounds, _ := stdfont.BoundString(face.FontFace(dpi), withinFont(face, text))
	const unit = vg.Inch / dpi / 64
	low := at.Add(vg.Point{X: vg.Length(bounds.Min.X) * unit, Y: -vg.Length(bounds.Max.Y) * unit})
	high := at.Add(vg.Point{X: vg.Length(bounds.Max.X) * unit, Y: -vg.Length(bounds.Min.Y) * unit})
	if r.upwards {
		low, high = vg.Point{X: -high.Y, Y: low.X}, vg.Point{X: -low.Y, Y: high.X}
	}
	r.texts = append(r.texts, label{text, vg.Rectangle{Min: low, Max: high}.Add(r.origin)})
}

func (r *recorder) words() string {
	var texts []string
	for _, l := range r.texts {
		texts = append(texts, l.text)
	}
	return strings.Join(texts, "\n")
}

func inColor(marks []mark, c color.NRGBA) (lines [][]vg.Point) {
	for _, m := range marks {
		if m.color == color.Color(c) {
			lines = append(lines, m.points)
		}
	}
	return lines
}

func heights(lines [][]vg.Point) interval {
	r := emptyInterval()
	for _, line := range lines {
		for _, p := range line {
			r.include(float64(p.Y))
		}
	}
	return r
}

// record returns the figure's first panel and all that the figure draws.
func record(t *testing.T, f report.Figure) (*panel, *recorder) {
	t.Helper()
	p, err := newPage(f)
	testkit.NoError(t, err)
	var r recorder
	p.draw(&r)
	return p.rows[0].panels[0], &r
}

func apply(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}

var nan, inf = math.NaN(), math.Inf(1)
