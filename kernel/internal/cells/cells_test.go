package cells

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/keep"
	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
)

// These tests compose cells and do not run them; package front's do.

// tools are shared, so that each package is listed once.
var tools = func() *toolchain.Toolchain {
	library, _ := filepath.Abs("../../..")
	return &toolchain.Toolchain{Go: "go", Library: library, Dir: library, Offline: true}
}()

func compose(t testing.TB, n *Notebook, text string) (*Program, error) {
	c, err := Read(fmt.Sprintf("Cell[%d]", n.programs+1), text)
	if err != nil {
		return nil, err
	}
	return n.Compose(t.Context(), c)
}

// after is a notebook in which a cell has succeeded.
func after(t testing.TB, text string) *Notebook {
	n := &Notebook{Tools: tools}
	p, err := compose(t, n, text)
	testkit.NoError(t, err)
	var outcomes []keep.Outcome
	for name := range p.plan.slots {
		outcomes = append(outcomes, keep.Outcome{Name: name, Changed: true, File: name})
	}
	n.Commit(p, outcomes)
	return n
}

const earlier = `us := datasets.USQuarterly()
x, y := us.Consumption, us.BillReturn
lagged := x.Lag(1)
xs, n, whole, beta := []float64{1, 2, 3}, 3, 2, 0.96
var seed uint64
const periods, two = 101, 2
// Discount is beta to the power of t.
func discount(t int) float64 { return math.Pow(beta, float64(t)) }
type model struct{ rho float64; utility.CRRA }
func (m *model) next() {}
m := model{}`

func TestNotices(t *testing.T) {
	n := after(t, earlier)
	for code, want := range map[string]string{
		"math.Pow(0.96, 1/4)":                  "in line 1, 1/4 divides whole numbers and drops the remainder: it is 0. Write 1.0/4.",
		"%%\n\nfmt.Println(3 / 4)":             "in line 3, 3/4",
		"var share = 2/3":                      "2.0/3",
		"const alpha = 36/100":                 "it is 0",
		"7/2":                                  "it is 3",
		"beta * (1 - 5/4)":                     "5.0/4",
		"func f() float64 { return -(3/2) }":   "3.0/2",
		"utility.CRRA{Gamma: 5/2}":             "5.0/2",
		"math.Pow(beta, periods/two)":          "float64(periods)/two",
		"psi := 1/whole":                       "1.0/float64(whole)",
		"gamma := 2\nfloat64(1 - 1/gamma)":     "in line 2, 1/gamma",
		"float64(100*whole/len(xs))":           "float64(100*whole)/float64(len(xs))",
		"10^2":                                 "10^2 is not a power in Go: it is 8. Write math.Pow(10, 2).",
		"beta * (10^-3)":                       "math.Pow(10, -3)",
		"5*n^2":                                "math.Pow(float64(n), 2)",
		"var size = 2^whole":                   "not a power",
		"x.Lag(1).Values":                      "x.Lag(1).Values is not shifted",
		"v := x.Lag(-2).Log().Values[3]":       "series.Join",
		"stat.Mean(lagged.Values, nil)":        "lagged.Values is not shifted",
		"%%\nl := y.Lag(1)\nprintln(l.Values)": "l.Values is not shifted",

		"xs[n/2]": "", "mid := n/2": "", "xs[:len(xs)/2]": "", "xs[3/2]": "", "half := periods/2": "", "make([]int, 7/2)": "",
		"8/4": "", "1.0/4": "", "1/beta": "", "float64(n)/2": "", "for i := range n/2 { _ = i }": "", "fmt.Println(n/2)": "",
		"float64(n/4*4)": "", "d := time.Second\nfloat64(d/time.Millisecond)": "", "(n+whole)/2 > 1": "",
		"seed ^ 12345": "", "n ^ 0xff": "", "n ^ n>>3": "", "^n": "", "n &^ 1": "",
		"x.Values": "", "x.Minus(x.Lag(1)).Values": "", "x.Lag(1).Minus(x).Values": "", "fmt.Println(lagged.Dates, lagged.Values)": "",
		"lagged.Between(series.Quarter(2000, 1), series.Quarter(2001, 1)).Values": "", "lagged = x\nlagged.Values": "",
	} {
		p, err := compose(t, n, code)
		testkit.NoError(t, err)
		if got := strings.Join(p.Notices, "\n"); want == "" && got != "" || !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s\ngot %q, want %q", code, got, want)
		}
	}
	if p, err := compose(t, after(t, "func quarter() float64 { return 1/4 }"), "quarter()"); err != nil || p.Notices != nil {
		t.Errorf("a notice is repeated for an earlier cell: %v", err)
	}
}

