package jupyter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// Releases before 4.5.7 let a notebook run code unasked (CVE-2026-40171 and
// CVE-2026-42557). 4.5 is the last series that takes Python 3.9.
const (
	oldestLab      = "4.5.10"
	labRequirement = "jupyterlab>=" + oldestLab + ",<5"
)

// Advice says how to get a Jupyter by hand.
const Advice = "install Jupyter with `uv tool install jupyterlab`, `pipx install jupyterlab` or `sudo apt install jupyter-notebook` (on Debian and Ubuntu, `sudo apt install python3-venv` lets this command do it)"

// ErrNone means that no Jupyter was found and none could be installed.
var ErrNone = errors.New("no Jupyter could be found or installed")

// Installer gets a Jupyter where there is none.
type Installer struct {
	Environment string // folder for a private JupyterLab
	Root        bool   // system packages may be installed
	Log         io.Writer
	// Agree is asked before anything is installed, with why and what.
	Agree func(why, plan string) bool
}

// route is one way to install.
type route struct {
	tool    string // must be on the PATH
	plan    string
	steps   [][]string
	private bool
}

func (in Installer) routes() []route {
	python := filepath.Join(in.Environment, "bin", "python")
	private := func(tool string) string {
		return fmt.Sprintf("install %s with %s, in a private environment at %s", labRequirement, tool, in.Environment)
	}
	routes := []route{
		{tool: "uv", plan: private("uv"), private: true, steps: [][]string{
			{"uv", "venv", "--python", ">=3.9", in.Environment},
			{"uv", "pip", "install", "--python", python, labRequirement},
		}},
		{tool: "python3", plan: private("pip"), private: true, steps: [][]string{
			{"python3", "-m", "venv", in.Environment},
			{python, "-m", "pip", "install", "--disable-pip-version-check", "--retries", "1", labRequirement},
		}},
	}
	if in.Root {
		routes = append(routes, route{tool: "apt-get", plan: "install the system package jupyter-notebook with apt-get", steps: [][]string{
			{"apt-get", "update"},
			{"apt-get", "install", "--yes", "--no-install-recommends", "jupyter-notebook"},
		}})
	}
	return routes
}

// Obtain returns a Jupyter that is already there, or tries each way to install
// one. It replaces an outdated private one. A refusal ends the attempts.
func (in Installer) Obtain(ctx context.Context) (Frontend, error) {
	present, found := Find(ctx, in.Environment)
	why := "There is no Jupyter."
	if present.Outdated {
		why = "The private JupyterLab has known security flaws."
	} else if found {
		return present, nil
	}
	for _, r := range in.routes() {
		if _, err := exec.LookPath(r.tool); err != nil || found && !r.private {
			continue
		}
		if ctx.Err() != nil || !in.Agree(why, r.plan) {
			break
		}
		frontend, err := in.follow(ctx, r, found)
		if err == nil {
			return frontend, nil
		}
		fmt.Fprintf(in.Log, "That did not work: %v\n", err)
	}
	switch {
	case ctx.Err() != nil:
		return Frontend{}, ctx.Err()
	case found:
		fmt.Fprintf(in.Log, "Warning: %s It was not upgraded, so open only notebooks that you trust.\n", why)
		return present, nil
	}
	return Frontend{}, ErrNone
}

// setAside clears the way for a new environment, which cannot be moved once it
// is made. The function returned puts a working one back, if the new one failed.
func (in Installer) setAside(working bool) (settle func(failed bool) error, err error) {
	aside := in.Environment + ".old"
	if working {
		err = errors.Join(os.RemoveAll(aside), os.Rename(in.Environment, aside))
	} else {
		err = os.RemoveAll(in.Environment)
	}
	return func(failed bool) error {
		if !failed {
			return os.RemoveAll(aside)
		}
		if err := os.RemoveAll(in.Environment); err != nil || !working {
			return err
		}
		return os.Rename(aside, in.Environment)
	}, err
}

func (in Installer) follow(ctx context.Context, r route, replacing bool) (frontend Frontend, err error) {
	if r.private {
		settle, asideErr := in.setAside(replacing)
		if asideErr != nil {
			return frontend, asideErr
		}
		defer func() { err = errors.Join(err, settle(err != nil)) }()
	}
	for _, step := range r.steps {
		cmd := exec.Command(step[0], step[1:]...)
		cmd.Env = append(cmd.Environ(), "DEBIAN_FRONTEND=noninteractive")
		if err := proc.Run(ctx, cmd); err != nil {
			return frontend, fmt.Errorf("%s: %w", filepath.Base(step[0]), err)
		}
	}
	frontend, ok := Find(ctx, in.Environment)
	if !ok || frontend.Outdated {
		return frontend, errors.New("the installed Jupyter does not start, or is too old")
	}
	return frontend, nil
}
