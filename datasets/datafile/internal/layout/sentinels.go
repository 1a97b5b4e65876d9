package layout

import (
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// The numbers that Kenneth French's files use for a missing value.
const (
	missingReturn = -99.99
	missingLevel  = -999
)

// removeSentinels makes French's codes missing. His files are known by a date
// column without a name or by a preamble that mentions CRSP or the code. In other
// files -99.99 is missing only if no other value comes near it, and -999, which a
// flow can well be, is kept with a warning.
func (b *Block) removeSentinels(t *Table, h header) {
	french := b.key.dated() && h.main >= 0 && b.Cell(h.main, b.key.column) == "" && !strings.ContainsAny(b.Cell(b.rows[0], b.key.column), "-/")
	for row := range min(b.Rows(), tallestHeader) {
		if b.kinds[row] != dataRow && (strings.Contains(b.Text(row), "CRSP") || strings.Contains(b.Text(row), "-99.99")) {
			french = true
		}
	}
	var removed, doubted []string
	for _, column := range t.Columns {
		stands := func(code float64) bool {
			return slices.Contains(column.Values, code) && (french || !slices.ContainsFunc(column.Values, func(v float64) bool {
				return v < code/2 && v != missingReturn && v != missingLevel
			}))
		}
		returns, levels := stands(missingReturn), stands(missingLevel)
		for i, v := range column.Values {
			if returns && v == missingReturn || levels && french && v == missingLevel {
				column.Values[i] = math.NaN()
			}
		}
		if returns || levels && french {
			removed = append(removed, column.Name)
		}
		if levels && !french {
			doubted = append(doubted, column.Name)
		}
	}
	if len(removed) > 0 {
		t.note("Took the codes -99.99 and -999 as missing in %s.", QuoteAll(removed, listed))
	}
	if len(doubted) > 0 {
		t.warn("-999 stands far from the other values of %s and was kept. If it means missing, list it in the option Missing (-missing).", QuoteAll(doubted, listed))
	}
}

// warnOfZeros points out columns that are positive but for zeros at an end, which
// some sites write for missing. They stay zeros, since a rate can be zero.
func (t *Table) warnOfZeros() {
	var names []string
	for _, column := range t.Columns {
		values := slices.DeleteFunc(slices.Clone(column.Values), math.IsNaN)
		first := slices.IndexFunc(values, func(v float64) bool { return v != 0 })
		if first < 0 {
			continue
		}
		end := len(values)
		for values[end-1] == 0 {
			end--
		}
		if inner := values[first:end]; len(inner) < len(values) && slices.Min(inner) > 0 && slices.Min(inner) < slices.Max(inner) {
			names = append(names, grid.Quote(column.Name))
		}
	}
	if len(names) > 0 {
		t.warn(zerosWarning+" %s may stand for missing values. They were kept; if they do, list them as written in the option Missing (-missing).",
			strings.Join(names[:min(len(names), 2*listed)], ", "))
	}
}

const zerosWarning = "Zeros at the start or end of"

// IsZerosWarning tells the warning about zeros, for callers that go on to remove them.
func IsZerosWarning(warning string) bool { return strings.HasPrefix(warning, zerosWarning) }
