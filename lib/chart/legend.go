package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	swatchWidth = 26
	keyGap      = 18
	mostKeys    = 40
)

// key is one entry of a legend.
type key struct {
	name string
	look
	boxed bool // the pen outlines the shade
}

func (k key) equal(other key) bool {
	return k.name == other.name && k.marker == other.marker && k.shade == other.shade && k.boxed == other.boxed &&
		k.pen.color == other.pen.color && slices.Equal(k.pen.dashes, other.pen.dashes)
}

// addKey lists a name once for each look, and a band behind the line of its name.
func (c *content) addKey(k key) {
	if k.name == "" {
		return
	}
	for i, known := range c.keys[:min(len(c.keys), mostKeys)] {
		if known.equal(k) {
			return
		}
		if isBand := k.pen.width == 0 && k.marker.radius == 0; isBand && known.name == k.name && known.shade.A == 0 {
			c.keys[i].shade = k.shade
			return
		}
	}
	c.keys = append(c.keys, k)
}

// legend is rows of keys. It stands above the frame, so it never covers data.
type legend struct {
	entries []legendEntry
	height  vg.Length
}

type legendEntry struct {
	key
	text        textBlock
	left, below vg.Length // from the top left corner
}

func newLegend(keys []key, width vg.Length) legend {
	if len(keys) > mostKeys {
		keys = append(keys[:mostKeys:mostKeys], key{name: fmt.Sprintf("and %d more", len(keys)-mostKeys)})
	}
	var l legend
	var widest, total vg.Length
	for _, k := range keys {
		entry := legendEntry{key: k, text: legendFont.wrap(k.name, width-swatchWidth-gap)}
		l.entries = append(l.entries, entry)
		widest, total = max(widest, entry.width()), total+entry.width()+keyGap
	}
	// Keys that need several rows line up in columns, if there is room for two.
	inColumns := total-keyGap > width && 2*widest+keyGap <= width
	var left, below vg.Length
	for i := range l.entries {
		entry := &l.entries[i]
		taken := entry.width()
		if inColumns {
			taken = widest
		}
		if left > 0 && left+taken > width {
			left, below = 0, l.height
		}
		entry.left, entry.below = left, below
		left, l.height = left+taken+keyGap, max(l.height, below+max(entry.text.height(), leading*legendFont.size)+2)
	}
	if len(l.entries) > 0 {
		l.height += gap - 2
	}
	return l
}

func (e legendEntry) width() vg.Length { return swatchWidth + gap + e.text.width() }

func (l legend) draw(c canvas, left, top vg.Length) {
	for _, e := range l.entries {
		x, y := snap(left+e.left), snap(top-e.below-leading*legendFont.size/2)
		const halfHeight = 5.5
		right, low, high := x+swatchWidth, y-halfHeight, y+halfHeight
		if e.shade.A > 0 {
			fill(c, e.shade, rectangle(nil, x, low, right, high))
		}
		if e.boxed {
			e.pen.stroke(c, []vg.Point{{X: x, Y: low}, {X: x, Y: high}, {X: right, Y: high}, {X: right, Y: low}})
		} else {
			e.pen.segment(c, x, y, right, y)
		}
		symbol := e.marker
		if symbol.radius > 0 {
			symbol.radius = max(symbol.radius, 3)
		}
		symbol.draw(c, vg.Point{X: x + swatchWidth/2, Y: y})
		e.text.draw(c, right+gap, top-e.below, flushLeft)
	}
}
