package setup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// What Home holds. Uninstall removes these and nothing else.
const (
	libraryFolder = "library"
	toolsFolder   = "tools"
	goplsFolder   = "gopls" // of earlier releases
	jupyterFolder = "jupyter"
	lockFile      = "setup.lock"
)

// Home is the folder for what we build: pricingkernel under XDG_DATA_HOME, or
// under the system's folder for application data.
func Home() (string, error) {
	base, err := dataFolder("Application Support")
	if err != nil {
		return "", err
	}
	if strings.ContainsAny(base, ","+string(filepath.ListSeparator)) {
		return "", fmt.Errorf("gonb cannot work in %s, whose name has a comma or a colon; set XDG_DATA_HOME to another folder", base)
	}
	return filepath.Join(base, "pricingkernel"), nil
}

// dataFolder is the user's folder for data, which on macOS is the given one
// under ~/Library.
func dataFolder(macFolder string) (string, error) {
	if chosen := os.Getenv("XDG_DATA_HOME"); chosen != "" && (runtime.GOOS != "darwin" || macFolder != "") {
		return filepath.Abs(chosen)
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("there is no folder to install into: %w", err)
	}
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", macFolder), nil
	}
	return filepath.Join(home, ".local", "share"), nil
}

// JupyterEnvironment is where a private JupyterLab is installed.
func (in *Installation) JupyterEnvironment() string { return filepath.Join(in.Home, jupyterFolder) }

// lock keeps two commands from setting up at once.
func (in *Installation) lock(ctx context.Context) (unlock func(), err error) {
	if err := os.MkdirAll(in.Home, 0o755); err != nil {
		return nil, fmt.Errorf("%w; set XDG_DATA_HOME to a folder that you can write to", err)
	}
	lock := flock.New(filepath.Join(in.Home, lockFile))
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return nil, err
	}
	return func() { _ = lock.Close() }, nil // the system releases it at exit anyway
}

// replaceFolder fills a new folder and only then moves it to path.
func replaceFolder(path string, fill func(dir string) error) error {
	draft := path + ".draft"
	if err := errors.Join(os.RemoveAll(draft), os.MkdirAll(draft, 0o755)); err != nil {
		return err
	}
	if err := fill(draft); err != nil {
		return errors.Join(err, os.RemoveAll(draft))
	}
	if err := os.RemoveAll(path); err != nil {
		return err
	}
	return os.Rename(draft, path)
}
