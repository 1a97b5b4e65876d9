package setup

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// checkLibrary compares the unpacked library with the version that names its
// folder. A checkout is the user's to edit.
func (in *Installation) checkLibrary() error {
	if in.Checkout {
		return nil
	}
	version, err := libsource.Version(os.DirFS(in.Library), libsource.Library)
	if err != nil || version != filepath.Base(in.Library) {
		return fmt.Errorf("this version is not unpacked, or its copy has been changed, at %s", in.Library)
	}
	return nil
}

func (in *Installation) unpackLibrary() error {
	fmt.Fprintln(in.log, "Unpacking the library to", in.Library)
	return replaceFolder(in.Library, func(dir string) error {
		return libsource.Walk(in.source, libsource.Library, func(name string, content []byte) error {
			path := filepath.Join(dir, filepath.FromSlash(name))
			if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
				return err
			}
			return os.WriteFile(path, content, 0o644)
		})
	})
}
