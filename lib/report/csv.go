package report

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// CSV is the header and the rows for a program to read, without title or
// notes. Numbers have their full precision, NaN is empty, and a column
// of estimates is followed by a column of their standard errors. Text that a
// spreadsheet would run as a formula gets a leading apostrophe.
//
// CSV has no place for warnings, so they go to the standard logger's output.
// [Table.Save] writes them to a file beside the table.
func (t Table) CSV() string {
	check.Announce(t.Warnings...)
	records := make([][]string, 1+len(t.Rows))
	for k := range t.columnCount() {
		name := at(t.Columns, k)
		stdErrs := slices.ContainsFunc(t.Rows, func(row []Cell) bool { return at(row, k).Kind == EstimateCell })
		records[0] = append(records[0], csvText(name))
		if stdErrs {
			records[0] = append(records[0], csvText(strings.TrimSpace(name+" std err")))
		}
		for i, row := range t.Rows {
			value, stdErr := at(row, k).exact()
			records[i+1] = append(records[i+1], value)
			if stdErrs {
				records[i+1] = append(records[i+1], stdErr)
			}
		}
	}
	var out strings.Builder
	writer := csv.NewWriter(&out)
	for _, record := range records {
		if len(record) == 1 && record[0] == "" {
			out.WriteString(`""`) // readers skip an empty line
		}
		if len(record) > 0 {
			_ = writer.Write(record) // a strings.Builder cannot fail
			writer.Flush()
		}
	}
	return out.String()
}

func (c Cell) exact() (value, stdErr string) {
	switch c.Kind {
	case NumberCell:
		return csvNumber(c.Value), ""
	case EstimateCell:
		return csvNumber(c.Value), csvNumber(c.StdErr)
	}
	return csvText(c.Text), ""
}

// csvNumber is the shortest text that reads back as v.
func csvNumber(v float64) string {
	switch {
	case math.IsNaN(v):
		return ""
	case v == 0:
		return "0"
	case isOrdinary(v):
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+")
}

func csvText(text string) string {
	start := strings.TrimSpace(text)
	if len(start) < 2 || !strings.ContainsAny(start[:1], "=+-@") {
		return text
	}
	if _, err := strconv.ParseFloat(start, 64); err == nil {
		return text
	}
	return "'" + text
}
