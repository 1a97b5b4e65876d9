// Package flags parses command lines whose flags may follow their arguments.
package flags

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
)

// ErrUsage marks a command line that makes no sense, as against work that
// failed.
var ErrUsage = errors.New("wrong usage")

// New returns an empty flag set whose help begins with the given text.
func New(name, help string) *flag.FlagSet {
	set := flag.NewFlagSet(name, flag.ContinueOnError)
	set.Usage = func() {
		fmt.Fprintln(set.Output(), help)
		set.PrintDefaults()
	}
	return set
}

// Parse sets the flags and returns the other arguments. Everything after "--"
// is an argument. Asked for help, it prints that and returns [flag.ErrHelp].
func Parse(set *flag.FlagSet, args []string) ([]string, error) {
	var rest []string
	set.SetOutput(io.Discard)
	for {
		switch err := set.Parse(args); {
		case errors.Is(err, flag.ErrHelp):
			set.SetOutput(os.Stdout)
			set.Usage()
			return nil, err
		case err != nil:
			return nil, Usage("%v; try %s -h", err, set.Name())
		}
		used := len(args) - set.NArg()
		if set.NArg() == 0 || used > 0 && args[used-1] == "--" {
			return append(rest, set.Args()...), nil
		}
		rest, args = append(rest, set.Arg(0)), set.Args()[1:]
	}
}

// Usage returns an error that wraps [ErrUsage].
func Usage(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUsage, fmt.Sprintf(format, args...))
}

// ExitCode prints a command's error, if any, and returns the status to exit
// with: 0 for success or help, 2 for wrong usage and 1 for anything else.
func ExitCode(program string, err error) int {
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return 0
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", program, strings.TrimSpace(err.Error()))
	if errors.Is(err, ErrUsage) {
		return 2
	}
	return 1
}

// ParseOnly is [Parse] for a command that takes no arguments.
func ParseOnly(set *flag.FlagSet, args []string) error {
	rest, err := Parse(set, args)
	if err == nil && len(rest) > 0 {
		return Usage("%s takes no argument %q; try %s -h", set.Name(), rest[0], set.Name())
	}
	return err
}
