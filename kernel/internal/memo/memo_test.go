package memo

import (
	"bufio"
	"context"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

const cells = `package main
import "os"
const ( first = iota; scale )
type model struct{ rho float64 }
func (m model) next(x float64) float64 { return m.rho * x }
func helper(x float64) float64 { return scale * model{0.5}.next(x) }
var data, other = 1.0, 2.0
var slow = nb.Cached(func() (float64, error) { sum := data; return helper(sum) - other, nil }, data, other)
func main() { println(slow) }
`

func keyOf(source string, inputs ...any) (string, error) {
	before, _, _ := strings.Cut(source, "nb.Cached")
	return Call{Program: []byte(source), Line: strings.Count(before, "\n") + 1, Inputs: inputs}.Key()
}

func mustKey(t *testing.T, source string, inputs ...any) string {
	t.Helper()
	key, err := keyOf(source, inputs...)
	testkit.NoError(t, err)
	return key
}

func TestKeyFollowsTheCodeThatIsReached(t *testing.T) {
	original := mustKey(t, cells, 1.0, 2.0)
	for _, c := range []struct {
		old, new string
		changes  bool
	}{
		{"- other, nil", "+ other, nil", true},
		{"return scale *", "return scale +", true},
		{"m.rho * x", "m.rho / x", true},
		{"first = iota;", "first = iota; second;", true},
		{"rho float64", "rho float32", true},
		{"}, data, other)", "}, other, data)", true},
		{"println(slow)", "println(2 * slow)", false},
		{"var data", "\nfunc unrelated() {}\ntype unused int\nvar data", false},
	} {
		if changed := mustKey(t, strings.Replace(cells, c.old, c.new, 1), 1.0, 2.0) != original; changed != c.changes {
			t.Errorf("%q to %q: key changed is %v", c.old, c.new, changed)
		}
	}
}

func TestKeyFollowsValues(t *testing.T) {
	type hidden struct{ x []float64 }
	seen := map[string]any{}
	for _, value := range []any{
		nil, 1, 1.0, math.Nextafter(1, 2), "1", true, []float64{1}, [][]float64{{1}, {2}}, [][]float64{{1, 2}},
		[]string{"ab", "c"}, []string{"a", "bc"}, hidden{[]float64{1}}, hidden{[]float64{2}}, &hidden{},
		map[string]int{"a": 1, "b": 2, "c": 3}, map[string]int{"a": 2, "b": 1, "c": 3}, []any{1}, []any{1.0},
	} {
		key := mustKey(t, cells, value, context.Background())
		if other, clash := seen[key]; clash {
			t.Errorf("%#v and %#v share a key", value, other)
		}
		if seen[key] = value; key != mustKey(t, cells, value, t.Context()) {
			t.Errorf("the key of %#v is not repeatable", value)
		}
	}
}

func TestWhatCouldGoStaleIsRefused(t *testing.T) {
	for _, c := range []struct{ old, new, message string }{
		{"}, data, other)", "}, data)", "nb.Cached(func..., data, other)"},
		{"func helper(x float64) float64 { return", "var hidden = 3.0\nfunc helper(x float64) float64 { return hidden *", "uses hidden from outside"},
		{"sum := data;", `sum := data; os.ReadFile("x");`, "uses os.ReadFile"},
		{"var slow =", "var _, slow = x.Cached(f),", "once on a line"},
	} {
		_, err := keyOf(strings.Replace(cells, c.old, c.new, 1), 1.0, 2.0)
		testkit.Fails(t, err, nil, c.message)
	}
	_, err := keyOf("package main\nfunc main() { for i := range 3 {\n nb.Cached(func() (int, error) { return i, nil }) } }")
	testkit.Fails(t, err, nil, "uses i from outside")
	_, err = keyOf(cells, 1.0, struct{ F func() }{func() {}})
	testkit.Fails(t, err, nil, "other holds a func()")
	_, err = keyOf(cells, 1.0, bufio.NewReader(os.Stdin))
	testkit.Fails(t, err, nil, "other holds an open file")
	_, err = keyOf("package main\nvar n = 1\nfunc f() int { return n }\nfunc main() { n := 2\n nb.Cached(func() (int, error) { return n * f(), nil }, n) }", 2)
	testkit.Fails(t, err, nil, "another variable named n")
	cycle := []any{nil}
	cycle[0] = cycle
	_, err = keyOf(cells, cycle, 2.0)
	testkit.Fails(t, err, nil, "contains itself")
}

func TestBuildFollowsTheLibraryAndOtherModules(t *testing.T) {
	library := fstest.MapFS{}
	for _, name := range libsource.Library {
		library[name] = &fstest.MapFile{Data: []byte("h1:pinned")}
	}
	build := func(deps ...*debug.Module) string {
		id, err := Build(library, &debug.BuildInfo{Deps: deps})
		testkit.NoError(t, err)
		return id
	}
	original := build()
	if build(&debug.Module{Sum: "h1:pinned"}, &debug.Module{Path: libsource.Module}) != original {
		t.Error("linking a pinned module changed the build")
	}
	if build(&debug.Module{Sum: "h1:foreign"}) == original || build(&debug.Module{Path: "local"}) == original {
		t.Error("another module left the build unchanged")
	}
	if library["lib"].Data = []byte("edited"); build() == original {
		t.Error("editing the library left the build unchanged")
	}
}

func TestEveryDamagedEntryIsAMiss(t *testing.T) {
	folder := t.TempDir()
	testkit.NoError(t, Save(folder, "key", []float64{1.5, math.NaN()}))
	if got, ok := Load[[]float64](folder, "key"); !ok || got[0] != 1.5 || !math.IsNaN(got[1]) {
		t.Fatalf("got %v, %v", got, ok)
	}
	path := filepath.Join(folder, "key")
	entry, err := os.ReadFile(path)
	testkit.NoError(t, err)
	for i := range entry {
		flipped := append([]byte(nil), entry...)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{flipped, entry[:i]} {
			testkit.NoError(t, os.WriteFile(path, damaged, 0o600))
			if got, ok := Load[[]float64](folder, "key"); ok {
				t.Fatalf("damage at byte %d loaded as %v", i, got)
			}
		}
	}
}

func TestAResultThatWouldLoseAFieldIsNotKept(t *testing.T) {
	type partlyHidden struct{ Shown, hidden int }
	testkit.Fails(t, Save(t.TempDir(), "key", partlyHidden{1, 2}), nil, "does not come back whole")
}

func FuzzKey(f *testing.F) {
	f.Add(cells, 8)
	f.Fuzz(func(t *testing.T, source string, line int) {
		key, err := Call{Program: []byte(source), Line: line, Inputs: []any{1}}.Key()
		if (key == "") == (err == nil) {
			t.Errorf("key %q with error %v", key, err)
		}
	})
}
