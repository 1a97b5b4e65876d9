package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
)

const (
	leastFrameWidth  = 110
	leastFrameHeight = 110
)

var axisPen = pen{color: axisColor, width: thinWidth}

// panel is one frame with the labels around it.
type panel struct {
	content
	titleText string

	title, xLabel, footnote textBlock
	legend                  legend
	xTicks                  []tick
	yAxis, colorAxis        verticalAxis
}

// verticalAxis is the ticks and label of the y axis or of a colour scale.
type verticalAxis struct {
	ticks []tick
	label textBlock
}

func newVerticalAxis(s scale, height vg.Length) verticalAxis {
	return verticalAxis{s.verticalTicks(height), labelFont.wrap(s.Label, height)}
}

func (a verticalAxis) tickRoom() vg.Length { return tickLength + gap/2 + widestLabel(a.ticks) }

func (a verticalAxis) room() vg.Length { return a.tickRoom() + a.label.room() }

// drawTicks draws to the left of x for side -1, and to the right for side 1.
func (a verticalAxis) drawTicks(c canvas, s scale, x, side vg.Length) {
	align := flushLeft
	if side < 0 {
		align = flushRight
	}
	for _, t := range a.ticks {
		y := snap(s.place(t.position))
		axisPen.segment(c, x, y, x+side*tickLength, y)
		label := tickFont.line(t.label)
		label.draw(c, x+side*(tickLength+gap/2), y+label.height()/2, align)
	}
}

// leastHeight lets the upright labels fit in about three lines.
func (p *panel) leastHeight() vg.Length {
	longest := labelFont.set(printable(p.y.Label)).width
	if p.heat != nil {
		longest = max(longest, labelFont.set(printable(p.heat.colors.Label)).width)
	}
	return max(leastFrameHeight, longest/2.5)
}

// setHeader wraps what stands above the frame, and returns its height.
func (p *panel) setHeader(width vg.Length) vg.Length {
	p.title, p.legend = panelTitleFont.wrap(p.titleText, width), newLegend(p.keys, width)
	const topTick = 6 // whose label may rise above the frame
	return p.title.room() + p.legend.height + topTick
}

// setFooter wraps what stands below the frame, and returns its height.
func (p *panel) setFooter(width vg.Length) vg.Length {
	p.xLabel, p.footnote = labelFont.wrap(p.x.Label, width), noteFont.wrap(p.note, width)
	return xTickRoom() + p.xLabel.room() + p.footnote.room()
}

func xTickRoom() vg.Length { return tickLength + gap/2 + leading*tickFont.size }

// setSides chooses the upright labels, and returns the room they need.
func (p *panel) setSides(height vg.Length) (left, right vg.Length) {
	p.yAxis = newVerticalAxis(p.y, height)
	if p.heat != nil {
		p.colorAxis = newVerticalAxis(p.heat.colors, height)
		right = colorBarGap + colorBarWidth + p.colorAxis.room()
	}
	return p.yAxis.room(), right
}

// setFrame puts the frame between from and to, or further in if the outer tick
// labels would pass the edges of the panel's cell.
func (p *panel) setFrame(from, to, cellLeft, cellRight vg.Length) {
	for {
		p.x.from, p.x.to = snap(from), snap(to)
		if to-from < leastFrameWidth {
			return
		}
		p.xTicks = p.x.horizontalTicks(p.x.to - p.x.from)
		var overLeft, overRight vg.Length
		for _, t := range p.xTicks {
			x, half := p.x.place(t.position), tickFont.set(t.label).width/2
			overLeft, overRight = max(overLeft, cellLeft-(x-half)), max(overRight, x+half-cellRight)
		}
		if overLeft+overRight == 0 {
			return
		}
		from, to = from+ceil(overLeft), to-ceil(overRight)
	}
}

func ceil(v vg.Length) vg.Length { return vg.Length(math.Ceil(float64(v))) }

// draw takes the edges of the panel's cell.
func (p *panel) draw(c canvas, left, right, top vg.Length) {
	p.title.draw(c, left, top, flushLeft)
	p.legend.draw(c, left, top-p.title.room())
	if p.heat != nil {
		p.heat.draw(c, p.frame)
		p.heat.drawColorBar(c, p.frame, p.colorAxis)
	} else {
		p.drawGrid(c)
	}
	for _, a := range p.areas {
		a.draw(c, p.frame)
	}
	p.rug.draw(c, p.frame)
	p.drawAxes(c, left, right)
	for _, r := range p.rules {
		r.draw(c, p.frame)
	}
	for _, t := range p.traces {
		t.draw(c, p.frame)
	}
}

func (p *panel) drawGrid(c canvas) {
	grid := pen{color: gridColor, width: thinWidth}
	for _, t := range p.xTicks {
		rule{grid, t.position, true}.draw(c, p.frame)
	}
	for _, t := range p.yAxis.ticks {
		rule{grid, t.position, false}.draw(c, p.frame)
	}
}

func (p *panel) drawAxes(c canvas, left, right vg.Length) {
	x, y := p.x, p.y
	axisPen.stroke(c, []vg.Point{{X: x.from, Y: y.to}, {X: x.from, Y: y.from}, {X: x.to, Y: y.from}})
	p.yAxis.drawTicks(c, y, x.from, -1)
	p.yAxis.label.drawUpwards(c, left, (y.from+y.to)/2)
	for _, t := range p.xTicks {
		at := snap(x.place(t.position))
		axisPen.segment(c, at, y.from, at, y.from-tickLength)
		tickFont.line(t.label).draw(c, at, y.from-tickLength-gap/2, centred)
	}
	// A label wider than the frame moves aside, to stay within the cell.
	below, half := y.from-xTickRoom()-gap, p.xLabel.width()/2
	p.xLabel.draw(c, min(max((x.from+x.to)/2, left+half), right-half), below, centred)
	p.footnote.draw(c, left, below-p.xLabel.room(), flushLeft)
}
