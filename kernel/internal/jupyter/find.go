// Package jupyter finds or installs a Jupyter, and runs its server.
package jupyter

import (
	"context"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// Frontend is the command that starts JupyterLab or Jupyter Notebook.
type Frontend struct {
	Command []string
	Lab     bool
}

// Find returns a Jupyter from the PATH, or else from the private environment.
func Find(ctx context.Context, environment string) (Frontend, bool) {
	for _, candidate := range []Frontend{
		{Command: []string{"jupyter-lab"}, Lab: true},
		{Command: []string{"jupyter", "lab"}, Lab: true},
		{Command: []string{"jupyter-notebook"}},
		{Command: []string{"jupyter", "notebook"}},
		{Command: []string{filepath.Join(environment, "bin", "jupyter-lab")}, Lab: true},
	} {
		if candidate.works(ctx) {
			return candidate, true
		}
	}
	return Frontend{}, false
}

// works runs the command, since a launcher often outlives its Python.
func (f Frontend) works(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	return proc.Run(ctx, f.command("--version")) == nil
}

func (f Frontend) command(args ...string) *exec.Cmd {
	cmd := exec.Command(f.Command[0], f.Command[1:]...)
	cmd.Args = append(cmd.Args, args...)
	return cmd
}
