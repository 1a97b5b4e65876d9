package report_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

var nan, inf = math.NaN(), math.Inf(1)

func TestRounding(t *testing.T) {
	for _, c := range []struct {
		cell report.Cell
		want string
	}{
		{report.Number(20.1385), "20.14"},
		{report.Number(0.96), "0.96"},
		{report.Number(0.96001), "0.9600"},
		{report.Number(0.1 + 0.2), "0.3"},
		{report.Number(9.99996), "10.00"},
		{report.Number(1200), "1200"},
		{report.Number(-123456.7), "-123457"},
		{report.Number(0.00012345678), "0.0001235"},
		{report.Number(1.23456e-7), "1.235e-07"},
		{report.Number(1e300).Round(2), "1e+300"},
		{report.Number(-0.001).Round(2), "0.00"},
		{report.Number(1.5).Round(-3), "2"},
		{report.Number(nan), "n/a"},
		{report.Number(-inf), "-∞"},
		{report.Int(2_000_000_000), "2000000000"},
		{report.Estimate(20.1385, 0.3564), "20.14 (0.36)"},
		{report.Estimate(20.1385, 0.3564).Round(4), "20.1385 (0.3564)"},
		{report.Estimate(0.99612, 0.000321), "0.99612 (0.00032)"},
		{report.Estimate(-0.00003, 0.5), "0.0000 (0.5000)"},
		{report.Estimate(20.1385, 1.23e-12), "20.14 (1.2e-12)"},
		{report.Estimate(1.5, inf), "1.5 (∞)"},
		{report.Estimate(1.5, nan), "1.5 (n/a)"},
		{report.Estimate(nan, 1), "n/a"},
		{report.Text("two\nlines\x1b"), "two lines"},
	} {
		if got := c.cell.String(); got != c.want {
			t.Errorf("%#v shows as %q, want %q", c.cell, got, c.want)
		}
	}
}

func TestNumbersShowFourDigitsInLittleRoom(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		v := rapid.Float64Range(-1e308, 1e308).Draw(t, "value")
		text := report.Number(v).String()
		shown, err := strconv.ParseFloat(text, 64)
		if err != nil || math.Abs(shown-v) > 5.001e-4*math.Abs(v) || len(text) > 11 {
			t.Fatalf("%v shows as %q", v, text)
		}
	})
}

func TestTextWrapsAndCountsWideLetters(t *testing.T) {
	table := report.Table{Notes: []string{strings.Repeat("note ", 50)}}
	table.Add(report.Text("f̂"), report.Int(1))
	table.Add(report.Text("中"), report.Int(2))
	if text := table.String(); !strings.Contains(text, "f̂   1\n中  2\n") {
		t.Errorf("misaligned:\n%s", text)
	}
	table.Add(report.Text(strings.Repeat("word ", 50)))
	text := table.String()
	for line := range strings.Lines(text) {
		if len([]rune(line)) > 81 {
			t.Errorf("long line %q", line)
		}
	}
	if strings.Count(text, "word") != 50 || strings.Count(text, "note") != 50 {
		t.Errorf("words are lost:\n%s", text)
	}
}

