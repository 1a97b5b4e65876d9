//go:build unix

package front_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

func (s *session) interrupt() {
	s.Helper()
	s.finish(s.ask(wire.Control, "interrupt_request", struct{}{}))
}

// gate is code that waits until open is called, so that cells can queue behind it.
func (s *session) gate() (code string, open func()) {
	name := fmt.Sprint("gate", len(s.results))
	code = fmt.Sprintf("fmt.Println(\"waiting\")\nfor _, err := os.Stat(%q); err != nil; _, err = os.Stat(%[1]q) { time.Sleep(time.Millisecond) }\n", name)
	return code, func() {
		s.finish(s.ask(wire.Shell, "kernel_info_request", struct{}{})) // so all that was sent has arrived
		testkit.NoError(s, os.WriteFile(filepath.Join(s.dir, name), nil, 0o600))
	}
}

func TestAnErrorOrAnInterruptStopsTheQueue(t *testing.T) {
	t.Parallel()
	s := start(t)
	statuses := func(results ...*result) (list string) {
		for _, r := range results {
			list += s.finish(r).status + " "
		}
		return list
	}
	s.run("var gamma = 2.5")
	const show = "%%\nfmt.Println(gamma)"
	wait, open := s.gate()
	queued := []*result{s.submit(wait), s.submit("var gamma = 10..0"), s.submit(show), s.submit(show)}
	if open(); statuses(queued...) != "ok error aborted aborted " || queued[2].text != "" {
		t.Errorf("after a typo: %s", statuses(queued...))
	}

	wait, open = s.gate()
	queued = []*result{s.submit(wait), s.ask(wire.Shell, "execute_request", wire.Execute{Code: "panic(1)"}), s.submit(show)}
	if open(); statuses(queued...) != "ok error ok " {
		t.Errorf("without stop_on_error: %s", statuses(queued...))
	}

	// The interrupt comes before the program has even been built.
	queued = []*result{s.submit("%%\ntime.Sleep(time.Hour)"), s.submit(show)}
	s.finish(s.ask(wire.Shell, "kernel_info_request", struct{}{}))
	if s.interrupt(); statuses(queued...) != "error aborted " {
		t.Errorf("after an interrupt: %s", statuses(queued...))
	}
	s.gives(show, "2.5")
}

func TestLongOutputArrivesInWholeCharacters(t *testing.T) {
	t.Parallel()
	s := start(t)
	want := "a" + strings.Repeat("γ", 40_000) + strings.Repeat("€😀", 40_000)
	testkit.NoError(t, os.WriteFile(filepath.Join(s.dir, "text"), []byte(want), 0o600))
	const text = `string(nb.Must(os.ReadFile("text")))`
	for _, code := range []string{"fmt.Print(" + text + ")", "%%\nfmt.Fprint(os.Stderr, " + text + ")", "!cat text", "%%sh\ncat text >&2"} {
		if got := s.run(code); got != want {
			t.Errorf("%s: %d bytes with %d broken characters, want %d", code, len(got), strings.Count(got, "\ufffd"), len(want))
		}
	}
}

func TestCompletionAndHelpCountCharactersAndKnowTheVariables(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("prefs := utility.CRRA{}")
	wait, open := s.gate()
	running := s.submit(wait)
	s.awaitText(running, "waiting")
	ask := func(kind, code string, reply any) {
		r := s.finish(s.ask(wire.Shell, kind, map[string]any{"code": code, "cursor_pos": utf8.RuneCountInString(code)}))
		testkit.NoError(t, r.reply.Read(reply))
	}
	for code, want := range map[string]string{`fmt.Println("γ😀", utility.CR`: "CRRA", "γ := pre": "prefs", "%%\nprefs.Gam": "Gamma"} {
		var reply struct {
			Matches []string
			Start   int `json:"cursor_start"`
			End     int `json:"cursor_end"`
		}
		ask("complete_request", code, &reply)
		if !slices.Equal(reply.Matches, []string{want}) || !strings.HasPrefix(want, string([]rune(code)[reply.Start:reply.End])) || reply.Start == reply.End {
			t.Errorf("%s: got %+v", code, reply)
		}
	}
	var help struct{ Data map[string]string }
	ask("inspect_request", "prefs", &help)
	s.contains(help.Data["text/plain"], "var prefs utility.CRRA", "kept from Cell[1], 16 bytes")
	open()
	s.finish(running)
}

