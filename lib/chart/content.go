package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// content is what a panel shows, styled and at positions, before its size is known.
type content struct {
	frame
	heat   *heatMap
	areas  []area
	traces []trace // from the back to the front
	rules  []rule
	rug    rug
	keys   []key
	note   string // what could not be drawn
}

func newContent(f report.Figure) content {
	var c content
	colors := c.addLines(f)
	c.addBands(f)
	c.addHistograms(f, max(colors, len(f.Bands)))
	c.addRules(f)
	c.rug = positions(f.X, f.Rug)
	if m := f.HeatMap; m != nil && len(m.X) > 0 && len(m.Y) > 0 {
		c.heat = newHeatMap(*m, f.X, f.Y)
	}
	c.fitScales(f)
	if beyond := floats.Count(func(at float64) bool { return !c.x.contains(at) }, c.rug); beyond > 0 {
		c.note = strings.TrimSpace(fmt.Sprintf("%s Rows of data beyond the axis: %d.", c.note, beyond))
	}
	return c
}

// addLines returns how many colours it used.
func (c *content) addLines(f report.Figure) int {
	strokes := 0
	for _, line := range f.Lines {
		if line.Style != report.Faint && line.Style != report.Points {
			strokes++
		}
	}
	var faint, clouds, front []trace
	marked := 0
	for _, line := range f.Lines {
		t := newTrace(line, seriesColor(len(clouds)+len(front)), seriesShape(marked), strokes > colorsApart)
		if t.marker.radius > 0 {
			marked++
		}
		t.x, t.y, t.halo = positions(f.X, line.X), positions(f.Y, line.Y), f.HeatMap != nil
		t.labels = line.Labels
		c.addKey(key{name: line.Name, look: t.look})
		switch line.Style {
		case report.Faint:
			faint = append(faint, t)
		case report.Points:
			clouds = append(clouds, t)
		default:
			front = append(front, t)
		}
	}
	c.traces = slices.Concat(faint, clouds, front)
	return len(clouds) + len(front)
}

func newTrace(line report.Line, color color.NRGBA, shape shape, crowded bool) trace {
	var t trace
	n, symbol := len(line.X), marker{color, shape, 3.25}
	t.pen = pen{color: color, width: lineWidth}
	if n > 250 && isJagged(line.Y) {
		t.pen.width = 1.1
	}
	switch line.Style {
	case report.Faint:
		t.pen = pen{color: faintGrey, width: 0.8}
		return t
	case report.Points, report.LinePoints:
		t.marker = symbol
		switch {
		case n > manyPoints:
			t.marker.radius, t.marker.color = 1.5, translucent(color, 0.55)
		case n > 60:
			t.marker.radius, t.marker.color = 2.25, translucent(color, 0.55)
		}
		if line.Style == report.Points {
			t.pen = pen{}
		}
		return t
	case report.Dashed:
		t.pen.dashes = lineDashes
	}
	if crowded {
		t.marker, t.fewMarkers = symbol, true
	}
	return t
}

// isJagged reports whether a line turns so often that a full width would blot.
func isJagged(y []float64) bool {
	turns := 0
	for i := 2; i < len(y); i++ {
		if (y[i]-y[i-1])*(y[i-1]-y[i-2]) < 0 {
			turns++
		}
	}
	return turns > 60
}

const bandOpacity, histogramOpacity, fading = 0.18, 0.25, 0.6

func (c *content) addBands(f report.Figure) {
	for i, band := range f.Bands {
		shade := translucent(seriesColor(i), bandOpacity)
		shown := shade
		if band.Fade {
			shade, shown = translucent(paper, fading), translucent(seriesColor(0), (1-fading)*bandOpacity)
		}
		c.areas = append(c.areas, area{shade, positions(f.X, band.X), positions(f.Y, band.Lower), positions(f.Y, band.Upper)})
		c.addKey(key{name: band.Name, look: look{shade: shown}})
	}
}

func (c *content) addHistograms(f report.Figure, firstColor int) {
	var outlines []trace
	for i, histogram := range f.Histograms {
		color := seriesColor(firstColor + i)
		style := look{pen: pen{color: color, width: thinWidth}, shade: translucent(color, histogramOpacity)}
		if histogram.Smooth {
			style.pen.width, style.shade = lineWidth, translucent(color, histogramOpacity/2)
		}
		x, y := density(histogram, f.X)
		y = positions(f.Y, y)
		c.areas = append(c.areas, area{style.shade, x, positions(f.Y, make([]float64, len(x))), y})
		outlines = append(outlines, trace{look: style, x: x, y: y})
		c.addKey(key{name: histogram.Name, look: style, boxed: true})
	}
	c.traces = append(outlines, c.traces...)
}

