package setup

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestTutorialsAreUpdatedUnlessEdited(t *testing.T) {
	dir := t.TempDir()
	release := func(version string) string {
		var log strings.Builder
		source := fstest.MapFS{}
		for _, name := range []string{"01-kept.ipynb", "02-edited.ipynb", "03-deleted.ipynb", "04-theirs.ipynb", "data/x.csv"} {
			source["notebooks/"+name] = &fstest.MapFile{Data: []byte(version)}
		}
		_, err := (&Installation{source: source, log: &log}).CopyTutorials(dir)
		testkit.NoError(t, err)
		return log.String()
	}
	expect := func(want map[string]string) {
		t.Helper()
		for name, content := range want {
			if got, err := os.ReadFile(filepath.Join(dir, name)); string(got) != content {
				t.Errorf("%s holds %q (%v), want %q", name, got, err, content)
			}
		}
	}
	write := func(name, content string) {
		testkit.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}

	write("04-theirs.ipynb", "mine")
	release("one")
	write("02-edited.ipynb", "mine")
	testkit.NoError(t, os.Remove(filepath.Join(dir, "03-deleted.ipynb")))
	if log := release("two"); !strings.Contains(log, "02-edited.ipynb") {
		t.Errorf("the kept notebook is not named in %q", log)
	}
	expect(map[string]string{"01-kept.ipynb": "two", "02-edited.ipynb": "mine", "03-deleted.ipynb": "two", "04-theirs.ipynb": "mine", "data/x.csv": "two"})

	write(manifestFile, "{damaged")
	release("three")
	expect(map[string]string{"01-kept.ipynb": "two", "02-edited.ipynb": "mine"})
}

func TestWindowsIsToldOfWSL(t *testing.T) {
	testkit.Fails(t, supported("windows"), nil, "WSL")
	testkit.NoError(t, supported("darwin"))
}

func TestMissingGoIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Find(t.Context(), nil, io.Discard)
	testkit.Fails(t, err, nil, "install Go")
}

func TestOnMacOSTheSpecFollowsJupytersChoiceOfFolder(t *testing.T) {
	for setting, want := range map[string]string{"1": filepath.Join("Application Support", "Jupyter"), "False": "Jupyter"} {
		t.Setenv("JUPYTER_PLATFORM_DIRS", setting)
		if got := jupyterDataFolder("darwin"); got != want || jupyterDataFolder("linux") != "jupyter" {
			t.Errorf("with %s: got %s, want %s", setting, got, want)
		}
	}
}

func TestAnOlderGoIsAskedInsideTheLibrary(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in is a shell script")
	}
	library, err := filepath.Abs("../../..")
	testkit.NoError(t, err)
	bin := t.TempDir()
	testkit.NoError(t, os.WriteFile(filepath.Join(bin, "go"), []byte(`#!/bin/sh
if [ "$GOTOOLCHAIN" != local ] && [ -f go.mod ]; then echo '{"GOROOT": "/new", "GOVERSION": "go1.99.0"}'
else echo '{"GOROOT": "/old", "GOVERSION": "go1.22.2"}'; fi`), 0o700))
	t.Setenv("PATH", bin)
	t.Setenv("PRICINGKERNEL_LIBRARY", library)
	t.Setenv("GOTOOLCHAIN", "auto")
	in, err := Find(t.Context(), nil, io.Discard)
	testkit.NoError(t, err)
	if testkit.NoError(t, in.checkGo()); in.Go != "/new/bin/go" {
		t.Errorf("cells would be built by %s", in.Go)
	}
	t.Setenv("GOTOOLCHAIN", "local")
	in, err = Find(t.Context(), nil, io.Discard)
	testkit.NoError(t, err)
	testkit.Fails(t, in.checkGo(), nil, "it is go1.22.2")
}
