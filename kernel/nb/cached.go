package nb

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/kernel/internal/memo"
)

// Cached returns compute's result, from disk if it has been computed before, in
// this session or an earlier one. It is for slow results, and above all for a
// var, which is otherwise computed again in every cell. List after the function
// each outside variable that it uses:
//
//	var fit = nb.Cached(func() (*pspline.Result, error) {
//		return pspline.Fit(growth.Values, crra, pspline.Options{})
//	}, growth, crra)
//
// The result is computed anew when a listed value changes, or the function, or
// any function, type or constant that it uses, the library, a package of your own or
// a build flag. So that it can
// never be stale, Cached stops the cell if the function uses a variable that is
// not listed, or reads a file. It also stops the cell if compute fails.
//
// Outside a kernel it simply calls compute.
func Cached[T any](compute func() (T, error), variables ...any) T {
	if !gonbui.IsNotebook {
		return Must(compute())
	}
	_, file, line, _ := runtime.Caller(1)
	call, err := callAt(file, line, variables)
	var key string
	if err == nil {
		key, err = call.Key()
	}
	if err != nil {
		Check(fmt.Errorf("nb.Cached: %w", err))
	}
	folder, err := memo.Folder()
	if err == nil {
		if value, ok := memo.Load[T](folder, key); ok {
			return value
		}
	}
	value := Must(compute())
	Check(Context().Err()) // interrupted work may have returned a part of its result
	if after, _ := call.Key(); after != key {
		err = errors.New("the function changes a listed variable, as a draw changes its generator, and a saved result would skip that; make the generator inside the function")
	}
	if err == nil {
		err = memo.Save(folder, key, value)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "nb.Cached cannot keep this result, so it will be computed again:", err)
	}
	return value
}

func callAt(file string, line int, variables []any) (memo.Call, error) {
	call := memo.Call{Line: line, Inputs: variables}
	var err error
	if strings.HasSuffix(file, ".go") {
		call.Program, err = os.ReadFile(file)
	} else {
		call.Cell = filepath.Base(file)
		call.Program, err = incell.Read(incell.Program)
	}
	if err != nil {
		return call, err
	}
	call.Build, err = linkedCode()
	settings, _ := incell.Read(incell.Build) // gonb by itself leaves none
	call.Build += string(settings)
	return call, err
}

var linkedCode = sync.OnceValues(func() (string, error) {
	_, thisFile, _, found := runtime.Caller(0)
	if !found {
		return "", errors.New("the cell was built without the record of its sources")
	}
	info, built := debug.ReadBuildInfo()
	if !built { // linked without `go build`, which the kernel does only for cells that import no other module
		info = &debug.BuildInfo{GoVersion: runtime.Version()}
	}
	return memo.Build(os.DirFS(filepath.Join(thisFile, "..", "..", "..")), info)
})
