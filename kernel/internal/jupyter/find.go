// Package jupyter finds or installs a Jupyter, and runs its server.
package jupyter

import (
	"context"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"golang.org/x/mod/semver"

	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// Frontend is the command that starts JupyterLab or Jupyter Notebook.
type Frontend struct {
	Command []string
	Lab     bool
	// Outdated marks a private JupyterLab from before [oldestLab].
	Outdated bool
}

// Find returns a Jupyter from the PATH, or else from the private environment.
func Find(ctx context.Context, environment string) (Frontend, bool) {
	for _, candidate := range []Frontend{
		{Command: []string{"jupyter-lab"}, Lab: true},
		{Command: []string{"jupyter", "lab"}, Lab: true},
		{Command: []string{"jupyter-notebook"}},
		{Command: []string{"jupyter", "notebook"}},
	} {
		if _, works := candidate.version(ctx); works {
			return candidate, true
		}
	}
	private := Frontend{Command: []string{filepath.Join(environment, "bin", "jupyter-lab")}, Lab: true}
	version, works := private.version(ctx)
	if !works {
		return Frontend{}, false
	}
	private.Outdated = semver.Compare("v"+version, "v"+oldestLab) < 0
	return private, true
}

var versionNumber = regexp.MustCompile(`(?m)^\d+\.\d+\.\d+`)

// version runs the command, since a launcher often outlives its Python.
func (f Frontend) version(ctx context.Context) (number string, works bool) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	output, err := proc.Output(ctx, f.command("--version"))
	return versionNumber.FindString(output), err == nil
}

func (f Frontend) command(args ...string) *exec.Cmd {
	cmd := exec.Command(f.Command[0], f.Command[1:]...)
	cmd.Args = append(cmd.Args, args...)
	return cmd
}
