package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// companions are the other packages that cells reach for. With none left to
// find, goimports does not load the module graph.
var companions = []string{
	"cmp", "context", "errors", "flag", "fmt", "math", "os", "path/filepath", "slices", "strings", "time",
	"gonum.org/v1/gonum/floats",
	"gonum.org/v1/gonum/mat",
	"gonum.org/v1/gonum/stat",
	"gonum.org/v1/gonum/stat/distuv",
}

// runGoimports names our packages first. Left to itself, goimports searches the
// module cache, which is slow and may find another package called "series".
func runGoimports(args []string) error {
	if len(args) == 2 && args[0] == "-w" && inCellFolder() {
		if err := importLibrary(args[1]); err != nil {
			return err
		}
	}
	return become(filepath.Join(os.Getenv(toolsVariable), "goimports"), args...)
}

func importLibrary(file string) error {
	known, err := libsource.Packages(os.DirFS(os.Getenv(libraryVariable)))
	if err != nil {
		return fmt.Errorf("cannot read the library; run `pricingkernel install` and restart the kernel: %w", err)
	}
	for _, companion := range companions {
		known[path.Base(companion)] = companion
	}
	source, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	return os.WriteFile(file, addImports(source, known), 0o600)
}

// addImports imports each known package that the source uses without importing
// it. Source that does not parse is returned as it is.
func addImports(source []byte, known map[string]string) []byte {
	files := token.NewFileSet()
	parsed, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		return source
	}
	undeclared := map[*ast.Ident]bool{}
	for _, name := range parsed.Unresolved {
		undeclared[name] = true
	}
	needed := map[string]bool{}
	for node := range ast.Preorder(parsed) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if name, ok := selector.X.(*ast.Ident); ok && undeclared[name] && known[name.Name] != "" {
				needed[name.Name] = true
			}
		}
	}
	for _, spec := range parsed.Imports {
		if spec.Name != nil {
			delete(needed, spec.Name.Name)
		} else {
			delete(needed, path.Base(strings.Trim(spec.Path.Value, "\"`")))
		}
	}
	// The imports join the package clause's line, so that line numbers hold.
	var added []byte
	for _, name := range slices.Sorted(maps.Keys(needed)) {
		added = fmt.Appendf(added, "; import %q", known[name])
	}
	end := files.File(parsed.Pos()).Offset(parsed.Name.End())
	return slices.Concat(source[:end], added, source[end:])
}
