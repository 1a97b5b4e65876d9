package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// wide is a table with periods across the top and a series in each row, as the
// Bureau of Economic Analysis publishes them.
type wide struct {
	first   int      // the column of the first period
	periods []string // one for each column from first
	top     int      // the row of years
	body    int      // the row after the periods
}

// turnIfWide replaces a wide grid by its transpose.
func (s *sheet) turnIfWide() error {
	const deepest = 40
	for row := 0; row < min(s.Rows()-1, deepest) && len(s.Variables) == 0; row++ {
		if w, ok := s.periodsAcross(row); ok && s.seriesBelow(w) {
			return s.turn(w)
		}
		if other := s.withLabelsFirst(row); other != nil {
			if w, ok := other.periodsAcross(row); ok && other.seriesBelow(w) {
				s.Grid = other.Grid
				return s.turn(w)
			}
		}
		if dates.Could(s.Cell(row, 0)) && number.Is(s.Cell(row, 1)) {
			break
		}
	}
	return nil
}

// withLabelsFirst returns the sheet with the labels that follow a row of periods
// moved in front of them, or nil if the row is not like that.
func (s *sheet) withLabelsFirst(top int) *sheet {
	periods, width := 0, s.filledWidth(top)
	for dates.Could(s.Cell(top, periods)) {
		periods++
	}
	if periods < 2 || periods == width || !s.isWords(s.Cell(top, periods)) || dates.Could(s.Cell(top+1, 0)) || !s.hasNumber(top+1) {
		return nil
	}
	return &sheet{options: s.options, Grid: s.Edited(func(_ int, cells []string) []string {
		if len(cells) < width {
			return cells
		}
		return slices.Concat(cells[periods:width], cells[:periods], cells[width:])
	})}
}

// periodsAcross reads a row of labels followed only by periods, and the row of
// quarters or months beneath it, if there is one.
func (s *sheet) periodsAcross(row int) (wide, bool) {
	const mostLabels = 8
	w := wide{top: row, body: row + 1}
	for w.first < mostLabels && !dates.Could(s.Cell(row, w.first)) {
		if cell := s.Cell(row, w.first); number.Is(cell) {
			return w, false
		}
		w.first++
	}
	year, below := s.Cell(row, w.first), s.Cell(row+1, w.first)
	if w.first == 0 || !dates.Could(year) {
		return w, false
	}
	hasParts := hasLetter(below) && dates.IsText(year+" "+below)
	if hasParts {
		w.body++
	}
	for column := w.first; column < s.filledWidth(w.body-1); column++ {
		if cell := s.Cell(row, column); cell != "" || !hasParts { // a merged cell names its year once
			year = cell
		}
		if w.periods = append(w.periods, year); hasParts {
			w.periods[len(w.periods)-1] += " " + s.Cell(row+1, column)
		}
	}
	// Only the first periods are judged, so that a later flaw is refused by name.
	head := w.periods[:min(len(w.periods), 3)]
	column, err := dates.Read(head, func(int) int { return 0 }, dates.Options{Order: s.options.Order})
	if oneOf(s.Cell(row, 0), []string{"line"}) && len(head) > 0 || len(head) >= 2 && head[0] != head[1] && !slices.ContainsFunc(head, func(p string) bool { return number.Is(p) || !dates.Could(p) }) {
		return w, true
	}
	return w, err == nil && len(head) >= 2 && column.Regular && strictlyOrdered(column.Dates) && believable(column)
}

// seriesBelow reports whether the first row with values has a label, not a date.
func (s *sheet) seriesBelow(w wide) bool {
	for row := w.body; row < min(s.Rows(), w.body+tallestHeader); row++ {
		if s.hasValues(w, row) {
			top, first := s.Cell(w.top, 0), s.Cell(row, 0)
			isCode := number.Is(first) && top != "" && !oneOf(top, periodNames) && !dateHint.MatchString(top)
			return (isCode || !dates.Could(first)) && (s.label(w, row) != "" || w.body > w.top+1) || isCode && codeHeading.MatchString(top)
		}
	}
	return false
}

