package front

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/cells"
	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/kernel/internal/keep"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// run is one cell on its way through the kernel.
type run struct {
	*Front
	*request
	wire.Execute
	name      string
	pipes     pipes
	displays  map[string]bool // the ids that have been shown
	isProgram bool            // gonb is past the commands, and at the cell's Go
}

func (f *Front) execute(ctx context.Context, request *request) {
	defer context.AfterFunc(ctx, func() { request.interrupt(errInterrupted) })()
	r := &run{Front: f, request: request, Execute: wire.Execute{StoreHistory: true, StopOnError: true}, displays: map[string]bool{}}
	f.publish(r.Message, "status", wire.Status{State: "busy"})
	reply := object{"status": "aborted"}
	if !r.aborted {
		reply = r.outcome(ctx)
	}
	f.queue.finish(func() {
		f.reply(wire.Shell, r.Message, reply)
		f.publish(r.Message, "status", wire.Status{State: "idle"})
	})
}

func (r *run) outcome(ctx context.Context) object {
	err := r.Read(&r.Execute)
	if r.StoreHistory && !r.Silent {
		r.count++
		r.name = fmt.Sprintf("Cell[%d]", r.count)
	} else {
		r.unlisted++
		r.name = fmt.Sprintf("Cell[%d.%d]", r.count, r.unlisted)
	}
	r.output("execute_input", object{"code": r.Code, "execution_count": r.count})
	if err == nil {
		err = r.runCell(ctx, strings.ReplaceAll(r.Code, "\r\n", "\n"))
	}
	if err == nil {
		return object{"status": "ok", "execution_count": r.count, "user_expressions": object{}, "payload": []object{}}
	}
	lines := strings.Split(err.Error(), "\n")
	failure := object{"ename": "Error", "evalue": lines[0], "traceback": lines}
	r.output("error", failure)
	if r.StopOnError && !r.Silent {
		r.queue.abort()
	}
	failure["status"], failure["execution_count"] = "error", r.count
	return failure
}

func (r *run) runCell(ctx context.Context, text string) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // the user's variables are worth more than a stack trace
			err = fmt.Errorf("the kernel could not handle this cell, which is a fault of its own; no variable has changed: %v", cause)
		}
		r.removeUnusedValues()
	}()
	if strings.TrimSpace(text) == "" {
		return nil
	}
	if r.engine.live() == nil {
		if k := r.engine.kernel.Load(); k != nil {
			r.notify([]string{causeOfEnd(k) + ". A new one takes over, with your variables and declarations."})
		}
		if err := locked(r.Front, func() error { return r.startEngine(ctx) }); err != nil {
			return fmt.Errorf("%w\n`pricingkernel doctor` says how to mend the set-up", err)
		}
	}
	if cells.Script(text) {
		return r.runScript(text)
	}
	cell, err := cells.Read(r.name, text)
	if err != nil {
		return err
	}
	if err := r.runCommands(cell.Commands); err != nil || !cell.HasGo() {
		return err
	}
	return r.runGo(cell)
}

// startEngine needs the lock.
func (f *Front) startEngine(ctx context.Context) error {
	err := f.engine.start(ctx)
	f.notebook.Tools.Dir = f.engine.folder
	return err
}

func locked[T any](f *Front, work func() T) T {
	f.mu.Lock()
	defer f.mu.Unlock()
	return work()
}

func (r *run) runGo(cell *cells.Cell) error {
	var program *cells.Program
	err := locked(r.Front, func() (err error) {
		if program, err = r.notebook.Compose(r.ctx, cell); err != nil {
			return err
		}
		return r.layOut(cell, program)
	})
	if r.ctx.Err() != nil {
		return errInterrupted
	} else if err != nil {
		return err
	}
	r.notify(program.Notices)
	// gonb's own output, and what %capture is to see, must take gonb's way.
	direct := !cell.Has("%capture") && !strings.Contains(strings.Join(program.Imports, " "), "github.com/janpfeifer/gonb/")
	r.isProgram = true
	_, err = r.exchange(gonbCell(cell, program), direct)
	return locked(r.Front, func() error { return r.conclude(program, err) })
}

