package report

// Table is a titled grid of cells. Each row has one cell for each column.
type Table struct {
	Title    string
	Columns  []string
	Rows     [][]Cell
	Notes    []string // how to read the table
	Warnings []string // doubts about the result
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// CellKind says what a [Cell] holds.
type CellKind int

// The kinds of cell. The zero Cell is empty text.
const (
	TextCell CellKind = iota
	NumberCell
	EstimateCell
)

// Cell is one entry of a table. Numbers keep their full precision and are
// rounded only for display.
type Cell struct {
	Kind   CellKind
	Text   string
	Value  float64
	StdErr float64
	// Fixed shows Decimals digits after the point. Otherwise a number shows
	// about four significant digits.
	Fixed    bool
	Decimals int
}

// Text is a cell of words, which stay words in every format.
func Text(text string) Cell { return Cell{Text: text} }

// Number is a cell holding one value. NaN shows as missing.
func Number(value float64) Cell { return Cell{Kind: NumberCell, Value: value} }

// Int is a cell holding a count.
func Int(n int) Cell { return Number(float64(n)).Round(0) }

// Estimate is a cell holding a value and its standard error.
func Estimate(value, stdErr float64) Cell {
	return Cell{Kind: EstimateCell, Value: value, StdErr: stdErr}
}

// Round returns the cell shown with the given number of decimals.
func (c Cell) Round(decimals int) Cell {
	c.Fixed, c.Decimals = true, decimals
	return c
}