func TestTheNotebookOutlivesGonb(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("!mkdir inner\n%cd inner\n%env GREETING \"a \\\"b\\\"\"\nx := 1\nfunc f() int { return x + 1 }")
	for signal, message := range map[string]string{"SIGKILL": "gonb died", "SIGSTOP": "gonb hangs"} {
		s.fails("x = 5\nsyscall.Kill(os.Getppid(), syscall."+signal+")\ntime.Sleep(time.Hour)", message, "the next cell starts a new gonb")
		s.gives(`fmt.Println(f(), os.Getenv("GREETING"), filepath.Base(nb.Must(os.Getwd())))`, `2 a "b" inner`)
	}
	gonb, err := strconv.Atoi(s.run("fmt.Println(os.Getppid())"))
	testkit.NoError(t, err)
	testkit.NoError(t, syscall.Kill(gonb, syscall.SIGKILL))
	s.eventually("gonb's end", func() bool { return hasEnded(gonb) })
	s.contains(s.finish(s.submit("x")).text, "gonb died")
	s.gives("fmt.Println(x)", "1")
}

func TestAnInterruptEndsEvenACellThatGonbWouldWaitFor(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.run("x := 1")
	stuck := s.submit("%%script sh\nsleep 3600 &\necho started")
	s.awaitText(stuck, "started")
	s.interrupt()
	s.contains(s.finish(stuck).text, "interrupted")
	s.gives("fmt.Println(x)", "1")
}

func (s *session) eventually(what string, holds func() bool) {
	s.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("gave up waiting for %s", what)
		}
	}
}

// hasEnded also holds for a process that nobody has waited for.
func hasEnded(process int) bool {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process))
	return syscall.Kill(process, 0) != nil || strings.Contains(string(status), "zombie")
}

func TestTheKernelLeavesNoProcessAndNoFile(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*session){
		"shut down":  func(s *session) { s.ask(wire.Control, "shutdown_request", map[string]bool{"restart": true}) },
		"terminated": func(s *session) { testkit.NoError(s, syscall.Kill(s.Process.ID(), syscall.SIGTERM)) },
		"killed":     func(s *session) { testkit.NoError(s, syscall.Kill(-s.Process.ID(), syscall.SIGKILL)) },
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			s.run("x := 1")
			r := s.submit("signal.Ignore(os.Interrupt, syscall.SIGTERM)\nfmt.Printf(\"[%d, %d]\", os.Getpid(), os.Getppid())\ntime.Sleep(time.Hour)")
			s.awaitText(r, "]")
			var processes []int
			testkit.NoError(t, json.Unmarshal([]byte(r.text), &processes))
			end(s)
			for _, process := range append(processes, s.Process.ID()) {
				s.eventually(fmt.Sprint("the end of process ", process), func() bool { return hasEnded(process) })
			}
			s.eventually("an empty scratch folder", func() bool { left, _ := os.ReadDir(s.scratch); return len(left) == 0 })
		})
	}
}

func TestStoredGoFlagsDoNotBreakCells(t *testing.T) {
	t.Parallel()
	stored := filepath.Join(t.TempDir(), "env")
	testkit.NoError(t, os.WriteFile(stored, []byte("GOFLAGS=-mod=mod -trimpath\n"), 0o600))
	s := start(t, "GOENV="+stored, "GOFLAGS=")
	s.gives("x := nb.Cached(func() (int, error) { return 3, nil })\nx", "3")
}

// The page's part is played by hand here, and by a browser in the command's tests.
func TestSlidersLastUntilAnotherCellWaits(t *testing.T) {
	t.Parallel()
	s := start(t, "GONB_JUPYTER_KERNEL_ID=1234")
	const explore = `x := &nb.Slider{Label: "x", Max: 10, Value: 1}
nb.Explore(func() (report.Figure, error) { return report.Figure{}, fmt.Errorf("at %v", x.Value) }, x)`
	live := s.submit(explore)
	s.awaitText(live, "Sliders\n")
	move := map[string]any{"data": map[string]any{"sliders": live.lastDisplay, "values": []int{4}}}
	s.ask(wire.Shell, "comm_msg", move)
	s.awaitText(live, "at 4")
	s.gives("fmt.Println(x.Value)", "4")
	s.contains(s.finish(live).text, "Drawn at x = 4.")
	late := s.ask(wire.Shell, "comm_msg", move)
	s.await("word that the sliders have ended", func() bool { return late.closed })

	wait, open := s.gate()
	queued := []*result{s.submit(wait + explore), s.submit("x.Value")}
	open()
	if text := s.finish(queued[0]).text; strings.Contains(text, "Sliders\n") || s.finish(queued[1]).text != "1\n" {
		t.Errorf("in Run All: %s", text)
	}
}