// layOut puts the program beside the main.go that gonb writes, and empties the
// folder in which the cell reports.
func (r *run) layOut(cell *cells.Cell, p *cells.Program) error {
	source, other := "cells.go", "cells_test.go"
	if cell.Has("%test") {
		source, other = other, source
	}
	return errors.Join(
		os.RemoveAll(filepath.Join(r.engine.folder, other)),
		os.WriteFile(filepath.Join(r.engine.folder, source), p.Source, 0o600),
		r.notebook.Tools.PrepareShortcut([]string{"main.go", source}, p.Imports),
		os.RemoveAll(r.runFolder),
		os.Mkdir(r.runFolder, 0o700),
		os.WriteFile(filepath.Join(r.runFolder, incell.Program), p.Source, 0o600),
		os.WriteFile(filepath.Join(r.runFolder, incell.Build), []byte(r.notebook.Tools.Build(p.Imports)), 0o600),
	)
}

// gonbCell is what gonb is asked to build and run.
func gonbCell(cell *cells.Cell, p *cells.Program) string {
	var lines []string
	for _, setting := range cell.Settings {
		if tests := p.Tests(); setting == "%test" && tests != nil { // as gonb would, had it seen them
			pattern := "^(" + strings.Join(tests, "|") + ")$"
			setting = command(setting, "-test.v", "-test.run="+pattern, "-test.bench="+pattern)
		}
		lines = append(lines, setting)
	}
	return strings.Join(append(lines, "func main() { "+cells.Entry+"() }"), "\n")
}

// conclude commits a cell that has succeeded, and says why another has not.
func (r *run) conclude(p *cells.Program, err error) error {
	reported := func(name string) (content []byte, exists bool) {
		content, err := os.ReadFile(filepath.Join(r.runFolder, name))
		return content, err == nil
	}
	_, started := reported(incell.Started)
	report, saved := reported(incell.Outcomes)
	refusal, refused := errors.AsType[*gonbError](err)
	switch {
	case err == nil && p.Plain() && !saved:
		return errors.New("the cell ended before its last line, so it has changed no variable")
	case err == nil:
		var outcomes []keep.Outcome
		if saved {
			if err := json.Unmarshal(report, &outcomes); err != nil {
				return fmt.Errorf("the cell's report on its variables is damaged, so none has changed: %w", err)
			}
		}
		r.notify(r.notebook.Commit(p, outcomes))
		return nil
	case started:
		r.notify(r.notebook.CommitAfterFailure(p))
	case refused && !refusal.ran():
		return r.notebook.Explain(r.ctx, p, refusal.Value)
	case refused:
		made, _ := reported(incell.Made)
		return errors.Join(err, p.Culprit(strings.Fields(string(made))))
	}
	if p.Plain() && (refused || errors.Is(err, errInterrupted)) {
		return fmt.Errorf("%w; it has changed no variable", err)
	}
	return err
}

func (r *run) removeUnusedValues() {
	r.mu.Lock()
	defer r.mu.Unlock()
	entries, _ := os.ReadDir(r.notebook.Folder) // what stays goes with the kernel
	for _, entry := range entries {
		if !r.notebook.Holds(entry.Name()) {
			_ = os.Remove(filepath.Join(r.notebook.Folder, entry.Name()))
		}
	}
}

func (r *run) output(kind string, content any) {
	if !r.Silent {
		r.publish(r.Message, kind, content)
	}
}

func (r *run) print(stream, text string) { r.output("stream", object{"name": stream, "text": text}) }

func (r *run) notify(notices []string) {
	for _, notice := range notices {
		r.print("stderr", "Notice: "+notice+"\n")
	}
}
