//go:build unix

package front_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/pricingkernel/pricingkernel"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestAVarFollowsWhatItIsMadeOfAndSaysSo(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.gives("var gamma = 2.5\nfunc twice(x float64) float64 { return 2 * x }\nvar low = twice(gamma)\nvar lower, other = low - 1, 7", "")
	s.gives("var gamma = 2.5 // as it was", "")
	s.says("var gamma = 10.0\n%%\nfmt.Println(low)", "20\n", "Notice: changing gamma also changes low, lower")
	s.says("func twice(x float64) float64 { return x + x + 1 }", "changing twice also changes low")

	// A plain cell takes over a var, and with it what was computed from it.
	s.says("gamma := \"text\"", "Notice: ", "kept like the variables of a plain cell", "low, lower")
	s.gives("%%\nfmt.Println(gamma, low, lower)", "text 21 20")
	s.gives("var xs []int\nvar length = len(gamma)", "")
	s.gives("xs = append(xs, 1)\ngamma = \"\"", "")
	s.gives("xs = append(xs, 2)\nfmt.Println(xs, length)", "[1 2] 4")
	s.says("%%\nxs[0] = 5", "Notice: what this cell did to xs is forgotten")
	s.gives("var xs = \"a recipe again\"\n%%\nfmt.Println(xs)", "a recipe again")

	// One that holds a function cannot be kept, and so goes on following.
	s.gives("var scale = func() float64 { return low }", "")
	s.says("low = 1", "changing low also changes scale")
	s.gives("fmt.Println(scale())", "1")
}

func TestVarsAreComputedInTheOrderWritten(t *testing.T) {
	t.Parallel()
	s := start(t)
	const shock, both = "var shock = rng.NormFloat64()", "%%\nfmt.Printf(\"%.4f %.4f\", shock, noise)"
	s.run("var rng = rand.New(rand.NewPCG(1, 2))")
	s.gives(shock+"\n%%\nfmt.Printf(\"%.4f\", shock)", "0.3794")
	s.gives("var noise = rng.NormFloat64()\n"+both, "0.3794 0.0747")
	s.gives(shock+"\n"+both, "0.3794 0.0747")
	s.says("var shock = rng.NormFloat64() + rng.NormFloat64()", "changing shock also changes noise")
	s.run(shock)
	s.run("shock := 0.0")
	s.gives(both, "0.0000 0.0747")
	if first, second := s.run("fmt.Println(rng.Float64())"), s.run("fmt.Println(rng.Float64())"); first == second {
		t.Errorf("both draws are %s", first)
	}
}

func TestACounterStaysWhereItWasWhenItsUserIsReplaced(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("var count int\nfunc next() int { count++; return count }\nvar first, second = next(), next()\nvar third = next()")
	s.run("first, second = 0, 0")
	s.gives("fmt.Println(first, third, count)", "0 3 3")
}

func TestDeclaringOneNameAnewKeepsItsNeighbours(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("var a, err = strconv.Atoi(\"1\")\nconst (\n\tfirst = iota\n\tsecond\n\tthird\n)")
	s.run("var b, err = strconv.Atoi(\"2\")\nconst first = \"new\"")
	s.gives("%%\nfmt.Println(a, b, err, first, second, third)", "1 2 <nil> new 1 2")
}

func TestAVarThatFailsIsDroppedOrNamed(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.fails("var good = 1\nvar bad = nb.Must(os.ReadFile(\"x\"))", "no such file", "the variable bad could not be computed")
	s.gives("%%\nos.WriteFile(\"x\", nil, 0o600)", "")
	s.run("var size = len(text)\nvar text = nb.Must(os.ReadFile(\"x\"))")
	s.run("!rm x")
	s.fails("%%\nfmt.Println(1)", "the variable text could not be computed", "%rm text")
	s.says("%rm text size\n%%\nfmt.Println(12)", "12")
}

