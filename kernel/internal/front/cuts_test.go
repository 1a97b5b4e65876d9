//go:build unix

package front_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// steps are what programs are made of. A capital stands for a variable of its
// kind that exists, and one after + for a new one: F float, S slice, M map,
// P pointer to a float, T struct, R generator, A anything, G function.
var steps = []string{
	"+F := F*F - 0.5", "var +F = F + 1", "var +F float64", "var +F = 2.5", "+F, +F := R.NormFloat64(), F", "var +F = R.Float64()",
	"F += 1.25", "F, F = F, -F", "F = math.Copysign(0, -1)", "+F := math.NaN()",
	"+S := []float64{F, F, 3}", "+S := append(S[:1], F)[1:]", "+S := S[:1]", "+S := append(S, F)", "S[0] = F + 7", "for range 2 { S[0] *= 2 }", "S = append(S, R.Float64())",
	"var +M = map[string][]float64{}", "+M := M", "M[\"k\"] = S", "M[\"empty\"] = []float64{}", "M[\"nil\"] = nil", "delete(M, \"k\")",
	"+P := &F", "+P := &S[0]", "+P := &T.x", "*P -= 3", "var +P = P",
	"+T := thing{x: F, values: S}", "var +T = thing{x: F}", "T.x++", "T.grow()", "T = T",
	"+R := rand.New(rand.NewPCG(1, 2))", "var +R = rand.New(rand.NewPCG(3, 4))", "+R := R",
	"+A := any(T)", "+A := any(S)", "A = F", "A = []any{A, nil}",
	"func +G() float64 { return F + S[0] }", "func +G() float64 { *P++; return R.Float64() }", "+F := G()",
	"fmt.Println(F, S, M, *P, T, A)",
}

const (
	preamble      = "type thing struct { x float64; values []float64 }\nfunc (t *thing) grow() { t.values = append(t.values, t.x) }\n"
	firstStep     = "+F := 1.5; +S := []float64{1, 2}; +M := map[string][]float64{}; +P := new(float64); +T := thing{}; +R := rand.New(rand.NewPCG(5, 6)); +A := any(nil)"
	firstFunction = "func +G() float64 { return F }"
)

var (
	placeholder         = regexp.MustCompile(`\+?\b[FSMPTRAG]\b`)
	functionDeclaration = regexp.MustCompile(`func (g\d+)\(`)
	notices             = regexp.MustCompile(`(?m)^Notice: declared with var.*\n?`)
)

// randomProgram is a list of statements, and ends by printing every variable.
func randomProgram(t *rapid.T) (statements, variables []string) {
	existing := map[string][]string{}
	chosen := append([]string{firstStep, firstFunction}, rapid.Permutation(steps).Draw(t, "steps")...)
	for _, step := range chosen {
		var made []string
		statements = append(statements, placeholder.ReplaceAllStringFunc(step, func(mark string) string {
			kind, isNew := strings.CutPrefix(strings.ToLower(mark), "+")
			if !isNew {
				return existing[kind][len(existing[kind])-1-rapid.IntRange(0, len(existing[kind])-1).Draw(t, kind)] // mostly a recent one
			}
			made = append(made, fmt.Sprint(kind, len(variables)+len(made)))
			return made[len(made)-1]
		}))
		for _, name := range made {
			existing[name[:1]], variables = append(existing[name[:1]], name), append(variables, name)
		}
	}
	for _, name := range variables { // one by one, since Go leaves the order within a call open
		form := cmp.Or(map[byte]string{'p': "*X", 'r': "X.Uint64()", 'g': "X()", 's': "cap(X), X"}[name[0]], "X")
		statements = append(statements, `fmt.Printf("%#v\n", []any{`+strings.ReplaceAll(form, "X", name)+"})")
	}
	return statements, variables
}

func goRun(t *rapid.T, dir string, statements []string) string {
	body := functionDeclaration.ReplaceAllString(strings.Join(statements, "\n"), "$1 := func(")
	source := "package main\nimport (\"fmt\"; \"math\"; \"math/rand/v2\")\nvar _ = math.Pi\n" + preamble + "func main() {\n" + body + "\n}"
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("go", "run", filepath.Join(dir, "main.go")).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, out, source)
	}
	return string(out)
}

func TestCellsCutAnywherePrintWhatGoRunDoes(t *testing.T) {
	if checks := flag.Lookup("rapid.checks"); checks.Value.String() == checks.DefValue { // each takes seconds
		testkit.NoError(t, checks.Value.Set("5"))
	}
	s := start(t)
	testkit.Property(t, func(t *rapid.T) {
		statements, variables := randomProgram(t)
		want := goRun(t, s.dir, statements)
		s.run("%reset\n" + preamble)
		var cells []string
		for i, statement := range statements {
			if i == 0 || i <= len(statements)-len(variables) && rapid.Bool().Draw(t, "cut") {
				cells = append(cells, "")
			}
			cells[len(cells)-1] += statement + "\n"
		}
		var got string
		for _, cell := range cells {
			got += notices.ReplaceAllString(s.finish(s.submit(cell)).text, "")
		}
		if got != want {
			t.Fatalf("the cells\n%s\nprint\n%s\nand go run prints\n%s", strings.Join(cells, "----\n"), got, want)
		}
	})
}
