package studycmd

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// meter shows progress: on one line of a terminal, or now and then in a log.
type meter struct {
	out   io.Writer
	label string
	width int // of the terminal; 0 for a log

	start, shown time.Time
	initial      int // done before this run began
	done, total  int
	detail       string
	unshown      bool
	lineIsOpen   bool
}

func newMeter(out io.Writer, label string) *meter {
	m := &meter{out: out, label: label}
	if file, ok := out.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			m.width = width
		}
	}
	return m
}

// note writes a line that stays.
func (m *meter) note(format string, args ...any) {
	m.finish()
	fmt.Fprintf(m.out, "%s: %s\n", m.label, fmt.Sprintf(format, args...))
}

func (m *meter) show(done, total int, detail string) {
	now := time.Now()
	if m.start.IsZero() {
		m.start, m.shown, m.initial = now, now, done
		if done > 0 {
			m.note("%d of %d replications are already saved", done, total)
		}
	}
	changed := detail != m.detail
	m.unshown = m.unshown || changed || done != max(m.done, m.initial)
	m.done, m.total, m.detail = done, total, detail
	every := 100 * time.Millisecond
	if m.width == 0 {
		every = max(5*time.Second, now.Sub(m.start)/10)
	}
	if changed || m.unshown && now.Sub(m.shown) >= every {
		m.draw()
	}
}

func (m *meter) draw() {
	m.shown, m.unshown = time.Now(), false
	text := fmt.Sprintf("%d of %d replications", m.done, m.total)
	switch {
	case m.detail != "":
		text += "; " + m.detail
	case m.done > m.initial && m.done < m.total:
		left := float64(time.Since(m.start)) * float64(m.total-m.done) / float64(m.done-m.initial)
		text += fmt.Sprintf(", about %v left", time.Duration(left).Round(time.Second))
	}
	if m.width == 0 {
		fmt.Fprintf(m.out, "%s: %s\n", m.label, text)
		return
	}
	const cells = 20
	filled := cells * m.done / max(m.total, 1)
	text = fmt.Sprintf("[%-*s] %s", cells, strings.Repeat("#", filled), text)
	fmt.Fprintf(m.out, "\r%-*.*s", m.width-1, m.width-1, text)
	m.lineIsOpen = true
}

// finish shows the latest count, and ends the line.
func (m *meter) finish() {
	if m.unshown {
		m.draw()
	}
	if m.lineIsOpen {
		fmt.Fprintln(m.out)
		m.lineIsOpen = false
	}
}