func TestGonbsOwnWaysStillWork(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.fails("func f() int { return 1 }\n%%\npanic(f())", "panic: 1")
	s.gives("func main() { fmt.Println(f()) }", "1")
	s.gives("var n = flag.Int(\"n\", 0, \"\")\n%% -n=3 \"f(x)\"\nfmt.Println(*n, flag.Args())", "3 [f(x)]")
	s.gives("func greet() { fmt.Println(*n) }\n%exec greet -n=4", "4")
	s.gives("import . \"math\"\nfunc init_a() { *n = 5 }\n//gonb:%%\nfmt.Println(*n, Sqrt(4))", "5 2")
	s.gives("type pair[T any] struct{ a, b T }\n//go:noinline\nfunc (p pair[T]) first() T { return p.a }\n%%\nfmt.Println(pair[int]{1, 2}.first())", "1")
	s.says("%test\nfunc TestF(t *testing.T) { t.Log(f()) }", "--- PASS: TestF")
	s.says("%ls", "TestF", "pair~first", "math")
	s.says("%env GREETING=hello\n!echo $GREETING \\\n  there\nfmt.Println(os.Getenv(\"GREETING\"))", "hello there\nhello")
	s.gives("%with_inputs\n!read line; echo $line", "typed")
	s.gives("%capture out.txt\nfmt.Println(6)\nnb.Show(7)", "6\n7")
	s.gives("%%bash\ncat out.txt", "6\n7")
	s.gives("import \"github.com/janpfeifer/gonb/gonbui\"\ngonbui.DisplayMarkdown(\"\")\nnb.Show(gonbui.IsNotebook)", "\ntrue")
	s.gives("%reset go.mod\nkept := 8", "")
	s.gives("fmt.Println(kept)", "8")

	s.fails("%%\nfmt.Println(1)\n%%\nfmt.Println(2)", "line 3", "only one %% line")
	s.fails("%% fmt.Println(1)", "is not run")
	s.gives("% \n!  ", "")
}

func TestAnEditToYourOwnPackageReachesTheNextCellAndItsCache(t *testing.T) {
	t.Parallel()
	library := t.TempDir()
	testkit.NoError(t, os.CopyFS(library, pricingkernel.Source()))
	write := func(name, constraint, body string) {
		path := filepath.Join(library, "notebooks", name)
		testkit.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testkit.NoError(t, os.WriteFile(path, fmt.Appendf(nil, "%s\n\npackage %s\n\n%s", constraint, filepath.Base(filepath.Dir(path)), body), 0o600))
	}
	const module = "github.com/pricingkernel/pricingkernel/notebooks/"
	write("helpers/a.go", "", "import \""+module+"deeper\"\nfunc N() int { return deeper.N }")
	write("deeper/a.go", "//go:build !long", "const N = 1")
	write("deeper/long.go", "//go:build long", "const N = 10000")
	s := startOn(t, library)
	s.run("import \"" + module + "helpers\"")
	const both = "fmt.Println(helpers.N(), nb.Cached(func() (int, error) { fmt.Print(\"computing \"); return helpers.N(), nil }))"
	s.gives(both, "computing 1 1")
	s.gives("%%\n"+both, "1 1")
	write("deeper/a.go", "//go:build !long", "const N = 200")
	s.gives(both, "computing 200 200")
	s.run("%goflags -tags=long,netgo,osusergo")
	s.gives(both, "computing 10000 10000")
	write("helpers/a.go", "", "func N() int { return broken }")
	s.fails(both, "undefined: broken")
}

func TestCachedNeverSkipsAnEffectOrMissesAnInput(t *testing.T) {
	t.Parallel()
	s := start(t)
	for range 2 {
		s.says(`rng := rand.New(rand.NewPCG(1, 2))
a := nb.Cached(func() (float64, error) { return rng.NormFloat64(), nil }, rng)
fmt.Printf("%.4f %.4f", a, rng.NormFloat64())`, "0.3794 0.0747", "changes a listed variable")
	}
	s.fails("var n = 200\nfunc draws() int { return n }\n%%\nn := 1\nnb.Cached(func() (int, error) { return n * draws(), nil }, n)", "another variable named n")
	s.fails("file := nb.Must(os.Create(\"f\"))\nnb.Cached(func() ([]byte, error) { return io.ReadAll(file) }, file)", "file holds an open file")
	const slow = "slow := nb.Cached(func() (float64, error) { fmt.Print(\"computing \"); return 2 * a, nil }, a)\nfmt.Printf(\"%.2f\", slow)"
	s.gives(slow, "computing 0.76")
	s.gives("\n\n"+slow, "0.76")
	s.gives("a := 1.0\n"+slow, "computing 2.00")
	s.fails("nb.Cached(func() (float64, error) { return a, nil })", "uses a from outside")
}
