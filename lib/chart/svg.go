package chart

import (
	"bytes"

	"gonum.org/v1/plot/vg/vgsvg"
)

func encodeSVG(p *page) ([]byte, error) {
	c := vgsvg.New(p.width, p.height)
	fill(c, paper, rectangle(nil, 0, 0, p.width, p.height))
	p.draw(c)
	var out bytes.Buffer
	if _, err := c.WriteTo(&out); err != nil {
		return nil, err
	}
	// vgsvg has no setting for joins, nor for a second font. Arial has the same
	// widths. A label cannot match either pattern, since < and " are escaped.
	svg := bytes.Replace(out.Bytes(), []byte("<svg "), []byte(`<svg stroke-linejoin="round" `), 1)
	const family = `style="font-family:Liberation Sans`
	return bytes.ReplaceAll(svg, []byte(family), []byte(family+",Arial,Helvetica,sans-serif")), nil
}
