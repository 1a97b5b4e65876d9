package main

import (
	"encoding/json"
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
// changed. A kernel can tell that sooner, and remembers where their compiled
// files are. It does so in a folder that the go command ignores.
const relinkFolder = "_relink"

// compiled says where each package's compiled file is, while State holds.
type compiled struct {
	State string
	Files map[string]string
}

// relink builds an ordinary cell with the compiler and the linker alone. After
// any error the caller runs `go build`, which is the judge and words the message.
func relink(goCommand, output string) error {
	imports, err := ordinaryImports()
	if err != nil {
		return err
	}
	config, err := importConfig(goCommand, imports)
	if err != nil {
		return err
	}
	source, err := filepath.Abs("main.go")
	if err != nil {
		return err
	}
	tools := filepath.Join(goCommand, "..", "..", "pkg", "tool", runtime.GOOS+"_"+runtime.GOARCH)
	archive := filepath.Join(relinkFolder, "main.a")
	compile := exec.Command(filepath.Join(tools, "compile"), "-p", "main", "-complete", "-dwarf=false", "-pack", "-importcfg", config, "-o", archive, source)
	if err := compile.Run(); err != nil {
		return err
	}
	return exec.Command(filepath.Join(tools, "link"), "-s", "-w", "-importcfg", config, "-o", output, archive).Run()
}

// ordinaryImports lists the imports of a cell that uses our library, is one
// file, and is built with no special settings and no other module but gonum.
func ordinaryImports() ([]string, error) {
	sources, _ := filepath.Glob("*.*") // the pattern is valid
	sources = slices.DeleteFunc(sources, func(name string) bool { return strings.HasPrefix(name, "go.") })
	goFlags := slices.DeleteFunc(strings.Fields(os.Getenv("GOFLAGS")), func(flag string) bool { return strings.HasPrefix(flag, "-buildvcs") })
	imports := fileImports("main.go")
	special := func(path string) bool {
		return path == "C" || path == "embed" || isForeign(path) && !strings.HasPrefix(path, "gonum.org/v1/gonum/")
	}
	usesLibrary := slices.ContainsFunc(imports, func(path string) bool { return strings.HasPrefix(path, libsource.Module+"/") })
	plainBuild := runtime.GOOS == "linux" && slices.Equal(sources, []string{"main.go"}) && len(goFlags) == 0
	if !usesLibrary || !plainBuild || slices.ContainsFunc(imports, special) {
		return nil, errors.New("not an ordinary cell")
	}
	return imports, nil
}

// importConfig writes the file that tells the tools where the imports are.
func importConfig(goCommand string, imports []string) (path string, err error) {
	state, err := buildState(goCommand)
	if err != nil {
		return "", err
	}
	var known compiled
	record := filepath.Join(relinkFolder, "compiled.json")
	if data, err := os.ReadFile(record); err != nil || json.Unmarshal(data, &known) != nil || known.State != state {
		known = compiled{State: state, Files: map[string]string{}}
	}
	if slices.ContainsFunc(imports, func(path string) bool { return known.Files[path] == "" && path != "unsafe" }) {
		if err := known.add(goCommand, imports); err != nil {
			return "", err
		}
	}
	var config []byte
	for importPath, file := range known.Files {
		config = fmt.Appendf(config, "packagefile %s=%s\n", importPath, file)
	}
	data, err := json.Marshal(known)
	path = filepath.Join(relinkFolder, "importcfg")
	return path, errors.Join(err, os.MkdirAll(relinkFolder, 0o700), os.WriteFile(record, data, 0o600), os.WriteFile(path, config, 0o600))
}

func (c compiled) add(goCommand string, imports []string) error {
	const format = "{{if and .Module (not .Module.Sum) (ne .Module.Path `" + libsource.Module + "`)}}local{{else}}{{.ImportPath}}={{.Export}}{{end}}"
	out, err := exec.Command(goCommand, slices.Concat([]string{"list", "-export", "-deps", "-f", format}, libsource.CellFlags, imports)...).Output()
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(out)) {
		importPath, file, ok := strings.Cut(strings.TrimSuffix(line, "\n"), "=")
		if !ok {
			return errors.New("a module on disk can change without notice")
		}
		if file != "" {
			c.Files[importPath] = file
		}
	}
	return nil
}

// buildState is everything but the cell that decides what is compiled.
func buildState(goCommand string) (string, error) {
	library, err := libsource.Version(os.DirFS(os.Getenv(libraryVariable)), libsource.Library)
	state := []string{library}
	for _, name := range []string{"go.mod", "go.work", filepath.Join(goCommand, "..", "..", "VERSION")} {
		content, readErr := os.ReadFile(name)
		state, err = append(state, string(content)), errors.Join(err, readErr)
	}
	for _, setting := range os.Environ() {
		if strings.HasPrefix(setting, "GO") || strings.HasPrefix(setting, "CGO") {
			state = append(state, setting)
		}
	}
	return strings.Join(state, "\n"), err
}
