package main

import (
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestAddImports(t *testing.T) {
	known := map[string]string{"series": "ours/series", "nb": "ours/nb"}
	for _, c := range []struct {
		name, body string
		want       []string
	}{
		{"both", "func main() { nb.Show(series.Year(1)); fmt.Println() }", []string{`"ours/nb"`, `"ours/series"`}},
		{"a local of the same name", "func main() { series := T{}; _ = series.X }", nil},
		{"a global of the same name", "func main() { _ = series.X }\nvar series T", nil},
		{"the user's own import", "import \"theirs/series\"\nvar _ = series.X", []string{`"theirs/series"`}},
		{"the user's alias", "import nb \"theirs/x\"\nvar _ = nb.X", []string{`"theirs/x"`}},
	} {
		source := "package main\n" + c.body
		out := addImports([]byte(source), known)
		parsed, err := parser.ParseFile(token.NewFileSet(), "", out, 0)
		testkit.NoError(t, err)
		var got []string
		for _, spec := range parsed.Imports {
			got = append(got, spec.Path.Value)
		}
		if !slices.Equal(got, c.want) || strings.Count(string(out), "\n") != strings.Count(source, "\n") {
			t.Errorf("%s: got\n%s\nwant imports %v on the same lines", c.name, out, c.want)
		}
	}
	if broken := "package main\nfunc { nb.Show("; string(addImports([]byte(broken), known)) != broken {
		t.Error("source with a syntax error was changed")
	}
}

func TestOnlyForeignImportsNeedADownload(t *testing.T) {
	file := filepath.Join(t.TempDir(), "main.go")
	source := `package main; import ("net/http"; "github.com/pricingkernel/pricingkernel/lib/gmm"; "example.com/x")`
	testkit.NoError(t, os.WriteFile(file, []byte(source), 0o600))
	if got := foreignImports(file); !slices.Equal(got, []string{"example.com/x"}) {
		t.Errorf("got %v", got)
	}
}
