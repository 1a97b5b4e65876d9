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

const labRequirement = "jupyterlab==4.4.9"

// Advice says how to get a Jupyter by hand.
const Advice = "install Jupyter with `uv tool install jupyterlab`, `pipx install jupyterlab` or `sudo apt install jupyter-notebook`"

// ErrNone means that no Jupyter was found and none could be installed.
var ErrNone = errors.New("no Jupyter could be found or installed")

// Installer gets a Jupyter where there is none.
type Installer struct {
	Environment string // folder for a private JupyterLab
	Root        bool   // system packages may be installed
	Log         io.Writer
	// Agree is asked before anything is installed, with what that would be.
	Agree func(plan string) bool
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
			{"uv", "venv", in.Environment},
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
// one. A refusal ends the attempts.
func (in Installer) Obtain(ctx context.Context) (Frontend, error) {
	if frontend, ok := Find(ctx, in.Environment); ok {
		return frontend, nil
	}
	for _, r := range in.routes() {
		if _, err := exec.LookPath(r.tool); err != nil {
			continue
		}
		if ctx.Err() != nil || !in.Agree(r.plan) {
			break
		}
		frontend, err := in.follow(ctx, r)
		if err == nil {
			return frontend, nil
		}
		fmt.Fprintf(in.Log, "That did not work: %v\n", err)
	}
	if ctx.Err() != nil {
		return Frontend{}, ctx.Err()
	}
	return Frontend{}, ErrNone
}

func (in Installer) follow(ctx context.Context, r route) (frontend Frontend, err error) {
	if r.private {
		// Whatever is there has just failed to start.
		if err := os.RemoveAll(in.Environment); err != nil {
			return frontend, err
		}
		defer func() {
			if err != nil {
				err = errors.Join(err, os.RemoveAll(in.Environment))
			}
		}()
	}
	for _, step := range r.steps {
		cmd := exec.Command(step[0], step[1:]...)
		cmd.Env = append(cmd.Environ(), "DEBIAN_FRONTEND=noninteractive")
		if err := proc.Run(ctx, cmd); err != nil {
			return frontend, fmt.Errorf("%s: %w", filepath.Base(step[0]), err)
		}
	}
	frontend, ok := Find(ctx, in.Environment)
	if !ok {
		return frontend, errors.New("the installed Jupyter does not start")
	}
	return frontend, nil
}
