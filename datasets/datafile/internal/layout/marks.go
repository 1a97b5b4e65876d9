package layout

import (
	"fmt"
	"math"
	"strconv"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

var markNames = map[number.Marks]string{number.Point: "point", number.Comma: "comma"}

type position struct{ row, column int }

// markEvidence is what a table's numbers say of its decimal mark.
type markEvidence struct {
	points, commas int // numbers that can be read with one mark only
	ambiguous      int // such as 1,234
	padded         int // those of them that end in 0, as fixed decimals often do
	example        position
}

// see counts a number. A worksheet's true number says nothing of how its text
// is written.
func (e *markEvidence) see(r number.Reading, at position, trueNumber bool) {
	switch {
	case trueNumber:
	case r.Marks == number.Point:
		e.points++
	case r.Marks == number.Comma:
		e.commas++
	case r.Ambiguous():
		e.add(markEvidence{ambiguous: 1, example: at})
		if whole := max(math.Abs(r.Value(number.Point)), math.Abs(r.Value(number.Comma))); math.Mod(whole, 10) == 0 {
			e.padded++
		}
	}
}

func (e *markEvidence) add(other markEvidence) {
	if e.ambiguous == 0 {
		e.example = other.example
	}
	e.points, e.commas = e.points+other.points, e.commas+other.commas
	e.ambiguous, e.padded = e.ambiguous+other.ambiguous, e.padded+other.padded
}

func isPlain(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}

// chooseMark settles the decimal mark from the whole table. If every number with
// a separator looks like 1,234, the delimiter, the dates and trailing zeros are
// all that is left to go by, and where they disagree the table is refused.
func (b *Block) chooseMark(t *Table, e markEvidence, dottedDates bool) (number.Marks, error) {
	switch {
	case b.options.Decimal != 0:
		return b.options.Decimal, nil
	case e.commas > e.points:
		t.note("Numbers have a decimal comma.")
		return number.Comma, nil
	case e.points > 0 || e.ambiguous == 0:
		return number.Point, nil
	}
	cell := b.Cell(e.example.row, e.example.column)
	r := number.Read(cell)
	hasComma := r.Value(number.Point) != 0 && r.Value(number.Comma)/r.Value(number.Point) < 1
	where := fmt.Sprintf("%s on line %d", grid.Quote(cell), b.Line(e.example.row, e.example.column))
	continental, looksPadded := b.Delimiter == ';' || dottedDates, 2*e.padded > e.ambiguous
	mark := number.Point
	switch {
	case !hasComma && !continental:
		return number.Point, nil
	case hasComma && (continental && b.Delimiter != ',' || looksPadded && b.Delimiter == '\t'):
		mark = number.Comma
	case hasComma && !continental && !looksPadded && b.Delimiter == ',': // thousands
	case !hasComma && (looksPadded || b.Delimiter == ','): // decimals
	default:
		return 0, fmt.Errorf("%s is ambiguous, and no other number settles it: it is %v with a decimal point but %v with a decimal comma; set the option Decimal (-decimal point or comma)",
			where, r.Value(number.Point), r.Value(number.Comma))
	}
	t.warn("No number settles the decimal mark, so a %s was assumed: %s was read as %v. If that is wrong, set the option Decimal (-decimal).", markNames[mark], where, r.Value(mark))
	return mark, nil
}
