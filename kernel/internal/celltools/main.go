// Command celltools stands between gonb and the Go toolchain. Linked under three
// names, it does three jobs:
//
//	launch     starts gonb with a PATH that has Go and the other two names on it
//	goimports  adds the library's imports by name, then runs the real goimports
//	go         skips the "go get" that gonb runs before every build, and shortens the build
//
// It is a program of its own because each cell starts it three times.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Variables through which launch tells the other two jobs where things are.
const (
	libraryVariable = "PRICINGKERNEL_CELL_LIBRARY"
	toolsVariable   = "PRICINGKERNEL_CELL_TOOLS"
	goVariable      = "PRICINGKERNEL_CELL_GO"
)

func main() {
	var err error
	switch args := os.Args[1:]; filepath.Base(os.Args[0]) {
	case "go":
		err = runGo(args)
	case "goimports":
		err = runGoimports(args)
	default:
		err = launch(args)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "pricingkernel:", err)
		os.Exit(1)
	}
}

// launch takes the library's folder, the go command, Jupyter's connection file
// and further folders for the PATH.
func launch(args []string) error {
	if len(args) < 3 {
		return errors.New("usage: launch LIBRARY GO CONNECTION_FILE [PATH_FOLDER...]")
	}
	library, goCommand, connection := args[0], args[1], args[2]
	if _, err := os.Stat(filepath.Join(library, "go.mod")); err != nil {
		return fmt.Errorf("the library is no longer at %s; run `pricingkernel install` again", library)
	}
	shims := filepath.Dir(os.Args[0])
	tools := filepath.Dir(shims)
	if _, err := os.Stat(goCommand); err != nil {
		return fmt.Errorf("the go command is no longer at %s; run `pricingkernel install` again", goCommand)
	}
	path := slices.Concat([]string{shims, filepath.Dir(goCommand)}, args[3:], filepath.SplitList(os.Getenv("PATH")))
	// Cells build in a workspace of their own, which these settings would break.
	goFlags := slices.DeleteFunc(strings.Fields(os.Getenv("GOFLAGS")), func(flag string) bool {
		return strings.HasPrefix(flag, "-mod") || flag == "-trimpath"
	})
	err := errors.Join(
		os.Setenv("PATH", strings.Join(path, string(filepath.ListSeparator))),
		os.Setenv("GOFLAGS", strings.Join(goFlags, " ")),
		os.Unsetenv("GOWORK"),
		os.Setenv("GO111MODULE", "on"),
		os.Setenv(libraryVariable, library),
		os.Setenv(toolsVariable, tools),
		os.Setenv(goVariable, goCommand),
	)
	if err != nil {
		return err
	}
	return become(filepath.Join(tools, "gonb"), "-kernel", connection, "-go_work", library, "-raw_error")
}

// become replaces this process, so that signals reach the program itself.
func become(program string, args ...string) error {
	err := syscall.Exec(program, append([]string{program}, args...), os.Environ())
	return &exec.Error{Name: program, Err: err}
}
