// Package grid holds a sheet's cells as text, whatever format they came from,
// and the limits on how much may be read.
package grid

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// The limits on one file, with everything unpacked from it.
const (
	MaxBytes = 256 << 20
	MaxCells = 20_000_000
)

// The errors for a file past the limits.
var (
	ErrTooLarge     = fmt.Errorf("it is larger than the limit of %d MB unpacked; keep only the rows and columns you need", MaxBytes>>20)
	ErrTooManyCells = fmt.Errorf("it has more than the limit of %d million cells; keep only the rows and columns you need", MaxCells/1_000_000)
)

// Budget counts what the sheets of one file have used of the limits.
type Budget struct {
	Bytes, Cells int

	onTrial, outgrown bool // see Bound
}

// Spend adds to the counts, and returns an error once one is past its limit.
func (b *Budget) Spend(bytes, cells int) error {
	b.Bytes, b.Cells = b.Bytes+bytes, b.Cells+cells
	switch {
	case b.Bytes > MaxBytes:
		return ErrTooLarge
	case b.Cells > MaxCells:
		return ErrTooManyCells
	}
	return nil
}

// Bound loads a grid whose size is known only once it is read. One that grows
// large is first only counted, so that refusing it takes little memory.
func (b *Budget) Bound(load func(*Budget) (*Grid, error)) (*Grid, error) {
	trial := Budget{Bytes: b.Bytes, Cells: b.Cells, onTrial: true}
	g, err := load(&trial)
	if err == nil && trial.outgrown {
		return load(b)
	}
	b.Bytes, b.Cells = trial.Bytes, trial.Cells
	return g, err
}

// Sheet is a worksheet or a text file, which is parsed only when needed.
type Sheet struct {
	Name   string
	Format string
	Hidden bool
	Load   func(*Budget) (*Grid, error)
}

// Grid is rows of trimmed cells. Rows without content are left out, and each of
// the others keeps its line number. All text is in one buffer, so that a cell
// costs four bytes beyond its characters.
type Grid struct {
	// Delimiter is that of a text file, with ' ' for any run of blanks. It is 0
	// for a worksheet, whose numbers and dates are in Go's and ISO's notation.
	Delimiter byte
	Epoch1904 bool // serial dates count from 1904
	// Variables describe the columns, if the format does. The first row then
	// names them, and all others are data.
	Variables []Variable
	Notes     []string
	Warnings  []string

	text        strings.Builder
	cellEnds    []uint32
	rowEnds     []uint32
	lines       []uint32
	columnLines []uint32 // of a transposed grid
}

// Variable is what a Stata file says of a column.
type Variable struct {
	Label          string
	ValueLabels    map[string]string // by the text of the value
	IsText, IsYear bool
}

// Variable returns what is known of a column, which is nothing in most formats.
func (g *Grid) Variable(column int) Variable {
	if column >= len(g.Variables) {
		return Variable{}
	}
	return g.Variables[column]
}

// Add appends a cell to the row being built.
func (g *Grid) Add(cell string) {
	if n := len(cell); n > 0 && (!isGraphicASCII(cell[0]) || !isGraphicASCII(cell[n-1])) {
		cell = strings.TrimFunc(cell, isBlank)
	}
	g.text.WriteString(cell)
	g.cellEnds = append(g.cellEnds, uint32(g.text.Len()))
}

func isGraphicASCII(c byte) bool { return c > ' ' && c <= '~' }

// isBlank includes the invisible marks that come with text pasted from the web.
func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == '\x1a' }

// EndRow finishes the row being built, which is on the given line, from 1. A copy
// of cells that are paid for needs no budget.
func (g *Grid) EndRow(line int, budget *Budget) error {
	first := start(g.rowEnds, len(g.rowEnds))
	bytes, cells := g.text.Len()-start(g.cellEnds, first), len(g.cellEnds)-first
	if bytes == 0 {
		g.cellEnds = g.cellEnds[:first]
	} else {
		g.rowEnds, g.lines = append(g.rowEnds, uint32(len(g.cellEnds))), append(g.lines, uint32(line))
	}
	const largestOnTrial = 48 << 20
	if budget == nil {
		return nil
	}
	if budget.outgrown || budget.onTrial && g.text.Len()+4*len(g.cellEnds) > largestOnTrial {
		g.text.Reset()
		g.cellEnds, g.rowEnds, g.lines, budget.outgrown = g.cellEnds[:0], nil, nil, true
	}
	return budget.Spend(bytes, cells)
}

