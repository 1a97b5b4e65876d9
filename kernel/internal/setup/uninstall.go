package setup

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/pricingkernel/pricingkernel/kernel/internal/memo"
)

// Uninstall removes the kernel spec, the unpacked libraries, the tools, the
// private Jupyter and cached results, and returns what it removed. Notebooks,
// studies and downloaded data are the user's, and stay. It needs no Go.
func Uninstall() (removed []string, err error) {
	home, errHome := Home()
	spec, errSpec := specFile()
	results, errResults := memo.Folder()
	if err := errors.Join(errHome, errSpec, errResults); err != nil {
		return nil, err
	}
	paths := []string{spec, results}
	for _, name := range []string{libraryFolder, toolsFolder, goplsFolder, jupyterFolder, jupyterFolder + ".old", lockFile} {
		paths = append(paths, filepath.Join(home, name))
	}
	for _, path := range paths {
		if _, err := os.Lstat(path); err != nil {
			continue
		}
		if err := os.RemoveAll(path); err != nil {
			return removed, err
		}
		removed = append(removed, path)
		_ = os.Remove(filepath.Dir(path)) // goes only if nothing else is in it
	}
	return removed, nil
}
