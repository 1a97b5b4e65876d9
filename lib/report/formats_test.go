package report_test

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

var (
	awkwardNames = []string{"S&P 500", "a_b", "<b>", "=1+1", "[1] 100% #2", `\end{table}`, "$5 | $6", "*x* `y`", `"a, b"`, "~^{"}
	anyWords     = rapid.OneOf(rapid.SampledFrom(awkwardNames), rapid.StringMatching(`[!-~]([ -~γ≥²]{0,10}[!-~])?`))
	anyValue     = rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{nan, inf, -inf, 0, -1.5}))
	anyCell      = rapid.Custom(func(t *rapid.T) report.Cell {
		return report.Cell{
			Kind: report.CellKind(rapid.IntRange(-1, 3).Draw(t, "kind")), Text: rapid.String().Draw(t, "text"),
			Value: anyValue.Draw(t, "value"), StdErr: anyValue.Draw(t, "stdErr"),
			Fixed: rapid.Bool().Draw(t, "fixed"), Decimals: rapid.Int().Draw(t, "decimals"),
		}
	})
	anyTable = rapid.Custom(func(t *rapid.T) report.Table {
		texts := rapid.SliceOfN(rapid.OneOf(rapid.String(), anyWords), 0, 3)
		return report.Table{
			Title: rapid.String().Draw(t, "title"), Columns: texts.Draw(t, "columns"), Notes: texts.Draw(t, "notes"),
			Warnings: texts.Draw(t, "warnings"), Rows: rapid.SliceOfN(rapid.SliceOfN(anyCell, 0, 4), 0, 5).Draw(t, "rows"),
		}
	})
)

// everywhere puts the words in each of the five places that take words.
func everywhere(words string) report.Table {
	return report.Table{
		Title: words, Columns: []string{words}, Rows: [][]report.Cell{{report.Text(words)}},
		Notes: []string{words}, Warnings: []string{words},
	}
}

func TestRaggedTablesComeOutRectangular(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		table := anyTable.Draw(t, "table")
		if rapid.Bool().Draw(t, "joined") {
			table = report.SideBySide("", table, anyTable.Draw(t, "other"))
		}
		if text := table.String() + table.HTML() + table.LaTeX() + table.Markdown(); strings.ContainsAny(text, "\x00\x1b\r") {
			t.Fatalf("control characters in %q", text)
		}
		records, err := csv.NewReader(strings.NewReader(table.CSV())).ReadAll() // fails on unequal rows
		if err != nil || len(records) > 0 && len(records) != 1+len(table.Rows) {
			t.Fatalf("%d records for %d rows (%v)", len(records), len(table.Rows), err)
		}
	})
}

func TestWordsStayWordsInHTML(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		words := anyWords.Draw(t, "words")
		var got []string
		for decoder := xml.NewDecoder(strings.NewReader(everywhere(words).HTML())); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if text, ok := token.(xml.CharData); ok && string(text) != "\n" {
				got = append(got, string(text))
			}
		}
		if !slices.Equal(got, []string{words, words, words, words, "Warning: " + words}) {
			t.Fatalf("the page reads %q", got)
		}
	})
}

func TestWordsStayWordsInMarkdown(t *testing.T) {
	escape := regexp.MustCompile(`\\([[:punct:]])`)
	markup := regexp.MustCompile("[<>*_`|$~\\[\\]\\\\]|^[-+#=]|^[0-9]+[.)]( |$)")
	testkit.Property(t, func(t *rapid.T) {
		words := anyWords.Draw(t, "words")
		note := strings.TrimSpace(report.Table{Notes: []string{words}}.Markdown())
		if markup.MatchString(escape.ReplaceAllString(note, "x")) || html.UnescapeString(escape.ReplaceAllString(note, "$1")) != words {
			t.Fatalf("%q is written %q", words, note)
		}
		if bars := strings.Count(escape.ReplaceAllString(everywhere(words).Markdown(), "x"), "|"); bars != 6 {
			t.Fatalf("%d bars in a table of one column", bars)
		}
	})
}

