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
// files -99.99 is missing only if no other value comes near it.
func (b *Block) removeSentinels(t *Table, h header) {
	french := b.key.dated() && h.main >= 0 && b.Cell(h.main, b.key.column) == "" && !strings.ContainsAny(b.Cell(b.rows[0], b.key.column), "-/")
	for row := range min(b.Rows(), tallestHeader) {
		if b.kinds[row] != dataRow && (strings.Contains(b.Text(row), "CRSP") || strings.Contains(b.Text(row), "-99.99")) {
			french = true
		}
	}
	var removed []string
	for _, column := range t.Columns {
		returns := french || standsApart(column.Values, missingReturn)
		for i, v := range column.Values {
			if returns && v == missingReturn || french && v == missingLevel {
				column.Values[i], removed = math.NaN(), slices.Compact(append(removed, column.Name))
			}
		}
	}
	if len(removed) > 0 {
		t.note("Took the codes -99.99 and -999 as missing in %s.", QuoteAll(removed, listed))
	}
	t.warnOfCodes()
}

// usualCodes are those for a missing value at CRSP, in surveys and elsewhere.
var usualCodes = []float64{
	-9, -44, -55, -66, -77, -88, -99, -99.9, missingReturn, -777, -888, missingLevel, -999.9, -999.99, -7777, -8888, -9999, -9999.9, -9999.99, -99999, -999999, -9999999,
	999, 999.9, 999.99, 9999, 99999, 999999, 9999999,
}

// standsApart reports whether the values hold a code, and nothing near it but other codes.
func standsApart(values []float64, code float64) bool {
	// Small negative numbers and large positive ones are common, and need more room.
	nearest := code / 2
	if code > 0 {
		nearest = code / 5
	} else if code > -10 {
		nearest = 0
	}
	return slices.Contains(values, code) && !slices.ContainsFunc(values, func(v float64) bool {
		return (v-nearest)*code > 0 && !slices.Contains(usualCodes, v)
	})
}

// warnOfCodes points out likely codes. They are kept, since a flow can well be -999.
func (t *Table) warnOfCodes() {
	for _, code := range usualCodes {
		var names []string
		for _, column := range t.Columns {
			if standsApart(column.Values, code) && !codeHeading.MatchString(column.Name) {
				names = append(names, column.Name)
			}
		}
		if text := grid.NumberText(code, 64); len(names) > 0 {
			t.warn("%s stands far from the other values of %s and was kept. If it means missing, list it in the option Missing (-missing %s).", text, QuoteAll(names, listed), text)
		}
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
