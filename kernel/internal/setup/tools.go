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

// gopls is pinned here and not in go.mod, so that users of the library never
// download it.
const gopls = "golang.org/x/tools/gopls@v0.23.0"

// toolSources decide the tools' version.
var toolSources = []string{"go.mod", "kernel/internal/celltools", "kernel/internal/libsource"}

// shims are the names under which celltools runs.
var shims = []string{"launch", "go", "goimports"}

// KernelCommand starts the kernel, with {connection_file} to be filled in. An
// interactive kernel also gets completion, once that is built.
func (in *Installation) KernelCommand(interactive bool) []string {
	command := []string{filepath.Join(in.Tools, "shims", "launch"), in.Library, in.Go, "{connection_file}"}
	if interactive {
		command = append(command, in.goplsFolder())
	}
	return command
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
	fmt.Fprintln(in.log, "Building the gonb kernel and goimports (once; about a minute)")
	return replaceFolder(in.Tools, func(dir string) error {
		build := in.goCommand("build", "-ldflags=-s -w", "-o", dir+string(filepath.Separator),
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

// Compile builds what the quick start imports, so that its first cell is quick.
func (in *Installation) Compile(ctx context.Context) error {
	args := slices.Concat(libsource.CellFlags, []string{"./kernel/nb", "./datasets", "./lib/pspline"})
	if err := proc.Run(ctx, in.goCommand("build", args...)); err != nil {
		return fmt.Errorf("compiling the library at %s: %w", in.Library, err)
	}
	return nil
}

// HasCompletion reports whether gopls is built.
func (in *Installation) HasCompletion() bool {
	_, err := exec.LookPath(filepath.Join(in.goplsFolder(), "gopls"))
	return err == nil
}

// BuildCompletion builds gopls, which takes minutes, at low priority. Stopped
// early, it loses little: Go keeps what it has compiled.
func (in *Installation) BuildCompletion(ctx context.Context) error {
	cmd := in.goCommand("install", gopls)
	if nice, err := exec.LookPath("nice"); err == nil {
		cmd.Path, cmd.Args = nice, append([]string{"nice", "-n", "19"}, cmd.Args...)
	}
	cmd.Env = append(cmd.Env, "GOBIN="+in.goplsFolder())
	if err := proc.Run(ctx, cmd); err != nil {
		return fmt.Errorf("building gopls: %w", err)
	}
	return nil
}

func (in *Installation) goplsFolder() string {
	return filepath.Join(in.Home, goplsFolder, filepath.Base(gopls))
}

func (in *Installation) goCommand(verb string, args ...string) *exec.Cmd {
	cmd := exec.Command(in.Go, append([]string{verb, "-buildvcs=false"}, args...)...)
	cmd.Dir = in.Library
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GO111MODULE=on")
	return cmd
}
