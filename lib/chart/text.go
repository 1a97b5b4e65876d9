package chart

import (
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	stdfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/pricingkernel/pricingkernel/lib/internal/script"
)

// Sizes within a line of text, as shares of the font's size.
const (
	leading     = 1.3
	ascent      = 0.98 // from the top of a line to its baseline
	xHeight     = 0.53
	scriptSize  = 0.72
	scriptRaise = 0.36
	scriptDrop  = 0.2
)

// mostLetters bounds a label, and with it the size of the page.
const mostLetters = 600

// Package plot is not imported, because it links twelve fonts into every cell.
var (
	regularFont = sync.OnceValue(func() *sfnt.Font { return parseFont(liberationsansregular.TTF) })
	boldFont    = sync.OnceValue(func() *sfnt.Font { return parseFont(liberationsansbold.TTF) })
)

func parseFont(embedded []byte) *sfnt.Font {
	parsed, err := sfnt.Parse(embedded)
	if err != nil {
		panic(err)
	}
	return parsed
}

type typeface struct {
	size  vg.Length
	bold  bool
	color color.NRGBA
}

func (t typeface) face() font.Face {
	face := font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: t.size}}
	if t.bold {
		face.Face, face.Font.Weight = boldFont(), stdfont.WeightBold
	} else {
		face.Face = regularFont()
	}
	return face
}

// glyph is a character's measures, as shares of the font's size.
type glyph struct {
	advance, top vg.Length
	missing      bool // from the font
}

type glyphKey struct {
	font *sfnt.Font
	r    rune
}

// glyphs remembers measures, since laying out a page asks for them many times.
var glyphs sync.Map

func measure(outlines *sfnt.Font, r rune) glyph {
	if known, ok := glyphs.Load(glyphKey{outlines, r}); ok {
		return known.(glyph)
	}
	const em = 2048
	var buffer sfnt.Buffer
	g := glyph{advance: 1, top: 1, missing: true}
	if index, err := outlines.GlyphIndex(&buffer, r); err == nil && index != 0 {
		if bounds, advance, err := outlines.GlyphBounds(&buffer, index, em, stdfont.HintingNone); err == nil {
			g = glyph{advance: vg.Length(advance) / em, top: vg.Length(-bounds.Min.Y) / em}
		}
	}
	glyphs.Store(glyphKey{outlines, r}, g)
	return g
}

// withinFont replaces what the font lacks, for formats that have no other.
func withinFont(face font.Face, text string) string {
	return strings.Map(func(r rune) rune {
		if measure(face.Face, r).missing {
			return '□'
		}
		return r
	}, text)
}

// lookalikes stand in for mathematical signs that the font lacks.
var lookalikes = strings.NewReplacer(
	"∈", "є", "ϵ", "є", "∼", "~", "≃", "≈", "⋅", "·", "∗", "*", "∘", "◦", "‖", "||", "∥", "||", "∣", "|", "⟨", "‹", "⟩", "›",
	"≪", "<<", "≫", ">>", "⇒", "=>", "↦", "→", "∓", "−/+", "⋯", "···", "ℝ", "R", "𝔼", "E", "⊤", "ᵀ", "⊥", "┴", "∅", "Ø", "‑", "-",
)

// accents maps a combining mark to the sign that is drawn over the letter. The
// font's own marks would strike through tall letters such as f and β.
var accents = map[rune]rune{'\u0302': 'ˆ', '\u0303': '˜', '\u0304': 'ˉ', '\u0305': 'ˉ', '\u0307': '˙', '\u030c': 'ˇ'}

// textLine is one line of text, set from the origin along its baseline.
type textLine struct {
	pieces []piece
	width  vg.Length
}

type piece struct {
	text string
	font typeface
	at   vg.Point
}

