package report

import (
	"fmt"
	"html"
	"strings"
)

// Styles are inline and name no colour of text or ground, so that a table
// follows a light or a dark theme and survives viewers that drop style sheets.
const (
	htmlRule  = "1px solid #888"
	htmlTable = "border-collapse:collapse;border:none;border-top:" + htmlRule + ";border-bottom:" + htmlRule +
		";table-layout:auto;width:auto;margin:0.4em 0;font-size:inherit;font-variant-numeric:tabular-nums"
	htmlNote     = "max-width:48em;margin:0.25em 0;font-size:0.9em;opacity:0.8"
	htmlWarning  = "max-width:48em;margin:0.35em 0;font-size:0.9em;padding-left:0.6em;border-left:3px solid #e69f00"
	htmlUnbroken = 30  // shorter labels stay on one line
	htmlPadding  = 1.2 // at each side of a cell, in widths of a digit
)

// HTML is the table as a fragment of a web page.
func (t Table) HTML() string {
	// The classes stop Jupyter from reading dollar signs as mathematics.
	lines := []string{`<div class="tex2jax_ignore mathjax_ignore" style="margin:0.5em 0 1em;overflow-x:auto">`}
	if title := oneLine(t.Title); title != "" {
		lines = append(lines, "<div><strong>"+html.EscapeString(title)+"</strong></div>")
	}
	if columns := t.columns(); len(columns) > 0 {
		lines = append(lines, `<table style="`+htmlTable+`">`)
		if hasHeader(columns) {
			lines = append(lines, htmlHeader(columns))
		}
		rows := make([]string, len(t.Rows))
		for _, c := range columns {
			for i, cell := range c.htmlCells() {
				rows[i] += cell
			}
		}
		lines = append(lines, `<tbody style="vertical-align:baseline">`)
		for _, row := range rows {
			lines = append(lines, "<tr>"+row+"</tr>")
		}
		lines = append(lines, "</tbody>", "</table>")
	}
	for _, note := range t.footnotes() {
		style := htmlNote
		if strings.HasPrefix(note, warningLabel) {
			style = htmlWarning
		}
		lines = append(lines, `<div style="`+style+`">`+html.EscapeString(note)+"</div>")
	}
	return joinLines(append(lines, "</div>"))
}

func htmlHeader(columns []column) string {
	var row strings.Builder
	for _, c := range columns {
		row.WriteString(c.htmlWords("th", c.name))
	}
	return `<thead><tr style="border-bottom:` + htmlRule + `">` + row.String() + "</tr></thead>"
}

// htmlCells pads numbers so that their decimal points line up.
func (c column) htmlCells() []string {
	wholeWidth := widest(c, func(e entry) float64 { return digitWidths(whole(e.value)) })
	fractionWidth := widest(c, func(e entry) float64 { return digitWidths(fraction(e.value)) })
	cells := make([]string, len(c.entries))
	for i, e := range c.entries {
		before, after := wholeWidth-digitWidths(whole(e.value)), fractionWidth-digitWidths(fraction(e.value))
		switch {
		case !e.number:
			cells[i] = c.htmlWords("td", e.value)
		case !c.flushRight:
			cells[i] = htmlNumber("left", htmlPadding+before, htmlPadding, e.value+e.afterValue())
		case c.stdErrs:
			cells[i] = htmlNumber("right", htmlPadding, after, e.value) +
				htmlNumber("left", 0.7, htmlPadding, strings.TrimSpace(e.afterValue()))
		default:
			cells[i] = htmlNumber("right", htmlPadding, htmlPadding+after, e.value)
		}
	}
	return cells
}

func htmlNumber(side string, before, after float64, number string) string {
	return fmt.Sprintf(`<td style="text-align:%s;white-space:nowrap;padding:3px %.3gch 3px %.3gch">%s</td>`, side, after, before, number)
}

func (c column) htmlWords(tag, text string) string {
	span, side := "", "left"
	if c.flushRight {
		side = "right"
		if c.stdErrs {
			span = ` colspan="2"`
		}
	}
	wrapping := ""
	if tag == "td" && strings.Contains(text, " ") && textWidth(text) <= htmlUnbroken {
		wrapping = "white-space:nowrap;"
	}
	return fmt.Sprintf(`<%s%s style="text-align:%s;%spadding:3px %gch">%s</%[1]s>`,
		tag, span, side, wrapping, htmlPadding, html.EscapeString(text))
}

// digitWidths is about how wide a number is in a proportional font.
func digitWidths(number string) float64 {
	return float64(textWidth(number)) - 0.5*float64(strings.Count(number, ".")) - 0.4*float64(strings.Count(number, "-"))
}