// addRules gives each name its own dashes. Rules without a name are solid.
func (c *content) addRules(f report.Figure) {
	patterns := map[string]int{}
	for _, r := range f.Rules {
		style := pen{color: axisColor, width: thinWidth}
		if r.Name != "" {
			if _, seen := patterns[r.Name]; !seen {
				patterns[r.Name] = len(patterns) % len(ruleDashes)
			}
			style = pen{ink, thinWidth, ruleDashes[patterns[r.Name]]}
		}
		c.rules = append(c.rules, rule{style, position(ruleAxis(f, r), r.At), r.Vertical})
		c.addKey(key{name: r.Name, look: look{pen: style}})
	}
}

func ruleAxis(f report.Figure, r report.Rule) report.Axis {
	if r.Vertical {
		return f.X
	}
	return f.Y
}

// fitScales covers the data that a fixed range of the other axis lets through.
func (c *content) fitScales(f report.Figure) {
	xs, ys := emptyInterval(), emptyInterval()
	xLimits := limits(f.X)
	cover := func(x, y []float64) {
		for i, at := range x {
			if !check.IsFinite(at) || math.IsNaN(y[i]) {
				continue
			}
			xs.include(at)
			if xLimits.contains(at) || crosses(x, i, xLimits) {
				ys.include(y[i])
			}
		}
	}
	whole := len(c.traces) > 0
	for _, t := range c.traces {
		cover(t.x, t.y)
		whole = whole && allWhole(t.x)
	}
	for _, a := range c.areas {
		cover(a.x, a.lower)
		cover(a.x, a.upper)
	}
	xPadding, yPadding := 0.02, 0.05
	if c.heat != nil {
		xs.include(c.heat.xEdges...)
		ys.include(c.heat.yEdges...)
		xPadding, yPadding = 0, 0
	}
	c.note = omissions(f, xs.isEmpty())
	for _, r := range c.rules {
		if r.vertical {
			xs.include(r.at)
		} else {
			ys.include(r.at)
		}
	}
	c.x, c.y = newScale(f.X, xs, xPadding), newScale(f.Y, ys, yPadding)
	c.x.whole = whole
	if n := len(f.Categories); n > 0 {
		c.y = scale{Axis: report.Axis{Label: f.Y.Label}, interval: interval{0.5, float64(n) + 0.5}, names: f.Categories}
	}
	if len(f.Histograms) > 0 && !f.Y.Log && ys.lo == 0 && math.IsInf(limits(f.Y).lo, -1) && c.y.hi > 0 {
		c.y.lo = 0 // bars stand on the axis
	}
}

// crosses reports whether point i ends a segment that reaches into the window.
func crosses(x []float64, i int, window interval) bool {
	reaches := func(k int) bool {
		return k >= 0 && k < len(x) && min(x[i], x[k]) < window.hi && max(x[i], x[k]) > window.lo
	}
	return reaches(i-1) || reaches(i+1)
}

// omissions tells the reader of values that have no place on the axes. A line's
// NaN is not among them: it asks for a gap.
func omissions(f report.Figure, empty bool) string {
	infinite, nonPositive, missing := 0, 0, 0
	count := func(axis report.Axis, v float64) bool {
		switch {
		case math.IsInf(v, 0):
			infinite++
		case axis.Log && v <= 0:
			nonPositive++
		default:
			return false
		}
		return true
	}
	for _, line := range f.Lines {
		for i, x := range line.X {
			if !count(f.X, x) {
				count(f.Y, line.Y[i])
			}
		}
	}
	countAny := func(axis report.Axis, v float64) {
		if !count(axis, v) && math.IsNaN(v) {
			missing++
		}
	}
	for _, histogram := range f.Histograms {
		for _, v := range histogram.Values {
			countAny(f.X, v)
		}
	}
	for _, r := range f.Rules {
		countAny(ruleAxis(f, r), r.At)
	}
	note := ""
	for _, kind := range []struct {
		count int
		what  string
	}{{nonPositive, "at or below zero on a log axis"}, {infinite, "infinite"}, {missing, "missing"}} {
		if kind.count > 0 {
			note += fmt.Sprintf(", %d %s", kind.count, kind.what)
		}
	}
	switch {
	case note != "":
		return "Values not shown:" + note[1:] + "."
	case empty:
		return "There are no data to show."
	}
	return ""
}
