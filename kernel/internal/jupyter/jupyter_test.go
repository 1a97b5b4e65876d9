//go:build unix

package jupyter

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// The stand-ins note each call, and leave a jupyter-lab where the real tool would.
const (
	note       = `echo "${0##*/} $*" >> "$CALLS"` + "\n"
	provideLab = `/bin/mkdir -p "$ENVIRONMENT/bin"; /bin/cp "$WORKING" "$ENVIRONMENT/bin/jupyter-lab"` + "\n"
	uv         = note + `[ "$1" = pip ] || exit 0` + "\n" + provideLab
	python     = note + `/bin/mkdir -p "$ENVIRONMENT/bin"; [ "$2" = venv ] && exec /bin/cp "$0" "$ENVIRONMENT/bin/python"` + "\n" + provideLab
	apt        = note + `[ "$1" = update ] || /bin/cp "$WORKING" "$PATH/jupyter-notebook"`
	offline    = note + `/bin/mkdir -p "$ENVIRONMENT"; exit 1`
)

func TestObtain(t *testing.T) {
	for name, c := range map[string]struct {
		tools        map[string]string
		root, refuse bool
		want, called string
		asked        int
	}{
		"already there":      {tools: map[string]string{"jupyter-notebook": "", "uv": uv}, want: "jupyter-notebook"},
		"a broken launcher":  {tools: map[string]string{"jupyter-lab": "exit 1", "jupyter-notebook": ""}, want: "jupyter-notebook"},
		"uv":                 {tools: map[string]string{"uv": uv, "python3": python}, want: "jupyter-lab", called: "uv uv", asked: 1},
		"pip after uv fails": {tools: map[string]string{"uv": offline, "python3": python}, want: "jupyter-lab", called: "uv python3 python", asked: 2},
		"apt as root":        {tools: map[string]string{"python3": offline, "apt-get": apt}, root: true, want: "jupyter-notebook", called: "python3 apt-get apt-get", asked: 2},
		"no apt otherwise":   {tools: map[string]string{"python3": offline, "apt-get": apt}, called: "python3", asked: 1},
		"refused":            {tools: map[string]string{"uv": uv, "python3": python}, refuse: true, asked: 1},
	} {
		t.Run(name, func(t *testing.T) {
			bin, work := t.TempDir(), t.TempDir()
			environment, calls := filepath.Join(work, "private env"), filepath.Join(work, "calls")
			c.tools["working"] = ""
			for tool, script := range c.tools {
				testkit.NoError(t, os.WriteFile(filepath.Join(bin, tool), []byte("#!/bin/sh\n"+script), 0o700))
			}
			for key, value := range map[string]string{"PATH": bin, "CALLS": calls, "ENVIRONMENT": environment, "WORKING": filepath.Join(bin, "working")} {
				t.Setenv(key, value)
			}
			asked := 0
			frontend, err := Installer{Environment: environment, Root: c.root, Log: io.Discard, Agree: func(_, _ string) bool {
				asked++
				return !c.refuse
			}}.Obtain(t.Context())

			if c.want == "" {
				testkit.Fails(t, err, ErrNone)
				if _, err := os.Stat(environment); err == nil {
					t.Error("a failed install left its environment behind")
				}
			} else if err != nil || filepath.Base(frontend.Command[0]) != c.want {
				t.Errorf("got %v, %v; want %s", frontend, err, c.want)
			}
			log, _ := os.ReadFile(calls)
			var called []string
			for line := range strings.Lines(string(log)) {
				called = append(called, strings.Fields(line)[0])
			}
			if strings.Join(called, " ") != c.called || asked != c.asked {
				t.Errorf("asked %d times and called:\n%s", asked, log)
			}
		})
	}
}

func TestAServerThatFailsSaysWhy(t *testing.T) {
	broken := Frontend{Command: []string{"sh", "-c", "echo ImportError; exit 1"}}
	testkit.Fails(t, broken.Serve(t.Context(), Server{Dir: t.TempDir()}), nil, "Jupyter server stopped", "ImportError")
}
