package delimited

import (
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// Read returns the cells of a text file.
func Read(data []byte, budget *grid.Budget) (*grid.Grid, error) {
	text, note, err := decode(data)
	if err != nil {
		return nil, err
	}
	var delimiter byte
	if rest, ok := strings.CutPrefix(text, "sep="); ok && len(rest) > 1 && strings.ContainsAny(rest[1:2], "\r\n") && !strings.ContainsAny(rest[:1], "\r\n\"") {
		text, delimiter = rest[1:], rest[0] // Excel's declaration of the delimiter
	} else {
		delimiter = chooseDelimiter(text)
	}
	if delimiter != ' ' && strings.Count(text, string(rune(delimiter))) > grid.MaxCells && !strings.Contains(text, `"`) {
		return nil, grid.ErrTooManyCells
	}
	g, err := split(text, delimiter, budget)
	if err != nil {
		return nil, err
	}
	if note != "" {
		g.Notes = append(g.Notes, note)
	}
	if name := delimiterNames[delimiter]; name != "" {
		g.Notes = append(g.Notes, "Columns are separated by "+name+".")
	}
	return g, nil
}

var delimiterNames = map[byte]string{';': "semicolons", '\t': "tabs", '|': "bars", ' ': "blanks"}

// chooseDelimiter takes the delimiter that leaves the most whole numbers and
// dates at the start of the file. Counting delimiters would not do: a file with
// semicolons and decimal commas has more commas.
func chooseDelimiter(text string) byte {
	const sampleBytes = 64 << 10
	if len(text) > sampleBytes {
		text = text[:sampleBytes]
	}
	best, bestScore, splits := byte(','), 0, false
	for i, delimiter := range []byte(",\t;| ") {
		if delimiter == ' ' && splits { // dates and numbers may hold blanks
			break
		}
		if i > 0 && strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		g, _ := split(text, delimiter, &grid.Budget{}) // the sample may end inside quotes
		if score, rowsSplit := judge(g); i == 0 || score > bestScore {
			best, bestScore, splits = delimiter, score, 2*rowsSplit > g.Rows()
		}
	}
	return best
}

// judge counts the cells that are values, less those in which a value is stuck
// to other text, and the rows that have a value among several cells.
func judge(g *grid.Grid) (score, rowsSplit int) {
	for row := range g.Rows() {
		values := 0
		for column := range g.Width(row) {
			switch cell := g.Cell(row, column); {
			case number.Is(cell) || dates.IsText(cell):
				values++
			case strings.ContainsAny(cell, "0123456789"):
				score--
			}
		}
		if score += values; values > 0 && g.Width(row) > 1 {
			rowsSplit++
		}
	}
	return score, rowsSplit
}
