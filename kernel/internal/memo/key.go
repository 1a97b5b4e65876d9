// Package memo keeps the results of a notebook's slow functions on disk.
//
// A result is filed under a digest of everything that it can depend on: the
// function's source with the declarations that it reaches, the values of the
// variables that it uses, and the code that it is built with. A function that
// could depend on anything else is refused.
package memo

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"runtime/debug"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// Call is one call of nb.Cached.
type Call struct {
	Program []byte // the source file that makes the call
	Cell    string // the name that the file's line directives give the call's cell, if any
	Line    int
	Inputs  []any
	Build   string // see [Build]
}

// Key names the call's result.
func (c Call) Key() (string, error) {
	program, err := parseProgram(c.Program)
	if err != nil {
		return "", err
	}
	call, err := program.cachedCall(c.Cell, c.Line)
	if err != nil {
		return "", err
	}
	key := fingerprint{cellTypes: map[string]bool{}}
	for i, input := range c.Inputs {
		if err := key.add(reflect.ValueOf(input)); err != nil {
			name := program.text(call.Args[min(i+1, len(call.Args)-1)])
			if errors.Is(err, errOutside) {
				return "", fmt.Errorf("%s holds %w; read the data first, into a variable that you list", name, err)
			}
			return "", fmt.Errorf("%s holds %w; make it inside the cached function instead", name, err)
		}
	}
	code, err := program.codeOf(call, key.cellTypes)
	if err != nil {
		return "", err
	}
	key.text(code)
	key.text(c.Build)
	digest := sha256.Sum256(key.bytes)
	return hex.EncodeToString(digest[:]), nil
}

// Build identifies the code that a cell is linked with: Go, the library's
// source and its pins, and any other module that the cell imports.
func Build(library fs.FS, info *debug.BuildInfo) (string, error) {
	version, err := libsource.Version(library, libsource.Library)
	if err != nil {
		return "", err
	}
	pins, err := fs.ReadFile(library, "go.sum")
	if err != nil {
		return "", err
	}
	parts := []string{info.GoVersion, version}
	for _, module := range info.Deps {
		if module.Path == libsource.Module {
			continue
		}
		if module.Replace != nil {
			module = module.Replace
		}
		if module.Sum == "" {
			return executableDigest() // a local module can change without notice
		}
		// Cells link different subsets of the pinned modules, and must agree.
		if !strings.Contains(string(pins), module.Sum) {
			parts = append(parts, module.Sum)
		}
	}
	return strings.Join(parts, " "), nil
}

func executableDigest() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(path)
	digest := sha256.Sum256(program)
	return hex.EncodeToString(digest[:]), err
}
