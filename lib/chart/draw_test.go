package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

func TestNaNLeavesAGapAndALonePointShows(t *testing.T) {
	_, r := record(t, report.Lines("", sample.Grid(1, 7, 7), report.Line{Y: []float64{1, 2, nan, 3, nan, 2, 1}}))
	if lines := inColor(r.strokes, seriesColor(0)); len(lines) != 2 || countPoints(lines) != 4 {
		t.Errorf("strokes %v, want two of two points", lines)
	}
	if dots := inColor(r.fills, seriesColor(0)); len(dots) != 1 {
		t.Errorf("%d dots, want 1", len(dots))
	}
}

func TestAnInfiniteBandEdgeRunsToTheFrame(t *testing.T) {
	x := []float64{1, 2, 3}
	p, r := record(t, report.Figure{Y: report.Axis{Log: true}, Bands: []report.Band{{X: x, Lower: []float64{0, 1, 1}, Upper: []float64{2, 3, inf}}}})
	got := heights(inColor(r.fills, translucent(seriesColor(0), bandOpacity)))
	testkit.Near(t, "bottom", got.lo, float64(p.y.from), 1e-3)
	testkit.Near(t, "top", got.hi, float64(p.y.to), 1e-3)
	testkit.Near(t, "top of the axis", math.Pow(10, p.y.hi), 3, 0.3)
}

func TestValuesWithNoPlaceAreCounted(t *testing.T) {
	f := report.Lines("", []float64{1, 2, 3, 4, 5}, report.Line{Y: []float64{0, -1, inf, nan, 5}})
	f.Y.Log, f.Rules = true, []report.Rule{{At: nan}}
	if _, r := record(t, f); !strings.Contains(r.words(), "not shown: 2 at or below zero on a log axis, 1 infinite, 1 missing.") {
		t.Errorf("the figure says %q", r.words())
	}
	if _, r := record(t, report.Figure{}); !strings.Contains(r.words(), "no data") {
		t.Errorf("an empty figure says %q", r.words())
	}
}

func TestAFixedRangeClips(t *testing.T) {
	f := report.Lines("", []float64{0, 10}, report.Line{Y: []float64{0, 100}})
	f.Y.Min, f.Y.Max = 20, 50
	p, r := record(t, f)
	line := inColor(r.strokes, seriesColor(0))[0]
	for i, want := range []vg.Point{{X: p.x.place(2), Y: p.y.from}, {X: p.x.place(5), Y: p.y.to}} {
		testkit.Near(t, "distance from the crossing", distance(line[i], want), 0, 1e-6)
	}
}

func TestTheFreeAxisFollowsWhatIsInView(t *testing.T) {
	x := sample.Grid(0, 100, 101)
	f := report.Lines("", x, report.Line{Y: x})
	f.X.Min, f.X.Max, f.Y.Min, f.Y.Max = 10, 20, 0, inf
	if p, _ := record(t, f); p.y.interval != (interval{0, 20.5}) {
		t.Errorf("the y axis covers %v", p.y.interval)
	}
}

func TestAMillionPointsKeepTheirExtremes(t *testing.T) {
	const n = 1_000_000
	x, y := sample.Grid(0, 1, n), normals(n)
	y[123_457], y[876_543] = 40, -30
	gappy := slices.Clone(y)
	for i := 2; i < n; i += 3 {
		gappy[i] = nan
	}
	for name, line := range map[string]report.Line{
		"line":     {X: x, Y: y},
		"gaps":     {X: x, Y: gappy},
		"scribble": {X: apply(x, func(v float64) float64 { return math.Sin(1e6 * v) }), Y: y},
		"cloud":    {X: x, Y: y, Style: report.Points},
	} {
		p, r := record(t, report.Figure{Lines: []report.Line{line}})
		drawn, reach := inColor(r.strokes, seriesColor(0)), 0.0
		if style := p.traces[0].marker; style.radius > 0 {
			drawn, reach = inColor(r.fills, style.color), float64(style.radius)
		}
		if count := countPoints(drawn); count > n/20 {
			t.Errorf("%s: %d points drawn", name, count)
		}
		testkit.Near(t, name+": highest", heights(drawn).hi, float64(p.y.place(40))+reach, 1e-9)
		testkit.Near(t, name+": lowest", heights(drawn).lo, float64(p.y.place(-30))-reach, 1e-9)
	}
	p, r := record(t, report.Figure{Bands: []report.Band{{X: x, Lower: make([]float64, n), Upper: apply(y, math.Abs)}}})
	if band := inColor(r.fills, p.areas[0].shade); countPoints(band) > manyPoints || heights(band).hi != float64(p.y.place(40)) {
		t.Errorf("the band has %d points and covers %v", countPoints(band), heights(band))
	}
}

