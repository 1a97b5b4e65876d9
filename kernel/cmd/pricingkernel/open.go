package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/term"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/jupyter"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

const (
	quickStart       = "01-quick-start.ipynb"
	defaultNotebooks = "pricingkernel-notebooks"
)

// open is the command with no name: from nothing to a notebook in the browser.
func open(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	set := flags.New("pricingkernel", usage)
	dir := set.String("dir", "", "copy the tutorials to this `folder` and open it (default: a checkout's notebooks, else "+defaultNotebooks+")")
	port := set.Int("port", 0, "serve on this `port` of 127.0.0.1 (default: the first free one from 8888)")
	noBrowser := set.Bool("no-browser", false, "only print the address")
	yes := set.Bool("yes", false, "install Jupyter without asking, if there is none")
	if err := flags.ParseOnly(set, args); err != nil {
		return err
	}
	in, err := findInstallation(ctx, stderr)
	if err != nil {
		return err
	}
	folder, err := notebookFolder(in, *dir)
	if err != nil {
		return err
	}

	// Jupyter is installed and started while the kernel and the library are built.
	ctx, stop := context.WithCancelCause(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer stop(nil)
	built := make(chan struct{})
	build := sync.OnceFunc(func() {
		background.Go(func() {
			defer close(built)
			if err := installKernel(ctx, in, stdout); err != nil {
				stop(buildFailure{err})
			}
		})
	})
	frontend, err := jupyter.Installer{
		Environment: in.JupyterEnvironment(), Root: os.Geteuid() == 0, Log: stderr,
		Agree: func(why, plan string) bool {
			defer build() // not before, lest its messages bury the question
			return agree(ctx, stderr, why, plan, *yes)
		},
	}.Obtain(ctx)
	build()
	if errors.Is(err, jupyter.ErrNone) {
		fmt.Fprintf(stdout, "There is no Jupyter here. To use the notebooks in a browser, %s, and run this command again.\nRunning the quick start without it.\n", jupyter.Advice)
		<-built
		err = runWithoutJupyter(ctx, in, stdout)
	} else if err == nil {
		err = frontend.Serve(ctx, jupyter.Server{Dir: folder, First: quickStart, Port: *port, Ready: func(address string) {
			if <-built; ctx.Err() != nil {
				return
			}
			fmt.Fprintf(stdout, "\nThe notebooks in %s are at\n\n    %s\n\nPress Ctrl-C to stop.\n", folder, address)
			if !*noBrowser {
				background.Go(func() { jupyter.Browse(ctx, address) })
			}
		}})
	}
	if failure, failed := errors.AsType[buildFailure](context.Cause(ctx)); failed {
		return failure.error
	}
	return err
}

// buildFailure is why the other steps were stopped.
type buildFailure struct{ error }

func notebookFolder(in *setup.Installation, chosen string) (string, error) {
	switch {
	case chosen != "":
	case in.Checkout:
		return filepath.Join(in.Library, "notebooks"), nil
	case setup.HoldsTutorials("."):
		chosen = "."
	default:
		chosen = defaultNotebooks
	}
	if _, err := in.CopyTutorials(chosen); err != nil {
		return "", err
	}
	return filepath.Abs(chosen)
}

// agree says what is about to be installed, and asks first on a terminal.
func agree(ctx context.Context, log io.Writer, why, plan string, always bool) bool {
	if always || !term.IsTerminal(int(os.Stdin.Fd())) {
		fmt.Fprintf(log, "%s About to %s.\n", why, plan)
		return true
	}
	fmt.Fprintf(log, "%s May I %s? [Y/n] ", why, plan)
	answer := make(chan bool, 1)
	go func() {
		line, err := bufio.NewReader(os.Stdin).ReadString('\n')
		line = strings.ToLower(strings.TrimSpace(line))
		answer <- err == nil && (line == "" || line == "y" || line == "yes")
	}()
	select {
	case agreed := <-answer:
		return agreed
	case <-ctx.Done():
		return false
	}
}

// runWithoutJupyter runs the quick start, prints what it shows, and saves its
// figures beside it.
func runWithoutJupyter(ctx context.Context, in *setup.Installation, stdout io.Writer) error {
	b := batchRun{output: defaultOutput, timeout: defaultCellTimeout, log: stdout, installation: in}
	if err := b.runTutorials(ctx, quickStart); err != nil {
		return err
	}
	path, err := filepath.Abs(filepath.Join(defaultOutput, quickStart))
	if err != nil {
		return err
	}
	executed, err := readJob(path)
	if err != nil {
		return err
	}
	for _, cell := range executed.saved.Cells {
		for _, output := range cell.Outputs {
			text := strings.TrimSpace(output.PlainText())
			if picture := output.PNG(); picture != nil {
				file, err := saveFigure(strings.TrimSuffix(path, ".ipynb"), picture)
				if err != nil {
					return err
				}
				fmt.Fprintf(stdout, "\n%s\nis at %s\n", text, file)
			} else if strings.Contains(text, "\n") {
				fmt.Fprintf(stdout, "\n%s\n", text)
			}
		}
	}
	fmt.Fprintf(stdout, "\nThe notebook is at %s\n", path)
	return nil
}

// saveFigure takes the first numbered name that is free or holds this picture.
func saveFigure(stem string, picture []byte) (string, error) {
	for n := 1; ; n++ {
		path := fmt.Sprintf("%s-figure-%d.png", stem, n)
		if err := atomicfile.Create(path, picture, 0o644); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
		if there, err := os.ReadFile(path); err == nil && string(there) == string(picture) {
			return path, nil
		}
	}
}
