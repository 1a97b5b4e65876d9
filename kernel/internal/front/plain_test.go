//go:build unix

package front_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

const fitAtLowGamma = `growth := datasets.USQuarterly().NondurablesServices.LogDiff().Until(series.Year(2019))
gamma := 2.5
low := nb.Must(pspline.Fit(growth.Values, utility.CRRA{Beta: 0.99, Gamma: gamma}, pspline.Options{}))`

func TestAFitKeepsItsValue(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.gives(fitAtLowGamma, "")
	shown := s.finish(s.submit("gamma := 10.0 // low keeps its value\nlow           // shown, as by nb.Show"))
	if s.contains(shown.text, "γ = 2.5"); shown.figures != 1 {
		t.Errorf("%d figures", shown.figures)
	}
	s.gives("%%\n"+fitAtLowGamma+"\nnb.Show(low)", shown.text[:len(shown.text)-1])
	s.says("%vars", "gamma   float64          8 bytes  kept from Cell[2]", "low     *pspline.Result", "kB")
	s.gives("%%\nfmt.Println(gamma)", "10")
}

func TestWhatALastLineShows(t *testing.T) {
	t.Parallel()
	s := start(t)
	for _, c := range [][2]string{
		{"x := []float64{1.0 / 3}\nx", "[0.333333]"},
		{"(len(x))", "1"},
		{"x[0] * 3;", ""},
		{`fmt.Println("a")`, "a"},
		{`fmt.Fprintf(os.Stdout, "b"); copy(x, x)`, "b"},
		{`strconv.Atoi("12")`, "12"},
		{`strings.Cut("a=b", "=")`, "a\nb\ntrue"},
		{`os.WriteFile("f", nil, 0o600)`, ""},
		{"_, err := strconv.Atoi(\"x\")\nerr", `Error: strconv.Atoi: parsing "x": invalid syntax`},
		{"errors.Is(err, strconv.ErrSyntax)", "true"},
		{"fmt.Print(1); nb.Show(2); fmt.Print(3); 4", "12\n34"},
	} {
		s.gives(c[0], c[1])
	}
	s.says("z, err := strconv.ParseFloat(\"1,5\", 64)\nn, err := strconv.Atoi(\"1\")\nerr", "Notice: line 1 has failed", "invalid syntax")
	s.gives("z, err := strconv.ParseFloat(\"1.5\", 64)", "")
	s.says("make([]int, 20_000)", "the first 100 of 20000")
	s.fails("pspline.Fit(nil, utility.CRRA{}, pspline.Options{})", "growth is too short")
	s.fails("nb.Show(pspline.Fit(nil, utility.CRRA{}, pspline.Options{}))", "growth is too short")
	s.fails(`os.Remove("absent")`, "no such file")
}

func TestNamesAndDeclarations(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.gives(`import b64 "encoding/base64"
rate := 2.0
func scaled(p point) float64 { return rate * p.x * ten }
type point struct{ x float64 }
const ten = 10
var p, unused = point{3}, b64.StdEncoding.EncodeToString(nil)
fmt.Println(scaled(p))`, "60")
	s.gives("fmt.Println(scaled(p))\nrate := 3.0\nfmt.Println(scaled(p))", "60\n90")
	s.gives("func double() { rate *= 2 }", "")
	s.gives("double()", "")
	s.gives("rate := fmt.Sprint(rate, \"!\")\nrate := len(rate)\nrate++\nvar p point\nfmt.Println(rate, p)", "3 {0}")
	s.fails("fmt.Println(scaled(p))", "Cell[1], line 3", "mismatched types", "float64(n)")
	s.fails("fmt.Println(scaled(p))\nrate := 1.0", "this calls scaled, which uses rate before line 2")
	s.fails("func f() int { return late }\nearly := f()\nlate := 1", "this calls f, which uses late")
	s.gives("ten := ten + 0.5\nscaled := \"no function now\"\nfmt.Println(ten, scaled)", "10.5 no function now")
	s.gives("max := max(1, 2)\nflag := true\nseries := series.Year(2000)\nfmt.Println(max, flag, series)", "2 true 2000")
	s.fails("series.Quarter(2000, 1)", "hides the package series", "%rm series")
	s.fails("y := max(1, 2)", "hides Go's function max")
	s.says("%rm series max\nfmt.Println(series.Quarter(2000, max(1, 2)))", "2000Q2")
	s.fails("error := 0.1", "one of Go's types")
	s.gives("outer:\nfor range 2 {\n\tfor {\n\t\tcontinue outer\n\t}\n}\ntex := `a\n% b\n!c`\nfmt.Println(tex)", "a\n% b\n!c")
}

func TestAFailedCellChangesNothing(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("x := []int{1}\nfunc f() int { return 1 }")
	const change = "x[0] = 2\nfresh := 1\nfunc f() int { return 2 }\n"
	s.fails(change+"x[5] = 0", "index out of range", "Cell[2]:4", "changed no variable")
	s.fails(change+`nb.Check(errors.New("no"))`, "Error: no")
	s.fails(change+"os.Exit(0)", "ended before its last line")
	s.fails(change+"if fresh == 1 { return }\nlater := 1", "ended before its last line")
	s.fails(change+`γ := "γ" + 1`, "line 4, column 6")
	for _, wait := range []string{"time.Sleep(time.Hour)", "<-ctx.Done()"} {
		r := s.submit(change + "ctx := nb.Context()\nfmt.Println(\"waiting\")\n" + wait)
		s.awaitText(r, "waiting")
		s.interrupt()
		s.contains(s.finish(r).text, "interrupted; it has changed no variable")
	}
	s.gives("fmt.Println(x, f())", "[1] 1")
	s.fails("fresh", "undefined: fresh")
	if files := s.valueFiles(); len(files) != 1 {
		t.Errorf("the failed cells have left files: %v", files)
	}
}

