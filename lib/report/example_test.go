package report_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

func twoRows() report.Table {
	table := report.Table{Title: "Preferences", Columns: []string{"parameter", "value"}}
	table.Add(report.Text("γ"), report.Estimate(-2.51234, 1.2))
	table.Add(report.Text("quarters"), report.Int(276))
	return table
}

func ExampleTable() {
	table := report.Table{Title: "Preferences", Columns: []string{"parameter", "value"}}
	table.Add(report.Text("γ"), report.Estimate(12.51234, 1.2))
	table.Add(report.Text("β"), report.Estimate(0.99612, 0.00321))
	table.Add(report.Text("quarters"), report.Int(276))
	table.Notes = []string{"Standard errors in parentheses."}
	fmt.Print(table)
	// Output:
	// Preferences
	// ────────────────────────────
	// parameter              value
	// ────────────────────────────
	// γ           12.51   (1.20)
	// β            0.9961 (0.0032)
	// quarters   276
	// ────────────────────────────
	// Standard errors in parentheses.
}

func ExampleTable_LaTeX() {
	fmt.Print(twoRows().LaTeX())
	// Output:
	// \begin{table}[htbp]
	// \centering
	// \caption{Preferences}
	// \smallskip
	// \begin{tabular}{lr}
	// \toprule
	// parameter & value \\
	// \midrule
	// $\gamma$ & $-2.512\phantom{)}$ \\
	//  & $(1.200)$ \\[2pt]
	// quarters & $276\phantom{.000)}$ \\
	// \bottomrule
	// \end{tabular}
	// \end{table}
}

func ExampleTable_CSV() {
	fmt.Print(twoRows().CSV())
	// Output:
	// parameter,value,value std err
	// γ,-2.51234,1.2
	// quarters,276,
}

func ExampleSideBySide() {
	other := report.Table{Title: "Epstein-Zin"}
	other.Add(report.Text("γ"), report.Estimate(8.1, 2.5))
	other.Add(report.Text("ψ"), report.Estimate(1.5, 0.4))
	other.Add(report.Text("quarters"), report.Int(275))
	fmt.Print(report.SideBySide("Two fits", twoRows().WithTitle("CRRA"), other))
	// Output:
	// Two fits
	// ───────────────────────────────────────────
	// parameter             CRRA      Epstein-Zin
	// ───────────────────────────────────────────
	// γ           -2.512 (1.200)    8.100 (2.500)
	// ψ                             1.500 (0.400)
	// quarters   276              275
	// ───────────────────────────────────────────
}

func ExampleFromColumns() {
	table, err := report.FromColumns("Prices",
		report.Column{Name: "state", Labels: []string{"slump", "boom"}},
		report.Column{Name: "ratio", Values: []float64{21.0712, 19.5}, StdErr: []float64{0.61, 0.48}},
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(table.Markdown())
	// Output:
	// **Prices**
	//
	// | state |        ratio |
	// | :---- | -----------: |
	// | slump | 21.07 (0.61) |
	// | boom  | 19.50 (0.48) |
}
