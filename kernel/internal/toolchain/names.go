package toolchain

import (
	"context"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// companions are the packages besides the library's that cells reach for.
var companions = []string{
	"cmp", "context", "errors", "flag", "fmt", "maps", "math", "os", "path/filepath", "slices", "sort", "strconv", "strings", "time",
	"gonum.org/v1/gonum/floats",
	"gonum.org/v1/gonum/mat",
	"gonum.org/v1/gonum/stat",
	"gonum.org/v1/gonum/stat/distuv",
}

func knownPackages(library fs.FS) (map[string]string, error) {
	known, err := libsource.Packages(library)
	if err != nil {
		return nil, err
	}
	for _, companion := range companions {
		known[path.Base(companion)] = companion
	}
	return known, nil
}

// Known maps the names that always mean one package to its path. Left to itself,
// goimports would search the module cache, and might choose another "series".
func (t *Toolchain) Known() map[string]string { return t.known }

// Standard is the path of a standard package that a name may stand for, or "".
func (t *Toolchain) Standard(name string) string {
	for _, candidate := range []string{"math/" + name + "/v2", name, "math/" + name, "encoding/" + name, "os/" + name, "net/" + name, "unicode/" + name} {
		if sources, _ := filepath.Glob(filepath.Join(t.Go, "..", "..", "src", candidate, "*.go")); len(sources) > 0 {
			return candidate
		}
	}
	return ""
}

// Guess has goimports complete a file's imports, and returns their paths by name.
func (t *Toolchain) Guess(ctx context.Context, source string) map[string]string {
	if found, asked := t.guesses[source]; asked {
		return found
	}
	// A file of the user's own that does not exist, so that no other is consulted.
	out, err := t.run(ctx, []byte(source), t.Goimports, "-srcdir", filepath.Join(t.Dir, "guess")+string(os.PathSeparator)+"guess.go")
	if err != nil {
		return nil
	}
	parsed, err := parser.ParseFile(token.NewFileSet(), "", out, parser.ImportsOnly)
	if err != nil {
		return nil
	}
	found := map[string]string{}
	for _, spec := range parsed.Imports {
		importPath, _ := strconv.Unquote(spec.Path.Value) // it has been parsed
		if spec.Name != nil {
			found[spec.Name.Name] = importPath
		} else {
			found[AssumedName(importPath)] = importPath
		}
	}
	if len(found) > 0 { // a package that is missing now may be written later
		t.guesses[source] = found
	}
	return found
}

var (
	majorVersion = regexp.MustCompile(`/v[0-9]+$`)
	leadingWord  = regexp.MustCompile(`^[\pL\pN_]*`)
)

// AssumedName is the name that goimports expects of the package at a path.
func AssumedName(importPath string) string {
	base := path.Base(majorVersion.ReplaceAllString(importPath, ""))
	return leadingWord.FindString(strings.TrimPrefix(base, "go-"))
}
