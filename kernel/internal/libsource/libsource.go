// Package libsource says which files of the module a cell compiles against, and
// gives them a version that changes whenever one of them does.
package libsource

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// Module is the library's module path.
const Module = "github.com/pricingkernel/pricingkernel"

// Library lists the files and folders that make up the library.
var Library = []string{"go.mod", "go.sum", "LICENSE", "datasets", "internal", "kernel", "lib"}

// CellFlags are the build flags of a cell. Debug symbols, and the C versions of
// net and os/user, would be much of its link time.
var CellFlags = []string{"-ldflags=-s -w", "-tags=netgo,osusergo", "-buildvcs=false"}

// GoFlags is the user's GOFLAGS less what would break a cell, which is built in
// a workspace of its own. It is never empty, since the go command would then go
// back to what `go env -w` has stored.
func GoFlags(setting string) string {
	kept := slices.DeleteFunc(strings.Fields(setting), func(flag string) bool {
		name, _, _ := strings.Cut(strings.TrimLeft(flag, "-"), "=")
		return slices.Contains([]string{"mod", "modfile", "trimpath", "buildvcs"}, name)
	})
	return strings.Join(append(kept, "-buildvcs=false"), " ")
}

// Holds reports whether a package is part of the library, and so of its version.
func Holds(importPath string) bool {
	inner, ours := strings.CutPrefix(importPath, Module+"/")
	root, _, _ := strings.Cut(inner, "/")
	return ours && slices.Contains(Library, root) && !strings.HasPrefix(inner, "kernel/cmd/")
}

// Walk calls visit for each file under roots, in a fixed order, leaving out
// tests, the command, and what the go tool ignores.
func Walk(module fs.FS, roots []string, visit func(name string, content []byte) error) error {
	for _, root := range roots {
		err := fs.WalkDir(module, root, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case ignored(name) && entry.IsDir():
				return fs.SkipDir
			case ignored(name) || entry.IsDir():
				return nil
			}
			content, err := fs.ReadFile(module, name)
			if err != nil {
				return err
			}
			return visit(name, content)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func ignored(name string) bool {
	base := path.Base(name)
	return name == "kernel/cmd" || base == "testdata" || strings.HasSuffix(base, "_test.go") ||
		strings.HasPrefix(base, ".") || strings.HasPrefix(base, "_")
}

// Version is a digest of the names and contents of the files that [Walk] visits.
func Version(module fs.FS, roots []string) (string, error) {
	digest := sha256.New()
	err := Walk(module, roots, func(name string, content []byte) error {
		fmt.Fprintf(digest, "%q %d\n", name, len(content))
		_, err := digest.Write(content)
		return err
	})
	return hex.EncodeToString(digest.Sum(nil)[:8]), err
}

// Packages maps the name of each package that a cell may import to its path.
func Packages(module fs.FS) (map[string]string, error) {
	packages := map[string]string{}
	for _, root := range []string{"datasets", "kernel", "lib"} {
		err := fs.WalkDir(module, root, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && (ignored(name) || entry.Name() == "internal"):
				return fs.SkipDir
			case path.Ext(name) == ".go" && path.Dir(name) != "kernel":
				packages[path.Base(path.Dir(name))] = path.Join(Module, path.Dir(name))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return packages, nil
}