func (t typeface) set(text string) textLine {
	var line textLine
	outlines := t.face().Face
	for _, run := range script.Split(text) {
		p := piece{font: t}
		switch run.Level {
		case script.Raised:
			p.font.size, p.at.Y = scriptSize*t.size, scriptRaise*t.size
		case script.Lowered:
			p.font.size, p.at.Y = scriptSize*t.size, -scriptDrop*t.size
		}
		var letters []rune
		var last glyph
		for _, r := range run.Text {
			if sign, ok := accents[r]; ok {
				shift := vg.Point{X: -(last.advance + measure(outlines, sign).advance) / 2, Y: max(last.top-xHeight, 0)}
				line.pieces = append(line.pieces, piece{string(sign), p.font, vg.Point{X: line.width, Y: p.at.Y}.Add(shift.Scale(p.font.size))})
				continue
			}
			if len(letters) == 0 {
				p.at.X = line.width
			}
			if len(letters) > 0 || r != ' ' {
				letters = append(letters, r)
			}
			last = measure(outlines, r)
			line.width += last.advance * p.font.size
		}
		// SVG ignores spaces at either end.
		if p.text = strings.TrimRight(string(letters), " "); p.text != "" {
			line.pieces = append(line.pieces, p)
		}
	}
	return line
}

// textBlock is a label broken into lines.
type textBlock struct {
	font  typeface
	lines []textLine
}

func (t typeface) line(text string) textBlock { return textBlock{t, []textLine{t.set(text)}} }

// wrap breaks a user's text at line breaks and spaces, and within a word only
// if that is wider than a line.
func (t typeface) wrap(text string, width vg.Length) textBlock {
	block := textBlock{font: t}
	space := t.set(" ").width
	for paragraph := range strings.Lines(printable(text)) {
		var words []string
		var used vg.Length
		for word := range strings.FieldsSeq(paragraph) {
			for _, part := range t.splitWord(word, width) {
				needed := t.set(part).width
				if len(words) > 0 && used+needed > width {
					block.lines = append(block.lines, t.set(strings.Join(words, " ")))
					words, used = nil, 0
				}
				words, used = append(words, part), used+needed+space
			}
		}
		if len(words) > 0 {
			block.lines = append(block.lines, t.set(strings.Join(words, " ")))
		}
	}
	return block
}

func (t typeface) splitWord(word string, width vg.Length) []string {
	var parts []string
	var used vg.Length
	start := 0
	for i, r := range word {
		needed := t.set(string(r)).width
		if i > start && used+needed > width {
			parts, start, used = append(parts, word[start:i]), i, 0
		}
		used += needed
	}
	return append(parts, word[start:])
}

// printable drops control characters and shortens a label of absurd length.
func printable(text string) string {
	const mostBreaks = 8
	var out strings.Builder
	letters, breaks := 0, 0
	for _, r := range text {
		if letters++; letters > mostLetters {
			out.WriteRune('…')
			break
		}
		if r == '\n' && breaks < mostBreaks {
			breaks++
		} else if !unicode.IsGraphic(r) {
			r = ' '
		}
		out.WriteRune(r)
	}
	return lookalikes.Replace(out.String())
}

func (b textBlock) height() vg.Length { return vg.Length(len(b.lines)) * leading * b.font.size }

// room is the block's height with the gap that sets it off, or 0 if it is empty.
func (b textBlock) room() vg.Length {
	if len(b.lines) == 0 {
		return 0
	}
	return b.height() + gap
}

func (b textBlock) width() vg.Length {
	var widest vg.Length
	for _, line := range b.lines {
		widest = max(widest, line.width)
	}
	return widest
}

// alignment is the share of a line that lies to the left of its anchor.
type alignment vg.Length

const (
	flushLeft  alignment = 0
	centred    alignment = 0.5
	flushRight alignment = 1
)

func (b textBlock) draw(c canvas, x, top vg.Length, align alignment) {
	for i, line := range b.lines {
		origin := vg.Point{X: x - vg.Length(align)*line.width, Y: top - (vg.Length(i)*leading+ascent)*b.font.size}
		for _, p := range line.pieces {
			c.SetColor(p.font.color)
			c.FillString(p.font.face(), vg.Point{X: origin.X + p.at.X, Y: snap(origin.Y + p.at.Y)}, p.text)
		}
	}
}

// drawUpwards draws the block reading from the bottom up, centred on y.
func (b textBlock) drawUpwards(c canvas, left, y vg.Length) {
	if len(b.lines) == 0 {
		return
	}
	c.Push()
	c.Translate(vg.Point{X: snap(left), Y: snap(y)})
	c.Rotate(math.Pi / 2)
	b.draw(c, 0, 0, centred)
	c.Pop()
}
