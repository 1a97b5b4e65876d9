// Package testhome keeps tests that set up a kernel away from the user's own.
package testhome

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Run calls tests with new folders for data, caches and Jupyter, and with the
// module under test as the library. It returns their exit status.
func Run(tests func() int) int {
	home, err := os.MkdirTemp("", "pricingkernel test ")
	if err == nil {
		defer func() { _ = os.RemoveAll(home) }() // scratch files only
		err = moveTo(home)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return tests()
}

func moveTo(home string) error {
	out, err := exec.Command("go", "env", "GOCACHE", "GOMOD").Output()
	goCache, goMod, _ := strings.Cut(strings.TrimSpace(string(out)), "\n")
	for key, value := range map[string]string{
		"XDG_DATA_HOME": home, "XDG_CACHE_HOME": filepath.Join(home, "cache"), "GOCACHE": goCache,
		"JUPYTER_DATA_DIR": filepath.Join(home, "jupyter data"), "JUPYTER_CONFIG_DIR": filepath.Join(home, "jupyter config"),
		"PRICINGKERNEL_LIBRARY": filepath.Dir(goMod),
	} {
		err = errors.Join(err, os.Setenv(key, value))
	}
	return err
}
