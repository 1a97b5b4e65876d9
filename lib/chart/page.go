package chart

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// mostArea bounds a page, whose PNG takes 20 bytes of memory a CSS pixel.
const mostArea = 20e6

// page is a figure laid out: a title and a legend over a grid of panels, and
// any warnings beneath.
type page struct {
	width, height vg.Length
	title         textBlock
	legend        legend
	warnings      textBlock
	rows          []row
	cellWidth     vg.Length
}

type row struct {
	panels []*panel
	top    vg.Length
}

func newPage(f report.Figure) (*page, error) {
	if err := validatePage(f); err != nil {
		return nil, err
	}
	panels, err := newPanels(f)
	if err != nil {
		return nil, err
	}
	keys := shareLegend(panels)
	columns := min(cmp.Or(f.PanelColumns, chooseColumns(len(panels))), len(panels))
	p := &page{}
	for panels := range slices.Chunk(panels, columns) {
		p.rows = append(p.rows, row{panels: panels})
	}
	width, height := defaultSize(columns, len(p.rows))
	p.width = vg.Length(max(cmp.Or(f.Width, width), 200*columns))
	for {
		p.title, p.legend = titleFont.wrap(f.Title, p.width-2*margin), newLegend(keys, p.width-2*margin)
		p.warnings = warningsOf(f, p.width-2*margin)
		p.cellWidth = (p.width-2*margin+gutter)/vg.Length(columns) - gutter
		p.stackRows(vg.Length(cmp.Or(f.Height, height)), f.Height == 0)
		if p.width*p.height > mostArea {
			return nil, check.BadInput("the figure would measure %.0f by %.0f pixels; give it fewer panels or shorter labels", p.width, p.height)
		}
		if p.alignColumns() {
			return p, nil
		}
		p.width = ceil(1.1 * p.width)
	}
}

// warningsOf sets each warning of a figure or its panels once.
func warningsOf(f report.Figure, width vg.Length) textBlock {
	block := textBlock{font: warningFont}
	var seen []string
	for figures := []report.Figure{f}; len(figures) > 0; figures = slices.Concat(figures[1:], figures[0].Panels) {
		for _, warning := range figures[0].Warnings {
			if !slices.Contains(seen, warning) {
				seen = append(seen, warning)
				block.lines = append(block.lines, warningFont.wrap("Warning: "+warning, width).lines...)
			}
		}
	}
	return block
}

func newPanels(f report.Figure) ([]*panel, error) {
	figures, err := appendPanels(nil, f, 0)
	if err != nil {
		return nil, err
	}
	panels := make([]*panel, len(figures))
	for i, figure := range figures {
		if err := validatePanel(figure); err != nil {
			if len(f.Panels) > 0 {
				err = fmt.Errorf("%s: %w", describe("Panels", i, figure.Title), err)
			}
			return nil, err
		}
		panels[i] = &panel{content: newContent(figure)}
		if len(f.Panels) > 0 {
			panels[i].titleText = figure.Title
		}
	}
	return panels, nil
}

// shareLegend moves a legend that all panels have in common to the page.
func shareLegend(panels []*panel) []key {
	keys := panels[0].keys
	if slices.ContainsFunc(panels, func(p *panel) bool { return !slices.EqualFunc(p.keys, keys, key.equal) }) ||
		len(panels) == 1 && panels[0].titleText != "" {
		return nil
	}
	for _, p := range panels {
		p.keys = nil
	}
	return keys
}

func chooseColumns(panels int) int {
	if panels == 2 || panels == 4 {
		return 2
	}
	return 3
}

func defaultSize(columns, rows int) (width, height int) {
	switch {
	case columns == 1 && rows == 1:
		return 720, 420
	case columns == 1:
		return 720, 50 + 230*rows
	case columns == 2:
		return 800, 60 + 290*rows
	}
	return 300 * columns, 60 + 250*rows
}

// stackRows gives all frames one height, so that the page is as high as wanted.
// If the user set no height, long labels do not squeeze the frames much.
func (p *page) stackRows(wanted vg.Length, free bool) {
	n := vg.Length(len(p.rows))
	headers, footers := make([]vg.Length, len(p.rows)), make([]vg.Length, len(p.rows))
	labels := 2*margin + p.title.room() + p.legend.height + (n-1)*gutter/2
	var least vg.Length
	if free {
		least = 0.58 * wanted / n
	}
	for i, r := range p.rows {
		for _, panel := range r.panels {
			headers[i], footers[i] = max(headers[i], panel.setHeader(p.cellWidth)), max(footers[i], panel.setFooter(p.cellWidth))
			least = max(least, panel.leastHeight())
		}
		labels += headers[i] + footers[i]
	}
	if free {
		wanted += ceil(p.warnings.room())
	}
	labels += p.warnings.room()
	p.height = max(wanted, ceil(labels+n*least))
	frameHeight := (p.height - labels) / n
	top := p.height - margin - p.title.room() - p.legend.height
	for i, r := range p.rows {
		p.rows[i].top = top
		for _, panel := range r.panels {
			panel.y.from, panel.y.to = snap(top-headers[i]-frameHeight), snap(top-headers[i])
		}
		top -= headers[i] + frameHeight + footers[i] + gutter/2
	}
}

func (p *page) cellLeft(column int) vg.Length {
	return margin + vg.Length(column)*(p.cellWidth+gutter)
}

// alignColumns lines up the frames of each column. It reports whether all are
// wide enough.
func (p *page) alignColumns() bool {
	const overhang = margin / 2 // of a tick label, into the margin or the gutter
	for k := range p.rows[0].panels {
		var column []*panel
		var left, right vg.Length
		for _, r := range p.rows {
			if k < len(r.panels) {
				panel := r.panels[k]
				needsLeft, needsRight := panel.setSides(panel.y.to - panel.y.from)
				column, left, right = append(column, panel), max(left, needsLeft), max(right, needsRight)
			}
		}
		from, to := p.cellLeft(k), p.cellLeft(k)+p.cellWidth
		for _, panel := range column {
			panel.setFrame(from+left, to-max(right, gap), from-overhang, to+overhang)
			if panel.x.to-panel.x.from < leastFrameWidth+1 {
				return false
			}
		}
	}
	return true
}

func (p *page) draw(c canvas) {
	p.title.draw(c, margin, p.height-margin, flushLeft)
	p.legend.draw(c, margin, p.height-margin-p.title.room())
	p.warnings.draw(c, margin, margin+p.warnings.height(), flushLeft)
	for _, r := range p.rows {
		for k, panel := range r.panels {
			panel.draw(c, p.cellLeft(k), p.cellLeft(k)+p.cellWidth, r.top)
		}
	}
}