func TestRemedies(t *testing.T) {
	n := after(t, earlier+"\nstat := 1.5")
	for code, want := range map[string]string{
		"math.pow(2, 2)":                      "Did you mean math.Pow?",
		"pspline.fit(xs)":                     "Did you mean pspline.Fit?",
		"datasets.us_quarterly()":             "Did you mean datasets.USQuarterly?",
		"_ = utility.CRA{}":                   "Did you mean utility.CRRA?",
		"discuont(1)":                         "Did you mean discount?",
		"psline.Fit(xs)":                      "Did you mean pspline?",
		"us.consumptoin":                      "Did you mean us.Consumption?",
		"utility.CRRA{beta: 1}":               "Did you mean Beta?",
		"fresh := 1\nfrehs":                   "Did you mean fresh?",
		"beta, n":                             "nb.Show(a, b)",
		"beta**2":                             "math.Pow(x, 2)",
		"z := (beta + 1) ** 0.5":              "math.Pow(x, 2)",
		"beta^2":                              "^ is not a power",
		"fmt.Println('text')":                 "double quotes",
		"s := ''":                             "double quotes",
		"s := “text”":                         "straight double quotes",
		"# note\nz := 1":                      "starts with //",
		"z := 1 # note":                       "starts with //",
		"var z = 1 # note":                    "starts with //",
		"z <- 1":                              "as in z := 1",
		"beta <- 0.5":                         "as in beta := 1",
		"z<-xs[0]":                            "as in z := 1",
		"utility.CRRA{Beta=0.96}":             "as in {Beta: 0.96}",
		"c := utility.CRRA{\n\tGamma = 2,\n}": "as in {Gamma: 0.96}",
		"utility.CRRA(Beta=0.96)":             "Arguments have no names",
		"z = 1":                               "as in z := 1",
		"beta, γ = 1, 2":                      "as in γ := 1",
		"f := pspline.Fit(xs, m.CRRA, pspline.Options{})": "nb.Must",
		"strconv.Atoi(\"1\") + 1":                         "nb.Must",
		"math.Sqrt(strconv.ParseFloat(\"1\", 64))":        "nb.Must",
		"stat.Mean(xs, nil)":                              "The variable stat hides the package stat",
		"z := True":                                       "true and false",
		"z := c(1, 2)":                                    "[]float64{1, 2}",
		"z := [1, 2]":                                     "[]float64{1, 2}",
		"log(2)":                                          "math.Log",
		"us$Consumption":                                  "not $,",
		"for v in xs { }":                                 "range x",
		"def f(x):\n  return x":                           "func f(",
		"import numpy as np":                              "No import",
		"xs[-1]":                                          "x[len(x)-1]",
		"xs * 2":                                          "no arithmetic",
		"beta / whole":                                    "gamma := 2.0",
		"utility.CRRA{Gamma: whole}":                      "gamma := 2.0",
		"beta\nn":                                         "Only the last line",
		"if n > 1 { }\nelse { }":                          "} else {",
		"for i, v := range xs { _ = v }":                  "write _",
		"  %%\nz := 1":                                    "first column",
	} {
		_, err := compose(t, n, code)
		failure, ok := errors.AsType[*Failure](err)
		if !ok || !strings.Contains(failure.problems[0].remedy, want) || strings.Contains(failure.problems[0].remedy, "\n") {
			t.Errorf("%s\ngot %v\nwant the remedy %q", code, err, want)
		}
	}
}

func TestAnErrorPointsAtWhatWasTyped(t *testing.T) {
	_, err := compose(t, after(t, earlier), "%env A b\nconst c = 1\n\tβ := \"γ\"; β := absent")
	const want = "Cell[2], line 3, column 17: undefined: absent\n    \tβ := \"γ\"; β := absent\n    \t               ^"
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
	for code, message := range map[string]string{
		"%%\na := 1\n%main":           "line 3, column 1: a cell can have only one %% line",
		"%% fmt.Println(1)":           "is not run",
		"%% x := 1":                   "is not run",
		"%% beta":                     "is not run",
		"%%fmt.Println(1)":            "stands alone",
		"%%time\nx := 1":              "stands alone",
		"x := 1\n%%\nprintln(x)":      "line 1, column 1: only declarations",
		"func main() {}\n%%\n":        "either func main",
		"x := f(1,\n":                 "is a bracket left open",
		"x := 1\n}\ny := 2":           "line 2, column 1: this } closes nothing",
		"const a = 1\na\nconst a = 2": "declared twice",
	} {
		_, err := compose(t, &Notebook{Tools: tools}, code)
		testkit.Fails(t, err, nil, message)
	}
}

