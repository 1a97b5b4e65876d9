// Package setup makes, checks and removes what the kernel needs on a machine:
// the library's source, the tools built from its pins, and the kernel spec.
package setup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// Installation says where everything belongs. Finding it changes nothing.
type Installation struct {
	Home     string // what we build and unpack lives here
	Go       string // the go command
	Library  string // the module that cells compile against
	Checkout bool   // Library is the user's clone, not our unpacked copy
	Tools    string // the front, gonb and goimports

	goVersion, goFlags string

	source fs.FS
	log    io.Writer
}

// Find works out the installation for the library in source. Slow steps later
// say on log what they are doing.
func Find(ctx context.Context, source fs.FS, log io.Writer) (*Installation, error) {
	if err := supported(runtime.GOOS); err != nil {
		return nil, err
	}
	home, err := Home()
	if err != nil {
		return nil, err
	}
	env, err := readGoEnv(ctx, "")
	if err != nil {
		return nil, err
	}
	in := &Installation{Home: home, source: source, log: log}
	if in.Library = checkout(env); in.Library != "" {
		in.Checkout, in.source = true, os.DirFS(in.Library)
	} else {
		version, err := libsource.Version(source, libsource.Library)
		if err != nil {
			return nil, err
		}
		in.Library = filepath.Join(home, libraryFolder, version)
	}
	toolsVersion, err := libsource.Version(in.source, toolSources)
	if err != nil {
		return nil, fmt.Errorf("reading the library at %s: %w", in.Library, err)
	}
	env = env.insideLibrary(ctx, in.source)
	in.Go, in.goVersion, in.goFlags = filepath.Join(env.GOROOT, "bin", "go"), env.GOVERSION, env.GOFLAGS
	// The front reads what the compiler writes, so the two must be of one release.
	in.Tools = filepath.Join(home, toolsFolder, toolsVersion+"-"+in.goVersion)
	return in, nil
}

// Prepare unpacks the library and builds the tools, where they are missing or
// damaged. After it, [Installation.KernelCommand] runs.
func (in *Installation) Prepare(ctx context.Context) error {
	if in.checkLibrary() == nil && in.checkTools(ctx) == nil {
		return nil
	}
	unlock, err := in.lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	if in.checkLibrary() != nil {
		if err := in.unpackLibrary(); err != nil {
			return fmt.Errorf("unpacking the library: %w", err)
		}
	}
	if in.checkTools(ctx) != nil {
		return in.buildTools(ctx)
	}
	return nil
}

func supported(system string) error {
	if system == "windows" {
		return errors.New("the gonb kernel does not run on Windows itself: install WSL (`wsl --install`) and run this command there. " +
			"The library, and the data, study, merge and replicate commands, need no kernel")
	}
	return nil
}

// checkout is the clone that `go tool` or `go run` built this program from, or
// "". A binary that the user built uses its own copy of the library wherever it
// runs, so that the clone can be deleted.
func checkout(env goEnv) string {
	if chosen := os.Getenv("PRICINGKERNEL_LIBRARY"); chosen != "" {
		if absolute, err := filepath.Abs(chosen); err == nil {
			return absolute
		}
	}
	program, err := os.Executable()
	if err != nil || !strings.HasPrefix(program, env.GOCACHE) && !strings.Contains(program, "go-build") {
		return ""
	}
	goMod, err := os.ReadFile(env.GOMOD)
	// gonb splits the library's path at commas.
	if err != nil || !strings.HasPrefix(string(goMod), "module "+libsource.Module+"\n") || strings.Contains(env.GOMOD, ",") {
		return ""
	}
	return filepath.Dir(env.GOMOD)
}