func TestWhatCannotBeKeptIsRefusedByName(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.gives(`square := func(x int) int { return x * x }
file := nb.Must(os.Create("f"))
pipe := make(chan int)
nested := map[string]any{"f": square}
order, fine := binary.LittleEndian, 7
hidden := func() any { type local int; return local(1) }()
type model struct{ square int }
m := model{square: square(3)}
var boxed any = []model{m}
fmt.Println(m, order)`, "{9} LittleEndian")
	for code, phrase := range map[string]string{
		"y := square(2)": "Declare it as func square(", "file.Close()": "file was not kept after Cell[1], because it holds an open file",
		"len(pipe)": "a channel", "func f() int { return len(nested) }": "nested was not kept", "%%\n_ = order": "binary.littleEndian", "hidden": "inside a function",
	} {
		s.fails(code, phrase, "Remedy: ")
	}
	s.gives("type model struct {\n\tsquare int // the same\n}\nfmt.Println(m, boxed, model{square: fine})", "{9} [{9}] {7}")
	s.run("type model struct{ cube int }")
	s.fails("m", "m was made in Cell[1], and its type has been declared anew")
	s.fails("boxed", "boxed was made in Cell[1]")
	s.says("%vars", "not kept: it holds a channel", "out of date")
	s.gives("m := model{1}\nsquare := func(x int) int { return x }\nfmt.Println(m.cube, square(2))", "1 2")
}

func TestACellLoadsOnlyWhatItReaches(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("big := make([]float64, 1000)\nfunc size() int { return len(big) }")
	files := s.valueFiles()
	s.gives("fmt.Println(size())", "1000")
	if now := s.valueFiles(); !slices.Equal(now, files) {
		t.Errorf("an unchanged value was saved again: %v, then %v", files, now)
	}
	testkit.NoError(t, os.WriteFile(filepath.Join(s.scratch, files[0]), []byte("damaged"), 0o600))
	s.gives("fmt.Println(struct{ big int }{big: 1})", "{1}")
	s.fails("size()", "big cannot be brought back", "damaged")
	s.gives("big := []float64{1}\nfmt.Println(size())", "1")
	if s.run("%reset"); len(s.valueFiles()) > 0 {
		t.Error("%reset has left files")
	}
	s.fails("big", "undefined: big")
}

func TestGeneratorsGoOnWhereTheyStopped(t *testing.T) {
	t.Parallel()
	s := start(t)
	const setUp = "rng := process.Seeded(7)\na, b := distuv.Normal{Sigma: 1, Src: rng}, distuv.Normal{Sigma: 1, Src: rng}\n"
	want := s.run("%%\n" + setUp + "fmt.Println(a.Rand())\nfmt.Println(b.Rand())\nfmt.Println(rng.Float64())")
	s.run(setUp)
	got := s.run("fmt.Println(a.Rand())") + "\n" + s.run("fmt.Println(b.Rand())")
	s.gives("func draw(r *rand.Rand) float64 { return r.Float64() }", "")
	if got += "\n" + s.run("fmt.Println(draw(rng))"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// Each result is made in one cell and shown in the next. For every type of result
// there is also a test in package keep.
func TestResultsLookTheSameInALaterCell(t *testing.T) {
	t.Parallel()
	s := start(t)
	const show = "nb.Show(us, frame, file, spline, tree, iv, euler, ols, exact, economy, done, figure, spline.At(0.005), tree.StdErr(1), economy.At(4, 0.0045))"
	first := s.run(`us := datasets.USQuarterly()
crra := utility.CRRA{Beta: 0.96, Gamma: 2.5}
frame := series.Join(us.ConsumptionGrowth, us.BillReturn)
nb.Check(os.WriteFile("x.csv", []byte("date,x\n2000-01-01,1\n2000-02-01,\n2000-03-01,3\n"), 0o600))
file := nb.Must(datafile.Read("x.csv", datafile.Options{}))
x := nb.Must(process.AR1{Rho: 0.5, Sigma: 0.02}.Simulate(process.Seeded(1), 200))
levels := slices.Clone(x)
floats.AddConst(1, levels)
spline := nb.Must(pspline.Fit(x, crra, pspline.Options{}))
tree := nb.Must(lucas.Fit(levels, crra, lucas.Options{}))
iv := nb.Must(npiv.Fit(npiv.Data{Y: x[2:], Z: [][]float64{x[1:199]}, W: [][]float64{x[:198]}}, npiv.Options{}))
both := us.Aligned().Between(series.Quarter(1947, 2), series.Quarter(2016, 1))
euler := nb.Must(gmm.Euler(both.ConsumptionGrowth.Values, both.BillReturn.Values, gmm.EulerOptions{Lags: 2}))
ols := nb.Must(regress.Fit(x[1:], [][]float64{x[:199]}, regress.Options{}))
exact := nb.Must(solve.Exact(process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}, crra))
economy := nb.Must(learning.UnknownMean{
	Prefs: utility.EpsteinZin{Beta: 0.994, Gamma: 10, Psi: 2}, Sigma: 0.0165, Prior: learning.Normal{Mean: 0.0045, A: 1, Lo: -0.003, Hi: 0.012},
}.Solve(nb.Context()))
done := nb.Must(study.Study{Name: "s", Outcomes: []string{"u"}, Reps: 20, Replicate: func(_ context.Context, r *study.Rand) ([]float64, error) {
	return []float64{r.Float64()}, nil
}}.Run(nb.Context(), study.Options{}))
figure := spline.Figure()
` + show)
	s.gives(show, first)
}
