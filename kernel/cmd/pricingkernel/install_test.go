//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestDoctorFindsWhatInstallMendsAndUninstallRemoves(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	command := func(args ...string) *exec.Cmd {
		cmd := commandIn(t, home, args...)
		cmd.Env = append(cmd.Env, pathWithOnlyGo(t), "XDG_DATA_HOME="+home, "XDG_CACHE_HOME="+home, "JUPYTER_DATA_DIR="+filepath.Join(home, "j"))
		return cmd
	}
	spec := filepath.Join(home, "j", "kernels", "pricingkernel", "kernel.json")
	expect(t, command("doctor"), 1, "not registered", "gonb is missing", "Remedy: run `pricingkernel install`")
	expect(t, command("install"), 0, filepath.Dir(spec))

	tools, _ := filepath.Glob(filepath.Join(home, "pricingkernel", "tools", "*", "gonb"))
	testkit.NoError(t, os.WriteFile(tools[0], []byte("damaged"), 0o700))
	testkit.NoError(t, os.WriteFile(spec, []byte(`{"argv": ["an older one"]}`), 0o600))
	expect(t, command("doctor"), 1, "gonb does not start", "another version")
	expect(t, command("install", "-completion"), 0)
	expect(t, command("doctor"), 0, "ok      a trial cell", "note    Jupyter")

	mine := filepath.Join(home, "pricingkernel", "mine.ipynb")
	writeNotebook(t, mine)
	expect(t, command("uninstall"), 0)
	if left, _ := filepath.Glob(filepath.Join(home, "*", "*", "*")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	_, err := os.Stat(mine)
	testkit.NoError(t, err)
}

// withoutVenv is Debian's Python without python3-venv. It notes whether it was
// called before the kernel was ready, and fails only once that is.
const withoutVenv = `#!/bin/sh
spec=$JUPYTER_DATA_DIR/kernels/pricingkernel/kernel.json
[ -e "$spec" ] || echo "the kernel is still being built"
until [ -e "$spec" ]; do /bin/sleep 0.1; done
echo "ensurepip is not available"; exit 1`

func TestJupyterIsInstalledWhileTheKernelBuildsAndWithoutItTheQuickStartRuns(t *testing.T) {
	t.Parallel()
	dir, home := t.TempDir(), t.TempDir()
	testkit.NoError(t, os.WriteFile(filepath.Join(home, "python3"), []byte(withoutVenv), 0o700))
	cmd := commandIn(t, dir)
	cmd.Env = append(cmd.Env, pathWithOnlyGo(t)+":"+home, "XDG_DATA_HOME="+home, "JUPYTER_DATA_DIR="+home)
	expect(t, cmd, 0, "the kernel is still being built", "python3-venv", "install jupyterlab", "in years of dividends", "13.78", "figure-2.png", "The notebook is at")
	_, err := os.Stat(filepath.Join(dir, defaultOutput, "01-quick-start-figure-2.png"))
	testkit.NoError(t, err)
}

func TestWrongUsage(t *testing.T) {
	expect(t, commandIn(t, "", "instal"), 2, `no command "instal"`)
	expect(t, commandIn(t, "", "help", "run"), 0, "-inplace")
	expect(t, commandIn(t, "", "replicate", "nobody"), 1, "choose from pspline")
	expect(t, commandIn(t, "", "replicate", "-column", "x"), 2, "-nondurables")
	expect(t, commandIn(t, "", "run", "main.go", "-check"), 1, "not a Jupyter notebook")
}
