package setup

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
)

type goEnv struct{ GOROOT, GOCACHE, GOMOD, GOVERSION, GOFLAGS string }

// readGoEnv asks in the given folder, or else in the current one.
func readGoEnv(ctx context.Context, dir string) (env goEnv, err error) {
	goCommand, err := exec.LookPath("go")
	if err != nil {
		return env, errors.New("cells are compiled by Go, and there is no go command on the PATH: install Go from https://go.dev/dl")
	}
	cmd := exec.CommandContext(ctx, goCommand, "env", "-json", "GOROOT", "GOCACHE", "GOMOD", "GOVERSION", "GOFLAGS")
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return env, fmt.Errorf("`go env` failed; mend or reinstall Go: %s", exit.Stderr)
	} else if err != nil {
		return env, err
	}
	err = json.Unmarshal(out, &env)
	env.GOVERSION, _, _ = strings.Cut(env.GOVERSION, " ")
	return env, err
}

// insideLibrary is the Go that an older one switches to by itself, in a module
// that asks for as much as the library does. Where it cannot, doctor says so.
func (env goEnv) insideLibrary(ctx context.Context, library fs.FS) goEnv {
	need, err := neededGo(library)
	if err != nil || !olderThan(env.GOVERSION, need) {
		return env
	}
	dir, err := os.MkdirTemp("", "pricingkernel-")
	if err != nil {
		return env
	}
	defer func() { _ = os.RemoveAll(dir) }() // scratch files only
	if os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module library\n\ngo "+need+"\n"), 0o600) != nil {
		return env
	}
	if switched, err := readGoEnv(ctx, dir); err == nil {
		return switched
	}
	return env
}

// neededGo is the library's version of Go, such as "1.26.0".
func neededGo(library fs.FS) (string, error) {
	goMod, err := fs.ReadFile(library, "go.mod")
	if err != nil {
		return "", err
	}
	module, err := modfile.ParseLax("go.mod", goMod, nil)
	if err != nil || module.Go == nil {
		return "", errors.Join(errors.New("the library's go.mod states no Go version"), err)
	}
	return module.Go.Version, nil
}

func olderThan(have, need string) bool {
	return version.IsValid(have) && version.Compare(have, "go"+need) < 0
}