func TestCSVIsExactAndRunsNoFormula(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		words, value, stdErr := anyWords.Draw(t, "words"), anyValue.Draw(t, "value"), anyValue.Draw(t, "stdErr")
		table := report.Table{Rows: [][]report.Cell{{report.Text(words), report.Estimate(value, stdErr).Round(1)}}}
		records, err := csv.NewReader(strings.NewReader(table.CSV())).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		row := records[1]
		_, notNumber := strconv.ParseFloat(row[0], 64)
		if row[0] != words && row[0] != "'"+words || len(row[0]) > 1 && strings.ContainsAny(row[0][:1], "=+-@") && notNumber != nil {
			t.Fatalf("%q is written %q", words, row[0])
		}
		for k, want := range []float64{value, stdErr} {
			if got, _ := strconv.ParseFloat(row[1+k], 64); math.IsNaN(want) != (row[1+k] == "") || !math.IsNaN(want) && got != want {
				t.Fatalf("%v is written %q", want, row[1+k])
			}
		}
	})
}

func TestLaTeXEscapes(t *testing.T) {
	for words, want := range map[string]string{
		"S&P 500 a_b":  `S\&P 500 a\_b`,
		"<b>":          `\textless{}b\textgreater{}`,
		"[1] a--b":     `{}[1] a-{}-b`,
		"γ̂ ≥ R² gₜ₊₁": `$\hat{\gamma}$ $\geq$ R\textsuperscript{2} g\textsubscript{t+1}`,
		"Müller 中":     "Müller (U+4E2D)",
	} {
		if got := everywhere(words).LaTeX(); !strings.Contains(got, "\n"+want+` \\`) {
			t.Errorf("no row %s in\n%s", want, got)
		}
	}
}

func TestLaTeXCompiles(t *testing.T) {
	if exec.Command("kpsewhich", "booktabs.sty").Run() != nil {
		testkit.Missing(t, "pdflatex with the booktabs package")
	}
	var tables []report.Table
	for _, words := range awkwardNames {
		tables = append(tables, everywhere(words))
	}
	for seed := range 30 {
		tables = append(tables, anyTable.Example(seed))
	}
	for _, block := range [][2]rune{{0, 0x3ff}, {0x1d40, 0x1dbf}, {0x2000, 0x22ff}, {0x2700, 0x27ef}} {
		for first := block[0]; first < block[1]; first += 64 {
			var words []rune
			for r := range rune(64) {
				words = append(words, first+r, ' ', first+r, '\u0302', ' ')
			}
			tables = append(tables, report.Table{Title: string(words)})
		}
	}
	source := `\documentclass{article}\usepackage{booktabs}\tracinglostchars=3\begin{document}` + "\n"
	for _, table := range tables {
		source += table.LaTeX() + "\\clearpage\n"
	}
	dir := t.TempDir()
	testkit.NoError(t, os.WriteFile(filepath.Join(dir, "t.tex"), []byte(source+`\end{document}`), 0o600))
	command := exec.Command("pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "t.tex")
	command.Dir = dir
	if log, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v:\n%s", err, log[max(len(log)-1500, 0):])
	}
}

func TestWarningsAreSavedBesideACSVFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fit.csv")
	beside := path + ".warnings.txt"
	clean := report.Table{Columns: []string{"a"}, Rows: [][]report.Cell{{report.Int(1)}}}
	doubtful := clean
	doubtful.Warnings = []string{"Too short.", "An\noutlier."}
	holds := func(path, want string) {
		t.Helper()
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s holds %q, want %q", filepath.Base(path), got, want)
		}
	}
	testkit.NoError(t, doubtful.Save(path))
	holds(path, "a\n1\n")
	holds(beside, "Warning: Too short.\nWarning: An outlier.\n")
	testkit.NoError(t, clean.Save(path))
	holds(beside, "")

	testkit.NoError(t, os.WriteFile(beside, []byte("my notes"), 0o600))
	testkit.NoError(t, clean.Save(path))
	testkit.Fails(t, doubtful.Save(path), fault.ErrBadInput, "other text")
	holds(beside, "my notes")
}