// Edited returns a copy with each row as edit returns it, and without those for
// which it returns nil.
func (g *Grid) Edited(edit func(row int, cells []string) []string) *Grid {
	edited := &Grid{Delimiter: g.Delimiter, Epoch1904: g.Epoch1904, Variables: g.Variables, Notes: g.Notes, Warnings: g.Warnings}
	var cells []string
	for row := range g.Rows() {
		cells = cells[:0]
		for column := range g.Width(row) {
			cells = append(cells, g.Cell(row, column))
		}
		for _, cell := range edit(row, cells) {
			edited.Add(cell)
		}
		_ = edited.EndRow(g.Line(row, 0), nil) // only a budget can fail
	}
	return edited
}

// WarnOfUnsaved says so if a worksheet has formulas that were never calculated.
func (g *Grid) WarnOfUnsaved(formulas int) {
	if formulas > 0 {
		g.Warnings = append(g.Warnings, fmt.Sprintf("The sheet has %d formulas without a saved result, which count as missing. "+
			"Open it in a spreadsheet, recalculate it (in LibreOffice, Ctrl+Shift+F9) and save it.", formulas))
	}
}

func start(ends []uint32, i int) int {
	if i == 0 {
		return 0
	}
	return int(ends[i-1])
}

// Rows returns the number of rows with content.
func (g *Grid) Rows() int { return len(g.rowEnds) }

// Width returns the number of cells in a row, empty ones included.
func (g *Grid) Width(row int) int { return int(g.rowEnds[row]) - start(g.rowEnds, row) }

// Cell returns a cell's text, which is empty past the end of the row.
func (g *Grid) Cell(row, column int) string {
	i := start(g.rowEnds, row) + column
	if column < 0 || i >= int(g.rowEnds[row]) {
		return ""
	}
	return g.text.String()[start(g.cellEnds, i):g.cellEnds[i]]
}

// Line returns the line of the file on which a cell stands.
func (g *Grid) Line(row, column int) int {
	if g.columnLines != nil {
		return int(g.columnLines[min(column, len(g.columnLines)-1)])
	}
	return int(g.lines[row])
}

// SetColumnLines says that the grid's columns were the file's lines.
func (g *Grid) SetColumnLines(lines []uint32) { g.columnLines = lines }

// Text returns a row's cells that are not empty, with a space between them.
func (g *Grid) Text(row int) string {
	var cells []string
	for column := range g.Width(row) {
		if cell := g.Cell(row, column); cell != "" {
			cells = append(cells, cell)
		}
	}
	return strings.Join(cells, " ")
}

// NumberText returns the shortest text that keeps every bit of a float of 32 or 64.
func NumberText(v float64, bits int) string {
	if text := strconv.FormatFloat(v, 'g', -1, bits); !strings.Contains(text, "e+0") {
		return text
	}
	if v == math.Trunc(v) { // so that 20000131 can be a date, or an identifier
		bits = 64
	}
	return strconv.FormatFloat(v, 'f', -1, bits)
}

// TimeText returns a time in ISO's notation, or its date alone at midnight.
func TimeText(t time.Time) string { return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00") }

// PeriodText writes a period in a form that has one meaning, as 1990-03 has not.
func PeriodText(p series.Period) string {
	if p.Frequency() == series.Monthly {
		return strings.Replace(p.String(), "-", "M", 1)
	}
	return p.String()
}

// Quote returns a file's text, cut short and made safe for a message.
func Quote(text string) string {
	const most = 60
	count := 0
	for i := range text {
		if count++; count > most {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}
