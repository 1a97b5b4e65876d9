package toolchain

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// A third of `go build` on a cell goes to finding that 250 packages have not
// changed. The front knows that already, and leaves a list of where they lie.
// The go command ignores a file of this name.
const shortcutFile = "_importcfg"

// PrepareShortcut lets the next build call the compiler and the linker alone,
// if the folder holds only the given sources and nothing about them is special.
func (t *Toolchain) PrepareShortcut(sources, imports []string) error {
	path := filepath.Join(t.Dir, shortcutFile)
	present, _ := filepath.Glob(filepath.Join(t.Dir, "*.*")) // the folder's name is ours
	ordinary := runtime.GOOS == "linux" && len(t.Flags)+len(t.goSettings()) == 0 && os.Getenv("GOFLAGS") == libsource.GoFlags("") &&
		!slices.ContainsFunc(present, func(file string) bool {
			return !slices.Contains(sources, filepath.Base(file)) && !strings.HasPrefix(filepath.Base(file), "go.")
		}) &&
		!slices.ContainsFunc(imports, func(path string) bool {
			return t.listed[path] == nil || path == "embed" || isForeign(path) && !strings.HasPrefix(path, "gonum.org/v1/gonum/")
		})
	if !ordinary {
		return os.RemoveAll(path)
	}
	var config []byte
	for _, l := range t.linked(imports) {
		if l.Export != "" {
			config = fmt.Appendf(config, "packagefile %s=%s\n", l.ImportPath, l.Export)
		}
	}
	return os.WriteFile(path, config, 0o600)
}

// TakeShortcut builds the current folder, once for each [Toolchain.PrepareShortcut].
// After any error `go build` must run, which is the judge and words the message.
func TakeShortcut(goCommand, output string) error {
	const config, archive = shortcutFile + "-taken", "_cell"
	if err := os.Rename(shortcutFile, config); err != nil {
		return err
	}
	sources, _ := filepath.Glob("*.go") // the pattern is valid
	tools := filepath.Join(goCommand, "..", "..", "pkg", "tool", runtime.GOOS+"_"+runtime.GOARCH)
	compile := []string{"-p", "main", "-complete", "-dwarf=false", "-pack", "-importcfg", config, "-o", archive}
	if err := exec.Command(filepath.Join(tools, "compile"), append(compile, sources...)...).Run(); err != nil {
		return err
	}
	return errors.Join(exec.Command(filepath.Join(tools, "link"), "-s", "-w", "-importcfg", config, "-o", output, archive).Run(), os.Remove(archive))
}
