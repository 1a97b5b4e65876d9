//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
	"github.com/pricingkernel/pricingkernel/kernel/internal/testhome"
)

// These tests run the command as a user does, on the real gonb kernel. The test
// binary is the command when this variable is set.
const asCommand = "PRICINGKERNEL_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(testhome.Run(m.Run))
}

func commandIn(t testing.TB, dir string, args ...string) *exec.Cmd {
	program, err := os.Executable()
	testkit.NoError(t, err)
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), asCommand+"=1")
	return cmd
}

// expect runs the command, and requires an exit status and phrases in its output.
func expect(t testing.TB, cmd *exec.Cmd, status int, phrases ...string) string {
	t.Helper()
	out, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != status {
		t.Fatalf("%v exited with %d, want %d:\n%s", cmd.Args[1:], got, status, out)
	}
	for _, phrase := range phrases {
		if !bytes.Contains(out, []byte(phrase)) {
			t.Errorf("%v did not say %q:\n%s", cmd.Args[1:], phrase, out)
		}
	}
	return string(out)
}

func writeNotebook(t testing.TB, path string, cells ...string) {
	book := notebook.Notebook{Major: 4, Minor: 5}
	book.SetMetadata("kernelspec", json.RawMessage(setup.NotebookKernel))
	for i, source := range cells {
		book.Cells = append(book.Cells, notebook.Cell{Type: "code", ID: fmt.Sprint("cell-", i), Source: notebook.Text(source)})
	}
	book.ClearOutputs()
	data, err := book.Encode()
	testkit.NoError(t, err)
	testkit.NoError(t, os.WriteFile(path, data, 0o600))
}

// outputs returns each cell's outputs as text.
func outputs(t *testing.T, path string) []string {
	executed, err := readJob(path)
	testkit.NoError(t, err)
	texts := make([]string, len(executed.saved.Cells))
	for i, cell := range executed.saved.Cells {
		for _, output := range cell.Outputs {
			texts[i] += strings.TrimSpace(output.PlainText()) + "\n"
		}
	}
	return texts
}

// pathWithOnlyGo is the PATH of a machine that has nothing else.
func pathWithOnlyGo(t *testing.T) string {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	testkit.NoError(t, err)
	return "PATH=" + filepath.Join(strings.TrimSpace(string(root)), "bin")
}
