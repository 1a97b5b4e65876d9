// Package toolchain asks Go about the packages that cells import: what a name
// stands for, what a package declares, and where it lies compiled. It remembers
// the answers for as long as nothing that decides them has changed.
package toolchain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// Toolchain is the go command as a notebook's cells meet it. Its settings may
// change between calls of [Toolchain.Refresh].
type Toolchain struct {
	Go, Goimports string
	Library       string   // the library's folder
	Dir           string   // the module in which cells are built
	Env           []string // what %env has set
	Flags         []string // what %goflags has set
	Offline       bool     // after %noautoget

	Files *token.FileSet // positions of all that is imported

	state    string
	known    map[string]string
	guesses  map[string]map[string]string
	listed   map[string]*listing
	importer types.Importer
}

// listing is what `go list` says of a package.
type listing struct {
	ImportPath, Dir, Export string
	Deps                    []string
	Module                  *module
	Error                   *struct{ Err string }
	DepsErrors              []struct{ Err string }
}

type module struct {
	Sum     string
	Replace *module
}

// editable reports a package that can change while the state stays the same.
func (l *listing) editable() bool {
	pinned := l.Module == nil || l.Module.Sum != "" || l.Module.Replace != nil && l.Module.Replace.Sum != ""
	return !pinned && !libsource.Holds(l.ImportPath)
}

func (l *listing) problem() error {
	switch {
	case l.Error != nil:
		return errors.New(strings.TrimSpace(l.Error.Err))
	case len(l.DepsErrors) > 0:
		return errors.New(strings.TrimSpace(l.DepsErrors[0].Err))
	}
	return nil
}

// Refresh forgets every answer if the library, the modules, the settings or Go
// itself have changed.
func (t *Toolchain) Refresh() error {
	library := os.DirFS(t.Library)
	version, err := libsource.Version(library, libsource.Library)
	if err != nil {
		return fmt.Errorf("cannot read the library; run `pricingkernel install` and restart the kernel: %w", err)
	}
	parts := slices.Concat([]string{version}, t.Flags, t.goSettings())
	for _, path := range []string{filepath.Join(t.Dir, "go.mod"), filepath.Join(t.Dir, "go.work"), filepath.Join(t.Go, "..", "..", "VERSION")} {
		content, _ := os.ReadFile(path) // to be absent is a state too
		parts = append(parts, string(content))
	}
	if state := strings.Join(parts, "\n"); state != t.state {
		if t.known, err = knownPackages(library); err != nil {
			return err
		}
		t.state, t.guesses, t.listed, t.importer = state, map[string]map[string]string{}, map[string]*listing{}, nil
	}
	return nil
}

func (t *Toolchain) goSettings() []string {
	return slices.DeleteFunc(slices.Clone(t.Env), func(setting string) bool {
		return !strings.HasPrefix(setting, "GO") && !strings.HasPrefix(setting, "CGO")
	})
}

// Download fetches the modules of those imports that are missing.
func (t *Toolchain) Download(ctx context.Context, imports []string) error {
	foreign := slices.DeleteFunc(slices.Clone(imports), func(path string) bool { return !isForeign(path) })
	if t.Offline || t.list(ctx, foreign) != nil {
		return nil // the compiler will say what is wrong
	}
	missing := slices.DeleteFunc(foreign, func(path string) bool { return t.listed[path] != nil && t.listed[path].Dir != "" })
	if len(missing) == 0 {
		return nil
	}
	if _, err := t.run(ctx, nil, t.Go, append([]string{"get", "--"}, missing...)...); err != nil {
		return fmt.Errorf("downloading %s: %w", strings.Join(missing, ", "), err)
	}
	return t.Refresh()
}

// isForeign reports a package from neither the standard library nor our module.
func isForeign(path string) bool {
	host, _, _ := strings.Cut(path, "/")
	return strings.Contains(host, ".") && !strings.HasPrefix(path, libsource.Module+"/")
}

// Importer compiles the imports, and gives the type checker what they declare.
// It serves for the others even when it reports one that is missing or broken.
func (t *Toolchain) Importer(ctx context.Context, imports []string) (types.Importer, error) {
	err := t.list(ctx, imports)
	if t.importer == nil {
		t.Files = token.NewFileSet()
		t.importer = importer.ForCompiler(t.Files, "gc", func(path string) (io.ReadCloser, error) {
			if t.listed[path] == nil {
				return nil, os.ErrNotExist
			}
			return os.Open(t.listed[path].Export)
		})
	}
	for _, path := range imports {
		if err == nil && t.listed[path] != nil {
			err = t.listed[path].problem()
		}
	}
	return t.importer, err
}

// Folder holds the source of a package that has been imported.
func (t *Toolchain) Folder(path string) string {
	if t.listed[path] == nil {
		return ""
	}
	return t.listed[path].Dir
}

func (t *Toolchain) list(ctx context.Context, imports []string) error {
	due := slices.DeleteFunc(slices.Clone(imports), t.upToDate)
	if len(due) == 0 {
		return nil
	}
	args := []string{"list", "-e", "-export", "-deps", "-json=ImportPath,Dir,Export,Deps,Module,Error,DepsErrors"}
	out, err := t.run(ctx, nil, t.Go, slices.Concat(args, libsource.CellFlags, t.Flags, []string{"--"}, due)...)
	for decoder := json.NewDecoder(bytes.NewReader(out)); err == nil && decoder.More(); {
		found := new(listing)
		err = decoder.Decode(found)
		if old := t.listed[found.ImportPath]; old != nil && old.Export != found.Export {
			t.importer = nil
		}
		t.listed[found.ImportPath] = found
	}
	return err
}

func (t *Toolchain) upToDate(path string) bool {
	if t.listed[path] == nil {
		return path == "unsafe"
	}
	_, err := os.Stat(t.listed[path].Export) // Go trims its cache
	return (err == nil || path == "unsafe") && !slices.ContainsFunc(t.linked([]string{path}), (*listing).editable)
}

// linked is the imports and all that they import, in a fixed order.
func (t *Toolchain) linked(imports []string) []*listing {
	paths := map[string]bool{}
	for _, path := range imports {
		if paths[path] = true; t.listed[path] != nil {
			for _, dependency := range t.listed[path].Deps {
				paths[dependency] = true
			}
		}
	}
	var found []*listing
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		if t.listed[path] != nil {
			found = append(found, t.listed[path])
		}
	}
	return found
}

// Build is what decides a program's results besides its source, Go and the
// pinned modules: the settings, and the packages that the user can edit.
func (t *Toolchain) Build(imports []string) string {
	parts := slices.Concat(t.Flags, t.goSettings(), []string{os.Getenv("GOFLAGS")})
	for _, l := range t.linked(imports) {
		if l.editable() {
			parts = append(parts, filepath.Base(l.Export)) // a digest of the compiled package
		}
	}
	return strings.Join(parts, "\n")
}

func (t *Toolchain) run(ctx context.Context, input []byte, program string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdin, cmd.WaitDelay = t.Dir, bytes.NewReader(input), time.Second
	cmd.Env = append(cmd.Environ(), t.Env...)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(strings.TrimSpace(string(exit.Stderr)))
	}
	return out, err
}
