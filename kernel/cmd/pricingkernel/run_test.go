//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
)

const firstFit = `%%
us := datasets.USQuarterly()
growth := us.Consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
crra := utility.CRRA{Beta: 0.96, Gamma: 2.5}
fit := nb.Must(pspline.Fit(growth.Values, crra, pspline.Options{}))
nb.Show(fit)
fmt.Printf("%.4f %.4f\n", fit.At(0.005), fit.StdErr(0.005))`

func TestABlankNotebookNeedsOnlyGo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	input := filepath.Join(dir, "my fit.ipynb")
	writeNotebook(t, input, firstFit, "import \"github.com/janpfeifer/gonb/gonbui\"\n%%\nfmt.Println(gonbui.IsNotebook)")
	before, _ := os.ReadFile(input)
	cmd := commandIn(t, dir, "run", input, "-o", "out")
	cmd.Env = append(cmd.Env, pathWithOnlyGo(t), "GOWORK=off", "GOFLAGS=-mod=mod")
	expect(t, cmd, 0, "cell 2 of 2")

	executed, err := readJob(filepath.Join(dir, "out", "my fit.ipynb"))
	testkit.NoError(t, err)
	shown := executed.saved.Cells[0].Outputs
	if len(shown) != 3 || shown[0].Data["text/html"] == nil || shown[1].PNG() == nil || shown[2].Text != "20.1385 0.3564\n" {
		t.Errorf("want a table, a figure and two numbers, got %q", outputs(t, executed.input))
	}
	if after, _ := os.ReadFile(input); !bytes.Equal(before, after) {
		t.Error("the input was changed")
	}
}

func TestAFailedCellIsNamedWithItsMessage(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeNotebook(t, filepath.Join(dir, "compile.ipynb"), "%%\nfmt.Println(1)", "%%\nfmt.Println(undeclared)")
	writeNotebook(t, filepath.Join(dir, "must.ipynb"), "%%\nnb.Check(utility.CRRA{Beta: -1}.Validate())")
	out := expect(t, commandIn(t, dir, "run", "compile.ipynb", "must.ipynb"), 1,
		"compile.ipynb: cell 2", "undefined: undeclared", "must.ipynb: cell 1", "Error: bad input: the discount factor Beta is -1")
	if strings.Contains(out, "goroutine") {
		t.Errorf("a stack trace is shown:\n%s", out)
	}
	if got := outputs(t, filepath.Join(dir, defaultOutput, "compile.ipynb")); got[0] != "1\n" {
		t.Errorf("the outputs before the failure are lost: %q", got)
	}
	writeNotebook(t, filepath.Join(dir, "slow.ipynb"), "%%\ntime.Sleep(time.Hour)")
	expect(t, commandIn(t, dir, "run", "slow.ipynb", "-timeout", "1s"), 1, "cell 1", "still running after 1s")
}

func TestRunNeverOverwritesAUsersNotebook(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeNotebook(t, filepath.Join(dir, "a.ipynb"), "%%\nfmt.Println(1)")
	expect(t, commandIn(t, dir, "run", "a.ipynb", "-o", "."), 1, "its own input")
	expect(t, commandIn(t, dir, "run", "a.ipynb", "./a.ipynb"), 2, "both be written")
	expect(t, commandIn(t, dir, "run", "a.ipynb", "-o", "out"), 0)
	expect(t, commandIn(t, dir, "run", "a.ipynb", "-o", "out"), 0)

	output := filepath.Join(dir, "out", "a.ipynb")
	content, _ := os.ReadFile(output)
	testkit.NoError(t, os.WriteFile(output, bytes.Replace(content, []byte("Println(1)"), []byte("Println(2)"), 1), 0o600))
	expect(t, commandIn(t, dir, "run", "a.ipynb", "-o", "out"), 1, "not an unedited output")

	expect(t, commandIn(t, dir, "run", "-check", output), 1, "stale", `saved "1", now "2"`)
	expect(t, commandIn(t, dir, "run", "-inplace", output), 0)
	expect(t, commandIn(t, dir, "run", "-check", output), 0)
}

func TestCachedIsFreeAndNeverStale(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const show = "%%\nfmt.Println(slow)"
	writeNotebook(t, filepath.Join(dir, "a.ipynb"),
		`var data = []float64{1, 2}
func power() float64 { return 2 }
var slow = nb.Cached(func() (float64, error) {
	fmt.Println("computing")
	return math.Pow(data[1], power()), nil
}, data)
`+show,
		"%%\nfmt.Println(slow, datasets.USAnnual().Frequency)",
		"var data = []float64{1, 3}\n"+show,
		"func power() float64 { return 3 }\n"+show,
		`%%
ctx := nb.Progress("Counting")
for i := range 1001 {
	progress.Report(ctx, i, 1000)
}`)
	cmd := commandIn(t, dir, "run", "a.ipynb")
	cmd.Env = append(cmd.Env, "XDG_CACHE_HOME="+t.TempDir())
	expect(t, cmd, 0)
	want := []string{"computing\n4\n", "4 annual\n", "computing\n9\nNotice: changing data also", "computing\n27\nNotice: changing power also", "Counting: done\n"}
	if got := outputs(t, filepath.Join(dir, defaultOutput, "a.ipynb")); !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnEditToTheLibraryReachesTheNextCellAndItsCache(t *testing.T) {
	t.Parallel()
	dir, library := t.TempDir(), t.TempDir()
	testkit.NoError(t, os.CopyFS(library, pricingkernel.Source()))
	edit := func(version string) string {
		return fmt.Sprintf("%%%%\nos.WriteFile(%q, []byte(`package fault; const Version = %s`), 0o600)", filepath.Join(library, "lib", "fault", "version.go"), version)
	}
	const show = "%%\nfmt.Println(nb.Cached(func() (int, error) { return fault.Version, nil }))"
	writeNotebook(t, filepath.Join(dir, "a.ipynb"), edit("1"), show, edit("2"), show)
	cmd := commandIn(t, dir, "run", "a.ipynb")
	cmd.Env = append(cmd.Env, "PRICINGKERNEL_LIBRARY="+library)
	expect(t, cmd, 0)
	if got := outputs(t, filepath.Join(dir, defaultOutput, "a.ipynb")); !slices.Equal(got, []string{"", "1\n", "", "2\n"}) {
		t.Errorf("got %q", got)
	}
}

func TestTheReadmesCellDrawsItsFigure(t *testing.T) {
	t.Parallel()
	readme, err := os.ReadFile("../../../README.md")
	testkit.NoError(t, err)
	published, err := os.ReadFile("../../../docs/price-dividend.png")
	testkit.NoError(t, err)
	_, cell, _ := strings.Cut(string(readme), "```go\n")
	cell, _, _ = strings.Cut(cell, "\n```")

	dir := t.TempDir()
	writeNotebook(t, filepath.Join(dir, "readme.ipynb"), cell)
	expect(t, commandIn(t, dir, "run", "readme.ipynb", "-o", "out"), 0)
	executed, err := readJob(filepath.Join(dir, "out", "readme.ipynb"))
	testkit.NoError(t, err)
	shown := executed.saved.Cells[0].Outputs
	if len(shown) != 1 || !notebook.SamePicture(shown[0].PNG(), published) {
		t.Errorf("want docs/price-dividend.png and nothing else, got %q", outputs(t, executed.input))
	}
}
