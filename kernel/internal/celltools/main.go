// Command celltools is the kernel's program. It is linked under two names:
//
//	launch  is the front, which Jupyter starts and which starts gonb
//	go      is what gonb finds on its PATH, and shortens the build of a cell
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/front"
	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
)

// goVariable tells the second job where the real go command is.
const goVariable = "PRICINGKERNEL_CELL_GO"

func main() {
	var err error
	switch args := os.Args[1:]; {
	case filepath.Base(os.Args[0]) == "go":
		err = runGo(args)
	case len(args) == 2 && args[0] == front.SweepFlag:
		err = front.Sweep(os.Stdin, args[1])
	default:
		err = launch(args)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "pricingkernel:", err)
		os.Exit(1)
	}
}

// launch takes the library's folder, the go command and Jupyter's connection
// file. It ignores further arguments, which some front ends add.
func launch(args []string) error {
	if len(args) < 3 {
		return errors.New("usage: launch LIBRARY GO CONNECTION_FILE")
	}
	shims := filepath.Dir(os.Args[0])
	opts := front.Options{Library: args[0], Go: args[1], ConnectionFile: args[2], Shims: shims, Tools: filepath.Dir(shims)}
	if _, err := os.Stat(filepath.Join(opts.Library, "go.mod")); err != nil {
		return fmt.Errorf("the library is no longer at %s; run `pricingkernel install` again", opts.Library)
	}
	goFlags, err := exec.Command(opts.Go, "env", "GOFLAGS").Output()
	if err != nil {
		return fmt.Errorf("the go command no longer runs at %s; run `pricingkernel install` again", opts.Go)
	}
	err = errors.Join(
		os.Setenv("GOFLAGS", libsource.GoFlags(string(goFlags))),
		os.Setenv("GOWORK", "auto"),
		os.Setenv("GO111MODULE", "on"),
		os.Setenv(goVariable, opts.Go),
	)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	if os.Getenv("JPY_PARENT_PID") != "" {
		go endWithParent(stop)
	}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	return front.Serve(ctx, opts, interrupts)
}

// endWithParent keeps a Jupyter that is killed from leaving its kernel behind.
func endWithParent(end func()) {
	for parent := os.Getppid(); os.Getppid() == parent; {
		time.Sleep(500 * time.Millisecond)
	}
	end()
}

func runGo(args []string) error {
	goCommand := os.Getenv(goVariable)
	if at := slices.Index(args, "-o"); at > 0 && at+1 < len(args) && incell.IsProgram(args[at+1]) {
		if args[0] == "build" && toolchain.TakeShortcut(goCommand, args[at+1]) == nil {
			return nil
		}
		args = slices.Insert(args, 1, libsource.CellFlags...) // the user's own come later, and so win
	}
	// Go replaces this process, so that signals reach it.
	return &exec.Error{Name: goCommand, Err: syscall.Exec(goCommand, append([]string{goCommand}, args...), os.Environ())}
}