func TestNumbersAmongLongWordsStayNearTheirLabels(t *testing.T) {
	var table report.Table
	table.Add(report.Text("a"), report.Text("quadratic, on 50 intervals"))
	table.Add(report.Text("b"), report.Int(275))
	table.Add(report.Text("c"), report.Estimate(-6.027, 0.5))
	for text, want := range map[string]string{
		table.String(): "b  275\nc   -6.027 (0.500)\n",
		table.LaTeX():  `c & $\phantom{(00}{-}6.027$`,
		table.HTML():   `text-align:left;white-space:nowrap;padding:3px 1.2ch 3px 2.6ch">-6.027 (0.500)`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestTablesAndFiguresSurviveEncoding(t *testing.T) {
	odd := []float64{nan, inf, -inf, 0.1, 1e-300, -1e21}
	axis := report.Axis{Label: "γ", Log: true, Dates: true, Min: -inf, Max: nan}
	value := struct {
		Table  report.Table
		Figure report.Figure
	}{
		report.Table{Title: "t", Columns: []string{"a"}, Notes: []string{"n"}, Warnings: []string{"w"},
			Rows: [][]report.Cell{{report.Estimate(nan, inf).Round(2), report.Number(-inf), report.Text("NaN"), {}}}},
		report.Panels("all", report.Figure{
			X: axis, Y: axis, Width: 300,
			Lines:      []report.Line{{Name: "l", X: odd, Y: odd[1:], Style: report.Faint}, {}},
			Bands:      []report.Band{{Name: "b", X: odd, Lower: odd[1:], Upper: odd[2:]}},
			Histograms: []report.Histogram{{Name: "h", Values: odd, Bins: 3, Smooth: true}},
			Rules:      []report.Rule{{Name: "r", At: inf, Vertical: true}},
			HeatMap:    &report.HeatMap{Label: "z", X: odd, Y: odd[1:], Z: [][]float64{odd, odd[2:]}},
		}),
	}
	for via, got := range testkit.RoundTrips(t, value) {
		if diff := cmp.Diff(value, got, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: %s", via, diff)
		}
	}
}

func TestSaveFollowsTheExtension(t *testing.T) {
	table := report.Table{Title: "γ", Columns: []string{"a"}, Rows: [][]report.Cell{{report.Estimate(1, 2)}}}
	dir := t.TempDir()
	for name, want := range map[string]string{
		"t.txt": table.String(), "t.html": table.HTML(), "t.tex": table.LaTeX(), "t.md": table.Markdown(), "t.CSV": table.CSV(),
	} {
		testkit.NoError(t, table.Save(filepath.Join(dir, name)))
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !strings.HasSuffix(string(got), want) {
			t.Errorf("%s holds %q (%v)", name, got, err)
		}
	}
	testkit.Fails(t, table.Save(filepath.Join(dir, "t.docx")), fault.ErrBadInput, ".tex")
	if err := table.Save(filepath.Join(dir, "absent", "t.csv")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("saving to an absent folder gives %v", err)
	}
}

func TestFromColumnsRefusesMismatches(t *testing.T) {
	one, two := []float64{1}, []float64{1, 2}
	for want, columns := range map[string][]report.Column{
		`column "b" has 1 rows but column "a" has 2`: {{Name: "a", Values: two}, {Name: "b", Values: one}},
		"its StdErr has 1":                           {{Values: two, StdErr: one}},
		"both Labels and Values":                     {{Values: one, Labels: []string{"x"}}},
	} {
		_, err := report.FromColumns("", columns...)
		testkit.Fails(t, err, fault.ErrBadInput, want)
	}
}

func TestSideBySideMatchesRows(t *testing.T) {
	numbered := func(first int, labels ...string) (table report.Table) {
		for i, label := range labels {
			table.Add(report.Text(label), report.Int(first+i))
		}
		return table
	}
	wide := report.Table{Title: "w", Columns: []string{"x", "lo", "hi"}}
	wide.Add(report.Number(1.00001), report.Int(1), report.Int(2))
	for _, c := range []struct {
		tables []report.Table
		want   string
	}{
		{[]report.Table{numbered(1, "a", "n"), numbered(3, "n", "a")}, ",(1),(2) a,1,4 n,2,3"},
		{[]report.Table{numbered(1, "a", "n"), numbered(3, "z", "a", "b", "n")}, ",(1),(2) z,,3 a,1,4 b,,5 n,2,6"},
		{[]report.Table{numbered(1, "a", "a"), numbered(3, "a", "a", "a")}, ",(1),(2) a,1,3 a,2,4 a,,5"},
		{[]report.Table{numbered(1, "a"), numbered(2, "b"), numbered(3, "c")}, ",(1),(2),(3) a,1,, b,,2, c,,,3"},
		{[]report.Table{wide, {Rows: [][]report.Cell{{report.Number(1.00002), report.Int(3)}}}}, "x,w: lo,w: hi,(2) 1.00001,1,2, 1.00002,,,3"},
	} {
		if got := strings.ReplaceAll(strings.TrimSpace(report.SideBySide("", c.tables...).CSV()), "\n", " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestSideBySideKeepsEveryRemark(t *testing.T) {
	joined := report.SideBySide("", report.Table{Title: "A", Notes: []string{"both"}},
		report.Table{Title: "B", Notes: []string{"both", "own"}, Warnings: []string{"weak"}})
	if got := fmt.Sprint(joined.Notes, joined.Warnings); got != "[both B: own] [B: weak]" {
		t.Errorf("got %s", got)
	}
}
