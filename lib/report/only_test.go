package report_test

import (
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

func TestOnlyKeepsWarningsAndNamesAMissingRow(t *testing.T) {
	table := report.Table{Columns: []string{"", "value"}, Warnings: []string{"A doubt."}}
	for i, label := range []string{"a", "b", "c"} {
		table.Add(report.Text(label), report.Int(i))
	}
	kept := table.Only("c", "a", "d")
	if len(kept.Rows) != 2 || kept.Rows[0][1].Value != 2 || kept.Rows[1][1].Value != 0 {
		t.Errorf("got\n%v", kept)
	}
	if len(kept.Warnings) != 2 || kept.Warnings[0] != "A doubt." || !strings.Contains(kept.Warnings[1], `no row "d"`) {
		t.Errorf("got %q", kept.Warnings)
	}
}
