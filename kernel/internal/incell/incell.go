// Package incell is the part of the kernel that is linked into every cell. It
// meets the front in a folder, which the front lays out anew for each run.
//
// Its start-up sends what the cell prints straight to the front, because gonb
// cuts long output at any byte, even inside a character.
package incell

import (
	"os"
	"path/filepath"
)

// FolderVariable names the folder in a cell's environment.
const FolderVariable = "PRICINGKERNEL_RUN"

// The files in the folder.
const (
	Stdout   = "stdout"   // a named pipe, if the front takes the cell's output
	Stderr   = "stderr"   // likewise
	Program  = "program"  // the cell's source, as compiled
	Build    = "build"    // what it was built with, besides Go and the library
	Pipes    = "pipes"    // names gonb's own pipes, which it leaves behind if it is killed
	Made     = "made"     // a line for each variable declared with var, once computed
	Started  = "started"  // exists when the cell's statements have begun
	Outcomes = "outcomes" // what became of its variables
)

// folder is "" in any program but a cell's own, such as one that a cell starts.
var folder = func() string {
	if !IsProgram(os.Args[0]) {
		return ""
	}
	defer func() { _ = os.Unsetenv(FolderVariable) }() // the name is valid
	return os.Getenv(FolderVariable)
}()

// IsProgram reports a cell's program, which gonb names after its folder.
func IsProgram(path string) bool {
	dir := os.Getenv("GONB_TMP_DIR")
	return dir != "" && path == filepath.Join(dir, filepath.Base(dir))
}

// Direct reports that the front takes this cell's output.
var Direct = folder != "" && redirect(filepath.Join(folder, Stdout), 1) && redirect(filepath.Join(folder, Stderr), 2)

func init() {
	if folder != "" {
		_ = Note(Pipes, os.Getenv("GONB_PIPE")+"\n"+os.Getenv("GONB_PIPE_BACK"), nil) // at worst they stay
	}
}

// Read returns one of the folder's files.
func Read(name string) ([]byte, error) {
	if folder == "" {
		return nil, os.ErrNotExist
	}
	return os.ReadFile(filepath.Join(folder, name))
}

// Report adds to one of the folder's files.
func Report(name string, content []byte) error {
	file, err := os.OpenFile(filepath.Join(folder, name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	if _, err := file.Write(content); err != nil {
		_ = file.Close() // the first error is the cause
		return err
	}
	return file.Close()
}

// Note is [Report] for a line that only explains a failure. Given a variable's
// address in an initializer, Go calls it as soon as that variable is computed.
func Note(name, line string, _ any) error { return Report(name, []byte(line+"\n")) }
