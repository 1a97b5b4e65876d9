package chart

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/png"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// pixelRatio is a PNG's pixels to each CSS pixel.
const pixelRatio = 2

type rasterCanvas struct{ *vgimg.Canvas }

func (c rasterCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, withinFont(face, text))
}

func encodePNG(p *page) ([]byte, error) {
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(&out, toPaletted(rasterize(p)))
	return out.Bytes(), err
}

func rasterize(p *page) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, int(p.width*pixelRatio), int(p.height*pixelRatio)))
	context := gg.NewContextForRGBA(picture) // vgimg's own context would copy the picture
	context.SetLineCapButt()
	context.InvertY()
	p.draw(rasterCanvas{vgimg.NewWith(vgimg.UseImageWithContext(picture, context), vgimg.UseDPI(pixelRatio*int(vg.Inch)))})
	return picture
}

// shade is one of a picture's colours.
type shade struct {
	color    color.RGBA
	pixels   int
	nearest  uint8 // in the palette
	distance int   // to that colour, squared
}

// toPaletted reduces an opaque picture to 256 colours, which makes its file
// several times smaller and quicker to compress.
func toPaletted(picture *image.RGBA) *image.Paletted {
	type run struct{ shade, length int32 }
	var runs []run
	var shades []shade
	known := map[uint32]int32{}
	for pixels := picture.Pix; len(pixels) > 0; {
		value, n := binary.LittleEndian.Uint32(pixels), 4
		for pair := uint64(value)<<32 | uint64(value); n+8 <= len(pixels) && binary.LittleEndian.Uint64(pixels[n:]) == pair; {
			n += 8
		}
		k, ok := known[value]
		if !ok {
			k = int32(len(shades))
			known[value] = k
			shades = append(shades, shade{color: color.RGBA{R: pixels[0], G: pixels[1], B: pixels[2], A: 0xff}})
		}
		shades[k].pixels += n / 4
		runs, pixels = append(runs, run{k, int32(n / 4)}), pixels[n:]
	}
	paletted := image.NewPaletted(picture.Rect, choosePalette(shades))
	rest := paletted.Pix
	for _, r := range runs {
		if index := shades[r.shade].nearest; index != 0 {
			for i := range rest[:r.length] {
				rest[i] = index
			}
		}
		rest = rest[r.length:]
	}
	return paletted
}

// choosePalette adds, one at a time, the colour whose pixels are worst served.
// Large areas thus keep their exact colour. It sets each shade's nearest.
func choosePalette(shades []shade) color.Palette {
	var chosen color.Palette
	for next := 0; next >= 0 && len(chosen) < 256; {
		added, worst := shades[next].color, 0
		next = -1
		for k := range shades {
			s := &shades[k]
			r, g, b := int(s.color.R)-int(added.R), int(s.color.G)-int(added.G), int(s.color.B)-int(added.B)
			if distance := r*r + g*g + b*b; len(chosen) == 0 || distance < s.distance {
				s.nearest, s.distance = uint8(len(chosen)), distance
			}
			if loss := s.distance * s.pixels; loss > worst {
				next, worst = k, loss
			}
		}
		chosen = append(chosen, added)
	}
	return chosen
}
