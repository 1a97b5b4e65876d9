package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

// Every length in this package is in CSS pixels, with y upwards.
const (
	margin     = 12 // around the page
	gutter     = 22 // between panels
	gap        = 6  // between a label and what it labels
	tickLength = 4

	thinWidth = 1
	lineWidth = 1.75
)

var (
	titleFont      = typeface{size: 15, bold: true, color: ink}
	panelTitleFont = typeface{size: 13, bold: true, color: ink}
	labelFont      = typeface{size: 13, color: ink}
	legendFont     = typeface{size: 12.5, color: ink}
	tickFont       = typeface{size: 12, color: softInk}
	noteFont       = typeface{size: 11, color: softInk}
	warningFont    = typeface{size: 11, color: rgb(0x9a4300)}
)

var (
	paper     = rgb(0xffffff)
	ink       = rgb(0x222222)
	softInk   = rgb(0x555555)
	axisColor = rgb(0x888888)
	gridColor = rgb(0xebebeb)
	faintGrey = translucent(rgb(0x808080), 0.4)
)

// palette is Okabe and Ito's for colour-blind readers, without its yellow, and
// then three colours of Paul Tol's muted scheme.
var palette = [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333, 0x882255, 0x999933, 0x332288}

// colorsApart is how many lines colour alone tells apart. With more, each also
// carries a few markers.
const colorsApart = 6

func seriesColor(i int) color.NRGBA { return rgb(palette[i%len(palette)]) }

// seriesShape shifts by one when the colours start again.
func seriesShape(i int) shape { return shape(i+i/len(palette)) % shapeCount }

var (
	lineDashes = []vg.Length{7, 4}
	ruleDashes = [][]vg.Length{{4, 3}, {1.5, 2.5}, {9, 3, 1.5, 3}, {12, 4}, nil}
)

// viridis is the colour map of Smith and van der Walt at nine even steps.
var viridis = [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}

// heatLevels is fine enough to look smooth, and fits the palette of a PNG.
const heatLevels = 96

func heatColor(level int) color.NRGBA {
	position := float64(level) / (heatLevels - 1) * float64(len(viridis)-1)
	below := min(int(position), len(viridis)-2)
	a, b, share := rgb(viridis[below]), rgb(viridis[below+1]), position-float64(below)
	mix := func(a, b uint8) uint8 { return uint8((1-share)*float64(a) + share*float64(b) + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff}
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(0xff * opacity)
	return c
}
