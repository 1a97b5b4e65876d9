package report

import (
	"fmt"
	"strings"
)

// String is the table as plain text.
func (t Table) String() string {
	lines := []string{t.Title, strings.Join(t.Columns, "\t")}
	for _, row := range t.Rows {
		var cells []string
		for _, cell := range row {
			switch cell.Kind {
			case TextCell:
				cells = append(cells, cell.Text)
			case NumberCell:
				cells = append(cells, fmt.Sprintf("%.4g", cell.Value))
			case EstimateCell:
				cells = append(cells, fmt.Sprintf("%.4g (%.4g)", cell.Value, cell.StdErr))
			}
		}
		lines = append(lines, strings.Join(cells, "\t"))
	}
	return strings.Join(append(append(lines, t.Notes...), t.Warnings...), "\n") + "\n"
}