func (s *sheet) hasValues(w wide, row int) bool {
	for column := w.first; column < s.Width(row); column++ {
		// Dashes without a label are a rule or units, and no series.
		if cell := s.Cell(row, column); number.Is(cell) || cell != "" && s.isMissing(cell) && !isRule(s.label(w, row)) {
			return true
		}
	}
	return false
}

// label returns the words in front of a row's values.
func (s *sheet) label(w wide, row int) string {
	var words []string
	for column := range w.first {
		if cell := s.Cell(row, column); cell != "" && !number.Is(cell) {
			words = append(words, cell)
		}
	}
	return strings.Join(words, " ")
}

// ownLabels returns each cell in front of a row's values, and the parts of one
// such as Eurostat's "Q,IDX,AA".
func (s *sheet) ownLabels(w wide, row int) []string {
	var labels []string
	for column := range w.first {
		cell := s.Cell(row, column)
		if labels = append(labels, cell); strings.Contains(s.Cell(w.top, column), ",") {
			labels = append(labels, strings.Split(cell, ",")...)
		}
	}
	return slices.DeleteFunc(labels, func(label string) bool { return label == "" })
}

// filledWidth is a row's width without the empty cells at its end.
func (s *sheet) filledWidth(row int) int {
	width := s.Width(row)
	for width > 0 && s.Cell(row, width-1) == "" {
		width--
	}
	return width
}

func (s *sheet) turn(w wide) error {
	var rows, skipped []int
	for row := range s.Rows() {
		switch end := w.first + len(w.periods); {
		case row >= w.top && row < w.body:
		case row < w.top || !s.hasValues(w, row):
			skipped = append(skipped, row)
		case s.filledWidth(row) > end || s.Delimiter != 0 && s.Width(row) < end:
			return fmt.Errorf("line %d has %d values for %d periods; the file may be cut short, or a value may hold the delimiter without quotes",
				s.Line(row, 0), s.filledWidth(row)-w.first, len(w.periods))
		case s.Text(row) == s.Text(w.top):
		case s.label(w, row) == s.label(w, w.top) && dates.Could(s.Cell(row, w.first)):
			return fmt.Errorf("line %d starts a second table with other periods; keep one wide table in a sheet", s.Line(row, 0))
		default:
			rows = append(rows, row)
		}
	}
	if len(rows)*len(w.periods) > grid.MaxCells {
		return grid.ErrTooManyCells
	}
	turned := &grid.Grid{Delimiter: s.Delimiter, Epoch1904: s.Epoch1904, Notes: s.Notes, Warnings: s.Warnings}
	lines := []uint32{uint32(s.Line(w.top, 0))}
	turned.Add("date")
	for k, name := range s.wideNames(w, rows) {
		turned.Add(name)
		lines, s.labels = append(lines, uint32(s.Line(rows[k], 0))), append(s.labels, s.ownLabels(w, rows[k]))
	}
	turned.SetColumnLines(lines)
	err := turned.EndRow(0, nil)
	for k := 0; k < len(w.periods) && err == nil; k++ {
		turned.Add(w.periods[k])
		for _, row := range rows {
			turned.Add(s.Cell(row, w.first+k))
		}
		err = turned.EndRow(0, nil)
	}
	s.notes = append(s.notes, "The table is wide: each of its rows became a column.")
	if len(skipped) > 0 {
		s.notes = append(s.notes, s.skippedNote(skipped))
	}
	s.Grid, s.flat = turned, s.Grid
	return err
}

// wideNames returns the rows' labels. One that repeats, such as "Services", gets
// the table's own line number or else the file's.
func (s *sheet) wideNames(w wide, rows []int) []string {
	names, counts := make([]string, len(rows)), map[string]int{}
	for k, row := range rows {
		if names[k] = s.label(w, row); names[k] == "" && codeHeading.MatchString(s.Cell(w.top, 0)) {
			names[k] = s.Cell(row, 0)
		}
		counts[Fold(names[k])]++
	}
	for k, row := range rows {
		if counts[Fold(names[k])] > 1 || names[k] == "" {
			line := s.Cell(row, 0)
			if !number.Is(line) {
				line = fmt.Sprint(s.Line(row, 0))
			}
			names[k] = strings.TrimSpace(names[k] + " (line " + line + ")")
		}
	}
	return names
}
