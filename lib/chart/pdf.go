package chart

import (
	"bytes"
	"image/color"
	"math"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	stdfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfScale, in points to a CSS pixel, makes an ordinary figure 6.5 inches wide:
// the text of a letter page with margins of an inch.
const pdfScale = 0.65

// pdfCanvas stands in for vgpdf, whose fonts hold only Windows-1252 and so no
// Greek. It embeds the glyphs that it uses.
type pdfCanvas struct {
	doc     *fpdf.Fpdf
	height  vg.Length
	opacity uint8
}

func encodePDF(p *page) ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: points(p.width), Ht: points(p.height)}})
	// Fixed dates and order, so that the same figure gives the same file.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	p.draw(&pdfCanvas{doc: doc, height: p.height, opacity: 0xff})
	var out bytes.Buffer
	err := doc.Output(&out)
	return out.Bytes(), err
}

func points(length vg.Length) float64 { return pdfScale * float64(length) }

// xy converts to fpdf's coordinates, in which y runs down from the top.
func (c *pdfCanvas) xy(p vg.Point) (x, y float64) { return points(p.X), points(c.height - p.Y) }

func (c *pdfCanvas) SetColor(shade color.Color) {
	s, _ := color.NRGBAModel.Convert(shade).(color.NRGBA)
	r, g, b := int(s.R), int(s.G), int(s.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
	if s.A != c.opacity {
		c.opacity = s.A
		c.doc.SetAlpha(float64(s.A)/0xff, "Normal")
	}
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.doc.SetLineWidth(points(width)) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, dash := range pattern {
		dashes[i] = points(dash)
	}
	c.doc.SetDashPattern(dashes, points(offset))
}

func (c *pdfCanvas) Stroke(path vg.Path) { c.paint(path, "D") }

func (c *pdfCanvas) Fill(path vg.Path) { c.paint(path, "F") }

func (c *pdfCanvas) paint(path vg.Path, style string) {
	for _, part := range path {
		x, y := c.xy(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CurveComp:
			x0, y0 := c.xy(part.Control[0])
			x1, y1 := c.xy(part.Control[1])
			c.doc.CurveBezierCubicTo(x0, y0, x1, y1, x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	family, file := "LiberationSans", liberationsansregular.TTF
	if face.Font.Weight == stdfont.WeightBold {
		family, file = "LiberationSansBold", liberationsansbold.TTF
	}
	if c.doc.GetFontDesc(family, "").Ascent == 0 {
		c.doc.AddUTF8FontFromBytes(family, "", bytes.Clone(file)) // fpdf writes to its copy
	}
	c.doc.SetFont(family, "", points(face.Font.Size))
	x, y := c.xy(at)
	c.doc.Text(x, y, withinFont(face, text))
}

func (c *pdfCanvas) Push() {
	c.SetColor(ink) // Pop restores the opacity, so it must not change in between
	c.doc.TransformBegin()
}

func (c *pdfCanvas) Translate(by vg.Point) { c.doc.TransformTranslate(points(by.X), -points(by.Y)) }

func (c *pdfCanvas) Rotate(radians float64) {
	x, y := c.xy(vg.Point{})
	c.doc.TransformRotate(radians*180/math.Pi, x, y)
}

func (c *pdfCanvas) Pop() { c.doc.TransformEnd() }
