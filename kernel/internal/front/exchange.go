package front

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/link"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// gonbError is gonb's reply to a cell that has failed.
type gonbError struct {
	Status string `json:"status"`
	Value  string `json:"evalue"`
}

var exitStatus = regexp.MustCompile(`^(\^C\n)?(exit status \d+|signal: .*)\n?$`)

// ran tells a program that has failed from one that was never built.
func (e *gonbError) ran() bool { return exitStatus.MatchString(e.Value) }

func (e *gonbError) Error() string {
	if e.ran() {
		return "the cell failed (" + e.Value + ")"
	}
	return e.Value
}

const (
	// tick is how often printed text is passed on.
	tick = 20 * time.Millisecond
	// lastResort is when an interrupt ends gonb itself, which kills a cell after 5 s.
	lastResort = 8 * time.Second
)

// exchange has gonb run some code, and passes on all that comes of it. It returns
// the text that gonb itself has printed. With direct, the code's own output
// comes through our pipes.
func (r *run) exchange(code string, direct bool) (printed string, err error) {
	k := r.engine.kernel.Load()
	if direct {
		if r.pipes, err = openPipes(r.runFolder); err != nil {
			return "", err
		}
	}
	defer func() {
		r.pipes.close(r.print)
		r.pipes = nil
		r.endSliders(r.Message)
	}()
	request := k.New("execute_request", wire.Execute{Code: code, AllowStdin: r.AllowStdin})
	if k.Send(wire.Shell, request) != nil {
		return "", r.engineEnded(k)
	}
	var reply *gonbError
	ticks := time.NewTicker(tick)
	defer ticks.Stop()
	for idle, interrupted := false, time.Duration(0); !idle || reply == nil; {
		select {
		case <-k.Alive.Done():
			return "", r.engineEnded(k)
		case call := <-r.link.Calls:
			r.take(call)
		case <-ticks.C:
			r.pipes.drain(r.print)
			if r.queue.anyWaiting() {
				r.endSliders(r.Message)
			}
			if r.ctx.Err() == nil {
				break
			}
			// gonb overlooks an interrupt while it compiles, so it is told until the cell ends.
			if interrupted%(5*tick) == 0 {
				r.engine.pass(wire.Control, k.New("interrupt_request", struct{}{}))
			}
			if interrupted += tick; interrupted > lastResort {
				r.engine.stop()
				return "", errInterrupted
			}
		case m := <-k.Received:
			switch ours := m.ParentID == request.ID; {
			case ours && m.Kind == "execute_reply":
				if reply = new(gonbError); m.Read(reply) != nil {
					reply.Value = "gonb sent a malformed reply"
				}
			case ours && m.Idle():
				idle = true
			default:
				printed += r.relay(m, ours, direct)
			}
		}
	}
	switch {
	case r.ctx.Err() != nil:
		return printed, errInterrupted
	case reply.Status != "ok":
		return printed, reply
	}
	return printed, nil
}

func (r *run) engineEnded(k *wire.Kernel) error {
	defer r.engine.stop()
	return fmt.Errorf("%s\nYour variables and declarations are as before this cell, and the next cell starts a new gonb. If this happens again, restart the kernel", causeOfEnd(k))
}

// causeOfEnd is one line. gonb's last words go to Jupyter's log.
func causeOfEnd(k *wire.Kernel) string {
	said := fmt.Sprint(context.Cause(k.Alive))
	fmt.Fprintln(os.Stderr, "pricingkernel:", said)
	cause, _, _ := strings.Cut(said, "\n")
	return cause
}

// relay passes on a message of gonb's as if it were ours, and returns its text.
func (r *run) relay(m wire.Received, ours, direct bool) string {
	var stream struct{ Name, Text string }
	switch {
	case m.Kind == "status", m.Kind == "execute_input", m.Kind == "error", m.Channel == wire.Shell, m.Channel == wire.Control, r.Silent:
		return ""
	case m.Kind == "stream" && m.Read(&stream) == nil && r.isProgram && exitStatus.MatchString(stream.Text):
		return "" // the error says it
	case ours:
		m.Message = m.Under(r.Message)
	}
	if direct {
		r.pipes.drain(r.print)
	}
	r.send(m.Channel, m.Message)
	return stream.Text
}

// take answers a call from the running cell.
func (r *run) take(call link.Call) {
	if call.Display == nil {
		r.beginSliders(call)
		return
	}
	defer func() { _ = call.Close() }() // which lets the cell go on
	r.pipes.drain(r.print)
	d := call.Display
	kind, transient := "display_data", object{}
	if d.ID != "" {
		if transient["display_id"] = d.ID; r.displays[d.ID] {
			kind = "update_display_data"
		}
		r.displays[d.ID] = true
	}
	if d.Metadata == nil {
		d.Metadata = object{}
	}
	r.output(kind, object{"data": d.Data, "metadata": d.Metadata, "transient": transient})
}
