package setup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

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
	return []Finding{
		{Part: "Go", Detail: in.Go, Problem: in.checkGo(), Remedy: "install a current Go from https://go.dev/dl, then " + reinstall},
		{Part: "scratch folder", Detail: os.TempDir(), Problem: writable(os.TempDir()), Remedy: "free some space, or set TMPDIR to a folder that you can write to"},
		{Part: "library", Detail: in.Library, Problem: in.checkLibrary(), Remedy: reinstall},
		{Part: "gonb and goimports", Detail: in.Tools, Problem: in.checkTools(ctx), Remedy: reinstall},
		{Part: "kernel spec", Detail: spec, Problem: in.checkSpec(), Remedy: reinstall},
		{Part: "result cache", Detail: results, Problem: cacheErr, Optional: true, Remedy: "set XDG_CACHE_HOME to a folder that you can write to; until then nb.Cached recomputes"},
	}
}

func (in *Installation) checkGo() error {
	need, err := neededGo(in.source)
	if err == nil && olderThan(in.goVersion, need) {
		err = fmt.Errorf("it is %s, and the library needs go%s", in.goVersion, need)
	}
	return err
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
