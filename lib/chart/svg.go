package chart

import (
	"bytes"
	"fmt"

	stdfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas remembers how wide each text is meant to be.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, typeface{size: face.Font.Size, bold: face.Font.Weight == stdfont.WeightBold}.set(text).width)
	c.Canvas.FillString(face, at, text)
}

// encodeSVG adds what vgsvg has no setting for: round joins, and the means to
// keep the layout in a viewer that lacks the font. Arial has the same widths,
// and any other font is squeezed to them. No label can match the patterns,
// since < and " are escaped.
func encodeSVG(p *page) ([]byte, error) {
	c := &svgCanvas{Canvas: vgsvg.New(p.width, p.height)}
	fill(c, paper, rectangle(nil, 0, 0, p.width, p.height))
	p.draw(c)
	var plain bytes.Buffer
	if _, err := c.WriteTo(&plain); err != nil {
		return nil, err
	}
	const family = `style="font-family:Liberation Sans`
	parts := bytes.Split(plain.Bytes(), []byte("<text "))
	svg := bytes.Replace(parts[0], []byte("<svg "), []byte(`<svg stroke-linejoin="round" `), 1)
	for i, part := range parts[1:] {
		svg = fmt.Appendf(svg, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, c.widths[i])
		svg = append(svg, bytes.Replace(part, []byte(family), []byte(family+",Arial,Helvetica,sans-serif"), 1)...)
	}
	return svg, nil
}
