package front

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/mod/modfile"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// patience is how long gonb may leave its heartbeat unanswered.
const patience = 30 * time.Second

// engine is gonb. It remembers nothing that the front could not tell a new one.
type engine struct {
	Options
	scratch *scratch
	env     []string
	kernel  atomic.Pointer[wire.Kernel]
	folder  string   // in which it builds
	replay  []string // the commands that gave it its settings
}

func newEngine(opts Options, s *scratch, linkSetting string) *engine {
	own := strings.Join([]string{opts.Shims, opts.Tools, filepath.Dir(opts.Go)}, string(filepath.ListSeparator))
	return &engine{
		Options: opts, scratch: s,
		// gonb starts with its folder in ours, and with no gopls to find. Cells get the user's settings back.
		env:    []string{"TMPDIR=" + s.folder, "PATH=" + own, incell.FolderVariable + "=" + runFolder(s.folder), linkSetting},
		replay: []string{command("%env", "TMPDIR", os.TempDir()), command("%env", "PATH", own+string(filepath.ListSeparator)+os.Getenv("PATH"))},
	}
}

var gonbQuoting = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func command(name string, arguments ...string) string {
	for _, argument := range arguments {
		name += ` "` + gonbQuoting.Replace(argument) + `"`
	}
	return name
}

// live is the kernel, or nil if there is none that answers.
func (e *engine) live() *wire.Kernel {
	if k := e.kernel.Load(); k != nil && k.Alive.Err() == nil {
		return k
	}
	return nil
}

// start replaces gonb. The new one takes over the old one's modules and settings.
func (e *engine) start(ctx context.Context) error {
	e.stop()
	home, err := os.MkdirTemp(e.scratch.folder, "")
	if err != nil {
		return err
	}
	// gonb takes the kernel's id, which its widgets need, from this name.
	connectionFile := filepath.Join(home, filepath.Base(e.ConnectionFile))
	cmd := exec.Command(filepath.Join(e.Tools, "gonb"), "-kernel", connectionFile, "-go_work", e.Library, "-raw_error")
	cmd.Env = append(append(cmd.Environ(), e.env...), "TMPDIR="+home)
	k, err := wire.Start(ctx, wire.Launch{
		Name: "gonb", Command: cmd, ConnectionFile: connectionFile, Patience: patience,
		Started: func(p *proc.Process) { e.scratch.watch(p.ID()) },
	})
	if err != nil {
		e.scratch.watch(0)
		return err
	}
	e.kernel.Store(k)
	if err := errors.Join(e.adoptFolder(home), e.restoreSettings(k)); err != nil {
		e.stop()
		return err
	}
	return nil
}

func (e *engine) adoptFolder(home string) error {
	entries, err := os.ReadDir(home)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), "gonb_") || !entry.IsDir() {
			continue
		}
		old := e.folder
		e.folder = filepath.Join(home, entry.Name())
		for _, name := range []string{"go.mod", "go.sum", "go.work"} {
			if old != "" {
				_ = os.Rename(filepath.Join(old, name), filepath.Join(e.folder, name)) // it may not exist
			}
		}
		return e.nameModule()
	}
	return errors.Join(errors.New("gonb has made no folder to build in"), err)
}

func (e *engine) restoreSettings(k *wire.Kernel) error {
	request := k.New("execute_request", wire.Execute{Code: strings.Join(append(e.replay, "%noautoget"), "\n"), Silent: true})
	if err := k.Send(wire.Shell, request); err != nil {
		return err
	}
	for {
		select {
		case received := <-k.Received:
			if received.ParentID == request.ID && received.Idle() {
				return nil
			}
		case <-k.Alive.Done():
			return context.Cause(k.Alive)
		}
	}
}

// cellModule lies under kernel, so that cells may import its internal packages.
const cellModule = libsource.Module + "/kernel/cell"

func (e *engine) nameModule() error {
	path := filepath.Join(e.folder, "go.mod")
	data, err := os.ReadFile(path)
	if err != nil || modfile.ModulePath(data) == cellModule {
		return err
	}
	file, err := modfile.Parse(path, data, nil)
	if err == nil {
		err = file.AddModuleStmt(cellModule)
	}
	if err != nil {
		return fmt.Errorf("the cells' go.mod is damaged; %%reset go.mod makes a new one: %w", err)
	}
	return os.WriteFile(path, modfile.Format(file.Syntax), 0o600)
}

// pass hands gonb a message for its widgets, or a line of input.
func (e *engine) pass(channel wire.Channel, m wire.Message) {
	if k := e.live(); k != nil {
		_ = k.Send(channel, m) // the running cell will report gonb's end
	}
}

// stop needs no grace: gonb has nothing to save.
func (e *engine) stop() {
	if k := e.kernel.Swap(nil); k != nil {
		k.Stop(0)
		removeGonbsPipes(e.scratch.folder)
		e.scratch.watch(0)
	}
}
