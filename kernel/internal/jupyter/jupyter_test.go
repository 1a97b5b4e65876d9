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
	// This uv would take the system's Python 3.8, unless it is told otherwise.
	uv      = note + `case "$*" in "venv --python >=3.9 "*) exit 0;; "pip install "*" jupyterlab>=4.5.10,<5") ;; *) exit 1;; esac` + "\n" + provideLab
	python  = note + `/bin/mkdir -p "$ENVIRONMENT/bin"; [ "$2" = venv ] && exec /bin/cp "$0" "$ENVIRONMENT/bin/python"` + "\n" + provideLab
	apt     = note + `[ "$1" = update ] || /bin/cp "$WORKING" "$PATH/jupyter-notebook"`
	noVenv  = note + `/bin/mkdir -p "$ENVIRONMENT/bin"; echo "ensurepip is not available"; exit 1`
	offline = note + `/bin/mkdir -p "$ENVIRONMENT"; exit 1`
)

func TestObtain(t *testing.T) {
	for name, c := range map[string]struct {
		tools        map[string]string
		root, refuse bool
		private      string // the version of a private JupyterLab that is there
		want, called string
		outdated     bool
		asked        int
	}{
		"already there":         {tools: map[string]string{"jupyter-notebook": "", "uv": uv}, want: "jupyter-notebook"},
		"a broken launcher":     {tools: map[string]string{"jupyter-lab": "exit 1", "jupyter-notebook": ""}, want: "jupyter-notebook"},
		"uv":                    {tools: map[string]string{"uv": uv, "python3": python}, want: "jupyter-lab", called: "uv uv", asked: 1},
		"pip after uv fails":    {tools: map[string]string{"uv": offline, "python3": python}, want: "jupyter-lab", called: "uv python3 python", asked: 2},
		"apt as root":           {tools: map[string]string{"python3": offline, "apt-get": apt}, root: true, want: "jupyter-notebook", called: "python3 apt-get apt-get", asked: 2},
		"no apt otherwise":      {tools: map[string]string{"python3": offline, "apt-get": apt}, called: "python3", asked: 1},
		"no python3-venv":       {tools: map[string]string{"python3": noVenv}, called: "python3", asked: 1},
		"a current private one": {tools: map[string]string{"uv": uv}, private: "4.10.0", want: "jupyter-lab"},
		"an old private one":    {tools: map[string]string{"uv": uv}, private: "4.4.9", want: "jupyter-lab", called: "uv uv", asked: 1},
		"an old one, offline":   {tools: map[string]string{"uv": offline, "apt-get": apt}, root: true, private: "4.5.9", want: "jupyter-lab", outdated: true, called: "uv", asked: 1},
		"refused":               {tools: map[string]string{"uv": uv, "python3": python}, refuse: true, asked: 1},
	} {
		t.Run(name, func(t *testing.T) {
			bin, work := t.TempDir(), t.TempDir()
			environment, calls := filepath.Join(work, "private env"), filepath.Join(work, "calls")
			c.tools["working"] = "echo 4.5.10"
			if c.private != "" {
				testkit.NoError(t, os.MkdirAll(filepath.Join(environment, "bin"), 0o700))
				testkit.NoError(t, os.WriteFile(filepath.Join(environment, "bin", "jupyter-lab"), []byte("#!/bin/sh\necho "+c.private), 0o700))
			}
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
			} else if now, found := Find(t.Context(), environment); !found || now.Outdated != c.outdated {
				t.Errorf("afterwards there is %+v", now)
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

func TestOnWSLTheAddressGoesToWindows(t *testing.T) {
	bin := t.TempDir()
	testkit.NoError(t, os.WriteFile(filepath.Join(bin, "powershell.exe"), []byte("#!/bin/sh\n/bin/cat > \"$PATH/told\""), 0o700))
	t.Setenv("PATH", bin)
	t.Setenv("WSL_DISTRO_NAME", "Ubuntu")
	Browse(t.Context(), "http://127.0.0.1:8888/it's?token=a")
	if told, _ := os.ReadFile(filepath.Join(bin, "told")); string(told) != "Start-Process 'http://127.0.0.1:8888/it%27s?token=a'\n" {
		t.Errorf("PowerShell was told %q", told)
	}
}
