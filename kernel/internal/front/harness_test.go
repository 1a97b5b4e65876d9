//go:build unix

package front_test

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/runner"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
	"github.com/pricingkernel/pricingkernel/kernel/internal/testhome"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// These tests talk to the real kernel, as Jupyter does.
var installation *setup.Installation

func TestMain(m *testing.M) {
	os.Exit(testhome.Run(func() int {
		var err error
		if installation, err = setup.Find(context.Background(), nil, io.Discard); err == nil {
			err = installation.Prepare(context.Background())
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, err)
			return 1
		}
		return m.Run()
	}))
}

type session struct {
	testing.TB
	*wire.Kernel
	dir, scratch string
	results      map[string]*result // by request
}

// result is all that came of one request.
type result struct {
	text        string // printed, shown and raised, in order
	figures     int
	lastDisplay string // its id
	reply       wire.Message
	status      string
	closed      bool // its sliders
	idle        bool
}

func start(t testing.TB, env ...string) *session { return startOn(t, installation.Library, env...) }

func startOn(t testing.TB, library string, env ...string) *session {
	in := *installation
	in.Library = library
	s := &session{TB: t, dir: t.TempDir(), scratch: filepath.Join(t.TempDir(), "it's [odd]"), results: map[string]*result{}}
	testkit.NoError(t, os.Mkdir(s.scratch, 0o700))
	opts := runner.Options{Kernel: in.KernelCommand(), Dir: s.dir, Env: append(env, "TMPDIR="+s.scratch)}
	kernel, stop, err := runner.Start(context.Background(), opts)
	testkit.NoError(t, err)
	s.Kernel = kernel
	t.Cleanup(stop)
	return s
}

func (s *session) ask(channel wire.Channel, kind string, content any) *result {
	request := s.New(kind, content)
	s.results[request.ID] = &result{}
	testkit.NoError(s, s.Send(channel, request))
	return s.results[request.ID]
}

// submit queues a cell, and does not wait for it.
func (s *session) submit(code string) *result {
	return s.ask(wire.Shell, "execute_request", wire.Execute{Code: code, StoreHistory: true, StopOnError: true, AllowStdin: true})
}

func (s *session) await(what string, done func() bool) {
	s.Helper()
	for deadline := time.After(3 * time.Minute); !done(); {
		select {
		case m := <-s.Received:
			if r := s.results[m.ParentID]; r != nil {
				r.add(s, m)
			}
		case <-s.Alive.Done():
			s.Fatalf("waiting for %s: %v", what, context.Cause(s.Alive))
		case <-deadline:
			s.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (r *result) add(s *session, m wire.Received) {
	var content struct {
		notebook.Output
		Status    string `json:"status"`
		Transient struct {
			ID string `json:"display_id"`
		} `json:"transient"`
	}
	switch m.Kind {
	case "status":
		r.idle = r.idle || m.Idle()
	case "input_request":
		time.Sleep(500 * time.Millisecond) // gonb asks before it is ready to hear
		testkit.NoError(s, s.Send(wire.Stdin, s.New("input_reply", map[string]string{"value": "typed"}).Under(m.Message)))
	case "stream", "display_data", "update_display_data", "error":
		testkit.NoError(s, m.Read(&content))
		content.Type, r.lastDisplay = m.Kind, content.Transient.ID
		if r.text += content.PlainText(); m.Kind != "stream" {
			r.text += "\n"
		}
		if content.PNG() != nil {
			r.figures++
		}
	case "comm_close":
		r.closed = true
	case "execute_input":
	default:
		testkit.NoError(s, m.Read(&content))
		r.reply, r.status = m.Message, content.Status
	}
}

func (s *session) finish(r *result) *result {
	s.Helper()
	s.await("the reply", func() bool { return r.idle && r.status != "" })
	return r
}

func (s *session) awaitText(r *result, text string) {
	s.Helper()
	s.await(text, func() bool { return strings.Contains(r.text, text) || r.idle })
}

// run requires a cell to succeed, and returns its output.
func (s *session) run(code string) string {
	s.Helper()
	r := s.finish(s.submit(code))
	if r.status != "ok" {
		s.Fatalf("%s\nfailed: %s", code, r.text)
	}
	return strings.TrimSuffix(r.text, "\n")
}

// gives requires exactly this output, and so no notice.
func (s *session) gives(code, want string) {
	s.Helper()
	if got := s.run(code); got != want {
		s.Errorf("%s\ngave %q, want %q", code, got, want)
	}
}

func (s *session) says(code string, phrases ...string) {
	s.Helper()
	s.contains(s.run(code), phrases...)
}

func (s *session) fails(code string, phrases ...string) {
	s.Helper()
	r := s.finish(s.submit(code))
	if r.status != "error" {
		s.Errorf("%s\nhas status %s: %s", code, r.status, r.text)
	}
	s.contains(r.text, phrases...)
}

func (s *session) contains(text string, phrases ...string) {
	s.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			s.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}

// valueFiles are the files in which values are kept.
func (s *session) valueFiles() []string {
	found, err := fs.Glob(os.DirFS(s.scratch), "*/values/*")
	testkit.NoError(s, err)
	return found
}
