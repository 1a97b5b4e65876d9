package pricingkernel_test

import (
	"go/doc"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

const module = "github.com/pricingkernel/pricingkernel"

var loadModule = sync.OnceValues(func() ([]*packages.Package, error) {
	return packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedFiles | packages.NeedTypes}, "./...")
})

func allPackages(t *testing.T) []*packages.Package {
	loaded, err := loadModule()
	testkit.NoError(t, err)
	if packages.PrintErrors(loaded) > 0 || len(loaded) < 20 {
		t.Fatalf("loaded %d packages", len(loaded))
	}
	return loaded
}

func publicPackages(t *testing.T) []*packages.Package {
	return slices.DeleteFunc(slices.Clone(allPackages(t)), func(p *packages.Package) bool {
		return p.Name == "main" || strings.Contains(p.PkgPath+"/", "/internal/")
	})
}

func under(importPath string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(importPath+"/", module+"/"+root+"/") })
}

var methods = []string{"lib/pspline", "lib/recursive", "lib/economy", "lib/solve", "lib/lucas", "lib/npiv", "lib/learning", "lib/beliefs"}

// layer numbers the layers of docs/architecture.md from the bottom.
func layer(importPath string) int {
	switch {
	case under(importPath, "lib/internal/coef", "lib/internal/dated", "lib/internal/sketch", "lib/internal/premium", "lib/internal/recursion", "lib/internal/stack"): // they build on other tools
		return 1
	case under(importPath, "internal", "lib/internal", "lib/fault", "lib/progress"):
		return 0
	case under(importPath, methods...), under(importPath, "datasets", "lib/chart"):
		return 2
	case under(importPath, "lib/replicate"):
		return 3
	case under(importPath, "lib"):
		return 1
	}
	return 4
}

func TestImportsRunOneWay(t *testing.T) {
	for _, p := range allPackages(t) {
		for imported := range p.Imports {
			var fault string
			switch {
			case strings.HasPrefix(imported, module) && layer(imported) > layer(p.PkgPath):
				fault = "it is in a higher layer"
			case strings.HasPrefix(imported, "github.com/janpfeifer/gonb") && !under(p.PkgPath, "kernel/nb"):
				fault = "only kernel/nb may"
			case strings.HasPrefix(imported, "gonum.org/v1/plot") && !under(p.PkgPath, "lib/chart"):
				fault = "only lib/chart may"
			case under(imported, "lib/chart") && layer(p.PkgPath) < 4 && !under(p.PkgPath, "lib/chart"):
				fault = "the library describes figures and does not draw them"
			case under(p.PkgPath, methods...) && (under(imported, "datasets") || imported == "os"):
				fault = "a method knows nothing of files"
			default:
				continue
			}
			t.Errorf("%s imports %s, but %s", p.PkgPath, imported, fault)
		}
	}
}

func TestEveryPublicPackageIsExplainedAndHasACheckedExample(t *testing.T) {
	for _, p := range publicPackages(t) {
		if p.PkgPath == module {
			continue
		}
		if !slices.ContainsFunc(p.GoFiles, func(file string) bool { return path.Base(filepath.ToSlash(file)) == "doc.go" }) {
			t.Errorf("%s has no doc.go", p.PkgPath)
		}
		tests, err := filepath.Glob(filepath.Join(p.Dir, "*_test.go"))
		testkit.NoError(t, err)
		checked := slices.ContainsFunc(tests, func(name string) bool {
			file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments)
			testkit.NoError(t, err)
			return slices.ContainsFunc(doc.Examples(file), func(e *doc.Example) bool { return e.Output != "" })
		})
		if !checked {
			t.Errorf("%s has no example with an output", p.PkgPath)
		}
	}
}
