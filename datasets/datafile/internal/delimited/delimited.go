package delimited

import (
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// sampleBytes is how much of a text is looked at to find how it is written.
const sampleBytes = 64 << 10

// Read returns the cells of a text file.
func Read(content grid.Content, budget *grid.Budget) (*grid.Grid, error) {
	data, err := content.Head(sampleBytes)
	if err == nil {
		err = refuseForeign(data)
	}
	if err == nil {
		err = refuseTooManyCells(content, data)
	}
	if err == nil && content.Size > sampleBytes {
		data, err = content.Bytes()
	}
	if err != nil {
		return nil, err
	}
	text, note, err := decode(data)
	if err != nil {
		return nil, err
	}
	text, delimiter := chooseDelimiter(text)
	if text = headRowNames(text, delimiter); delimiter == ' ' {
		text = alignHeaders(text)
	} else {
		text = dropCommentField(text, delimiter)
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
// It returns the text without Excel's declaration of the delimiter, if it has one.
func chooseDelimiter(whole string) (string, byte) {
	if rest, ok := strings.CutPrefix(whole, "sep="); ok && len(rest) > 1 && strings.ContainsAny(rest[1:2], "\r\n") && !strings.ContainsAny(rest[:1], "\r\n\"") {
		return rest[1:], rest[0]
	}
	text := whole[:min(len(whole), sampleBytes)]
	best, bestScore, splits := byte(','), 0, false
	for i, delimiter := range []byte(",\t;| ") {
		if delimiter == ' ' && splits { // dates and numbers may hold blanks
			break
		}
		if i > 0 && strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		g, _ := split(text, delimiter, nil) // the sample may end inside quotes
		if score, rowsSplit := judge(g); i == 0 || score > bestScore {
			best, bestScore, splits = delimiter, score, 2*rowsSplit > g.Rows()
		}
	}
	return whole, best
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
