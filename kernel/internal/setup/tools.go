package setup

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// toolSources decide the tools' version.
var toolSources = []string{"go.mod", "kernel/internal"}

// shims are the names under which celltools runs.
var shims = []string{"launch", "go"}

// KernelCommand starts the kernel, with {connection_file} to be filled in.
func (in *Installation) KernelCommand() []string {
	return []string{filepath.Join(in.Tools, "shims", "launch"), in.Library, in.Go, "{connection_file}"}
}

func (in *Installation) checkTools(ctx context.Context) error {
	programs := []string{"gonb", "goimports"}
	for _, shim := range shims {
		programs = append(programs, filepath.Join("shims", shim))
	}
	for _, program := range programs {
		info, err := os.Stat(filepath.Join(in.Tools, program))
		if err != nil || info.Size() == 0 || info.Mode()&0o100 == 0 {
			return fmt.Errorf("%s is missing or damaged in %s", program, in.Tools)
		}
	}
	if err := proc.Run(ctx, exec.Command(filepath.Join(in.Tools, "gonb"), "-V")); err != nil {
		return fmt.Errorf("gonb does not start: %w", err)
	}
	return nil
}

func (in *Installation) buildTools(ctx context.Context) error {
	fmt.Fprintln(in.log, "Building the kernel (once; about a minute)")
	return replaceFolder(in.Tools, func(dir string) error {
		build := in.goCommand("build", "-o", dir+string(filepath.Separator),
			"github.com/janpfeifer/gonb", "golang.org/x/tools/cmd/goimports", "./kernel/internal/celltools")
		if err := proc.Run(ctx, build); err != nil {
			return fmt.Errorf("building the kernel, which downloads Go modules the first time: %w", err)
		}
		if err := os.Mkdir(filepath.Join(dir, "shims"), 0o755); err != nil {
			return err
		}
		for _, shim := range shims {
			if err := os.Symlink(filepath.Join("..", "celltools"), filepath.Join(dir, "shims", shim)); err != nil {
				return err
			}
		}
		return nil
	})
}

// Compile builds the library as cells use it, so that no first cell has to. A
// package that the user is still writing does not make it fail.
func (in *Installation) Compile(ctx context.Context) error {
	essential := []string{"./kernel/nb", "./kernel/internal/keep", "./datasets", "./lib/pspline"}
	err := proc.Run(ctx, in.goCommand("build", append(essential, "./datasets/...", "./lib/...", "gonum.org/v1/gonum/stat/distuv")...))
	if err != nil {
		err = proc.Run(ctx, in.goCommand("build", essential...))
	}
	if err != nil {
		return fmt.Errorf("compiling the library at %s: %w", in.Library, err)
	}
	return nil
}

// goCommand has a cell's flags, so that tools and cells share what is compiled.
func (in *Installation) goCommand(verb string, args ...string) *exec.Cmd {
	cmd := exec.Command(in.Go, slices.Concat([]string{verb}, libsource.CellFlags, args)...)
	cmd.Dir = in.Library
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GO111MODULE=on", "GOFLAGS="+libsource.GoFlags(in.goFlags))
	return cmd
}