func TestTenLinesDifferInColorAndMarker(t *testing.T) {
	var f report.Figure
	for k := range 10 {
		f.Lines = append(f.Lines, report.Line{X: []float64{0, 1}, Y: []float64{0, float64(k)}})
	}
	p, _ := record(t, f)
	for i, a := range p.traces {
		for k, b := range p.traces[:i] {
			if a.pen.color == b.pen.color || a.marker.radius == 0 || i-k < int(shapeCount) && a.marker.shape == b.marker.shape {
				t.Errorf("lines %d and %d look like %v and %v", k, i, b.look, a.look)
			}
		}
	}
}

func TestLegendsListEachNameOnce(t *testing.T) {
	x := []float64{0, 1}
	draw := report.Line{Name: "draws", Y: x, Style: report.Faint}
	f := report.Lines("", x, draw, draw, report.Line{Name: "estimate", Y: x})
	f.Bands = []report.Band{{Name: "estimate", X: x, Lower: x, Upper: x}}
	_, r := record(t, report.Panels("", f, f).WithAxes("state", ""))
	for word, want := range map[string]int{"draws": 1, "estimate": 1, "state": 2} {
		if got := strings.Count(r.words(), word); got != want {
			t.Errorf("%q appears %d times, want %d", word, got, want)
		}
	}
	for k := range 48 {
		f.Lines = append(f.Lines, report.Line{Name: fmt.Sprint("line ", k), X: x, Y: x})
	}
	f.Bands = nil
	if _, r := record(t, f); !strings.Contains(r.words(), "and 10 more") {
		t.Errorf("a legend of 50 says %q", r.words())
	}
}

func TestHeatMapCellsLieAtTheirCoordinates(t *testing.T) {
	m := report.HeatMap{X: []float64{1, 2}, Y: []float64{20, 10}, Z: [][]float64{{0, nan}, {0.5, 1}}}
	p, err := newPage(report.Figure{HeatMap: &m})
	testkit.NoError(t, err)
	picture, f := rasterize(p), p.rows[0].panels[0].frame
	for _, c := range []struct {
		x, y float64
		want uint32
	}{{1, 20, 0x440154}, {2, 10, 0xfde725}, {2, 20, 0xffffff}} {
		got := picture.RGBAAt(int(pixelRatio*f.x.place(c.x)), int(pixelRatio*(p.height-f.y.place(c.y))))
		if want := rgb(c.want); got.R != want.R || got.G != want.G || got.B != want.B {
			t.Errorf("at (%v, %v) the colour is %v, want %v", c.x, c.y, got, want)
		}
	}
}

func TestFineHeatMapsCoverTheFrameWithFewCells(t *testing.T) {
	s := scale{interval: interval{0.25, 0.75}, from: 10, to: 610}
	list := strips(sample.Grid(0, 1, 100_001), s)
	if len(list) > 300 || list[0].from != s.from || list[len(list)-1].to != s.to {
		t.Fatalf("%d strips from %v to %v", len(list), list[0], list[len(list)-1])
	}
	for i, next := range list[1:] {
		if next.first != list[i].end || next.from != list[i].to {
			t.Errorf("%v follows %v", next, list[i])
		}
	}
}

func TestLabelsOfPointsStayInTheFrameAndApart(t *testing.T) {
	line := report.Line{X: []float64{0, 0.001, 1}, Y: []float64{0, 0, 1}, Labels: []string{"first", "hidden", "corner"}}
	p, r := record(t, report.Lines("", nil, line))
	var shown []string
	for _, l := range r.texts {
		if slices.Contains(line.Labels, l.text) && p.holds(l.ink.Min) && p.holds(l.ink.Max) {
			shown = append(shown, l.text)
		}
	}
	if !slices.Equal(shown, []string{"first", "corner"}) {
		t.Errorf("the frame holds %q", shown)
	}
}

func TestCategoriesNameTheirHeights(t *testing.T) {
	figure := report.Lines("", []float64{3, 4}, report.Line{Y: []float64{1, 2}, Style: report.Points})
	figure.Categories = []string{"lower", "upper"}
	p, r := record(t, figure)
	for i, name := range figure.Categories {
		at := slices.IndexFunc(r.texts, func(l label) bool { return l.text == name })
		if y := p.y.place(float64(i + 1)); at < 0 || r.texts[at].ink.Min.Y > y || r.texts[at].ink.Max.Y < y {
			t.Errorf("%q is not at height %d", name, i+1)
		}
	}
}
