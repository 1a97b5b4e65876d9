package front

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// scratch is the folder for the kept values and for gonb's files. A second
// process sweeps up, so that even a front that is killed leaves nothing behind.
type scratch struct {
	folder  string
	sweeper *exec.Cmd
	orders  io.WriteCloser
}

func newScratch(shims string) (*scratch, error) {
	folder, err := os.MkdirTemp("", "pricingkernel-")
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a folder that you can write to", err)
	}
	s := &scratch{}
	if s.folder, err = filepath.Abs(folder); err == nil {
		s.sweeper = exec.Command(filepath.Join(shims, "launch"), SweepFlag, s.folder)
		proc.Detach(s.sweeper)
		s.orders, err = s.sweeper.StdinPipe()
	}
	if err == nil {
		err = s.sweeper.Start()
	}
	if err != nil {
		return nil, errors.Join(err, os.Remove(folder))
	}
	return s, nil
}

// watch tells the sweeper which process group to end: gonb's, or 0 for none.
func (s *scratch) watch(group int) { fmt.Fprintln(s.orders, group) }

// runFolder is where the front and the running cell meet.
func runFolder(scratch string) string { return filepath.Join(scratch, "run") }

// removeGonbsPipes tidies up after a gonb that was killed during a cell.
func removeGonbsPipes(scratch string) {
	list, _ := os.ReadFile(filepath.Join(runFolder(scratch), incell.Pipes)) // no cell may have run
	for line := range strings.Lines(string(list)) {
		path := strings.TrimSuffix(line, "\n")
		if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
			_ = os.Remove(path) // it is empty
		}
	}
}

func (s *scratch) sweep() error {
	return errors.Join(s.orders.Close(), s.sweeper.Wait(), os.RemoveAll(s.folder))
}

// SweepFlag makes the kernel's program call [Sweep].
const SweepFlag = "-sweep"

// Sweep waits for the end of its orders, which is the end of the front. Then it
// ends the process group that was named last, and removes the folder.
func Sweep(orders io.Reader, folder string) error {
	group := 0
	for lines := bufio.NewScanner(orders); lines.Scan(); {
		group, _ = strconv.Atoi(lines.Text()) // 0 if it is cut short
	}
	if group > 1 {
		proc.KillGroup(group)
		time.Sleep(100 * time.Millisecond) // lest they write once more
	}
	removeGonbsPipes(folder)
	return os.RemoveAll(folder)
}
