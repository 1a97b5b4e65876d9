package main

import (
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

func runGo(args []string) error {
	goCommand := os.Getenv(goVariable)
	switch {
	case slices.Equal(args, []string{"get"}) && inCellFolder():
		args = append(args, missingPackages(goCommand, "main.go")...)
	case slices.Equal(args, []string{"get", "-t"}) && inCellFolder():
		args = append([]string{"get"}, missingPackages(goCommand, "main_test.go")...)
	case len(args) > 0 && args[0] == "build" && inCellFolder():
		if len(args) == 3 && args[1] == "-o" && relink(goCommand, args[2]) == nil {
			return nil
		}
		// Flags of the user's own come later, and so win.
		return become(goCommand, slices.Insert(args, 1, libsource.CellFlags...)...)
	default:
		return become(goCommand, args...)
	}
	if len(args) == 1 {
		return nil
	}
	return become(goCommand, args...)
}

// inCellFolder tells gonb's own calls from those of a user's shell command.
func inCellFolder() bool {
	here, errHere := os.Stat(".")
	cells, errCells := os.Stat(os.Getenv("GONB_TMP_DIR"))
	return errHere == nil && errCells == nil && os.SameFile(here, cells)
}

// missingPackages lists the file's imports that have yet to be downloaded. Any
// other fault is left for the build to report.
func missingPackages(goCommand, file string) []string {
	foreign := foreignImports(file)
	if len(foreign) == 0 {
		return nil
	}
	list := append([]string{"list", "-e", "-f", "{{if .Error}}{{.ImportPath}}{{end}}", "--"}, foreign...)
	out, err := exec.Command(goCommand, list...).Output()
	if err != nil {
		return foreign
	}
	return strings.Fields(string(out))
}

func foreignImports(file string) []string {
	return slices.DeleteFunc(fileImports(file), func(path string) bool { return !isForeign(path) })
}

// isForeign reports a package from neither the standard library nor ours.
func isForeign(path string) bool {
	host, _, _ := strings.Cut(path, "/")
	return strings.Contains(host, ".") && !strings.HasPrefix(path, libsource.Module+"/")
}

// fileImports is empty for a file that does not parse.
func fileImports(file string) []string {
	parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
	if err != nil {
		return nil
	}
	var imports []string
	for _, spec := range parsed.Imports {
		imports = append(imports, strings.Trim(spec.Path.Value, "\"`"))
	}
	return imports
}