func TestCompletion(t *testing.T) {
	n := after(t, earlier)
	for code, want := range map[string]string{
		"lag‸":                        "lagged",
		"disc‸(1)":                    "discount",
		"pspl‸":                       "pspline",
		"pspline.fitd‸":               "FitDiscounted",
		"us.Consumption.LogD‸":        "LogDiff",
		"m.‸":                         "rho",
		"m.ne‸":                       "next",
		"m.Gam‸":                      "Gamma",
		"nb.Show(f(xs[us.BillR‸":      "BillReturn",
		"utility.CRRA{Beta: 1, Ga‸":   "Gamma",
		"utility.CRRA{\n\tBe‸: 1,\n}": "Beta",
		"utility.CRRA{Beta: be‸}":     "beta",
		"fresh := x\nfresh.Val‸":      "Values",
		"x := m\nx.r‸":                "rho",
		"%%\nfor index := range 3 {\n\tif ind‸":                         "index",
		"func f(arg model) {\n\targ.rh‸\n}":                             "rho",
		"var v = nb.Must(pspline.Fit(nil, m, pspline.Options{})).StdE‸": "StdErr",
		"this is ) wrong\nus.BillR‸":                                    "BillReturn",
	} {
		before, rest, _ := strings.Cut(code, "‸")
		matches, start := n.Complete(t.Context(), before+rest, len(before))
		if !slices.Contains(matches, want) || !strings.HasPrefix(strings.ToLower(want), strings.ToLower(before[start:])) {
			t.Errorf("%s\ngot %q from %d, want %s", code, matches, start, want)
		}
	}
	for _, code := range []string{`fmt.Println("lag`, "// lag", "!ls lag", "us.lag", "absent.L"} {
		if matches, _ := n.Complete(t.Context(), code, len(code)); matches != nil {
			t.Errorf("%s: got %q", code, matches)
		}
	}
}

func TestHelp(t *testing.T) {
	n := after(t, earlier)
	for code, want := range map[string]string{
		"be‸ta":                   "var beta float64",
		"discount(‸":              "Discount is beta to the power of t.",
		"x.Lag(1 + ‸)":            "Lag returns the series",
		"math.Po‸w":               "Pow returns x**y",
		"pspline.Options{Knots‸":  "Knots is the number",
		"pspline.Options{‸":       "type Options struct",
		"psp‸line":                "Package pspline",
		"beta := \"text\"\nbeta‸": "var beta string",
	} {
		before, rest, _ := strings.Cut(code, "‸")
		if got := n.Help(t.Context(), before+rest, len(before)); !strings.Contains(got, want) {
			t.Errorf("%s\ngot %q, want %q", code, got, want)
		}
	}
}

// Whatever is typed, there is a message or a program, and never a panic. What a
// plain cell is turned into is valid Go, unless a declaration of the user's is not.
func FuzzCell(f *testing.F) {
	for _, seed := range []string{earlier, "%%\nx := 1", "a, b := 1, 2\nvar (c = a; d int)\nl: a := \"s\"\ngoto l", "func (m model) f() {}\n!ls \\\n-l\nconst (a = iota; b)\nm.f()", "end:"} {
		f.Add(seed, 3)
	}
	n := after(f, "type model struct{}\nvar r = 1\nm, xs := model{}, []int{1}")
	f.Fuzz(func(t *testing.T, text string, cursor int) {
		if strings.Contains(text, "import") { // which could name any folder
			t.Skip()
		}
		p, err := compose(t, n, text)
		if err != nil && fmt.Sprint(err) == "" || err == nil && len(p.Source) == 0 {
			t.Error("neither a message nor a program")
		}
		if err == nil && p.Plain() && p.plan.declarations == nil {
			for _, found := range p.checked.problems {
				if found.cell == nil {
					t.Errorf("%s\n%s", found.message, p.Source)
				}
			}
		}
		cursor = min(max(cursor, 0), len(text))
		n.Complete(t.Context(), text, cursor)
		n.Help(t.Context(), text, cursor)
	})
}
