package setup

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/pricingkernel/pricingkernel/kernel/internal/memo"
)

// Finding is the outcome of one check.
type Finding struct {
	Part     string
	Detail   string // what was found, when all is well
	Problem  error
	Remedy   string
	Optional bool // notebooks run without this part
}

// Check examines each part of the installation, and changes nothing.
func (in *Installation) Check(ctx context.Context) []Finding {
	const reinstall = "run `pricingkernel install`"
	spec, _ := specFile() // checkSpec reports its error
	results, cacheErr := memo.Folder()
	if cacheErr == nil {
		cacheErr = writable(results)
	}
	var completionErr error
	if !in.HasCompletion() {
		completionErr = errors.New("gopls is not built yet")
	}
	return []Finding{
		{Part: "Go", Detail: in.Go, Problem: in.checkGo(ctx), Remedy: "install a current Go from https://go.dev/dl, then " + reinstall},
		{Part: "scratch folder", Detail: os.TempDir(), Problem: writable(os.TempDir()), Remedy: "free some space, or set TMPDIR to a folder that you can write to"},
		{Part: "library", Detail: in.Library, Problem: in.checkLibrary(), Remedy: reinstall},
		{Part: "gonb and goimports", Detail: in.Tools, Problem: in.checkTools(ctx), Remedy: reinstall},
		{Part: "kernel spec", Detail: spec, Problem: in.checkSpec(), Remedy: reinstall},
		{Part: "result cache", Detail: results, Problem: cacheErr, Optional: true, Remedy: "set XDG_CACHE_HOME to a folder that you can write to; until then nb.Cached recomputes"},
		{Part: "completion", Detail: gopls, Problem: completionErr, Optional: true, Remedy: "run `pricingkernel install -completion` (a few minutes), then restart the kernel"},
	}
}

func (in *Installation) checkGo(ctx context.Context) error {
	goMod, err := fs.ReadFile(in.source, "go.mod")
	if err != nil {
		return err
	}
	module, err := modfile.ParseLax("go.mod", goMod, nil)
	if err != nil || module.Go == nil {
		return fmt.Errorf("the library's go.mod states no Go version: %w", err)
	}
	out, err := exec.CommandContext(ctx, in.Go, "env", "GOVERSION").Output()
	if err != nil {
		return fmt.Errorf("%s does not run: %w", in.Go, err)
	}
	have, _, _ := strings.Cut(strings.TrimSpace(string(out)), " ")
	if need := "go" + module.Go.Version; version.IsValid(have) && version.Compare(have, need) < 0 {
		return fmt.Errorf("it is %s, and the library needs %s", have, need)
	}
	return nil
}

// writable tries a file in dir, or in the nearest folder above it that exists.
func writable(dir string) error {
	file, err := os.CreateTemp(dir, ".pricingkernel-")
	if errors.Is(err, fs.ErrNotExist) && dir != os.TempDir() && filepath.Dir(dir) != dir {
		return writable(filepath.Dir(dir))
	} else if err != nil {
		return err
	}
	_, err = file.WriteString("trial")
	return errors.Join(err, file.Close(), os.Remove(file.Name()))
}
