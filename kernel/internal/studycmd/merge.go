package studycmd

import (
	"context"
	"fmt"
	"io"

	"github.com/pricingkernel/pricingkernel/internal/studydir"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

const mergeHelp = `Usage: merge DIR [flags]

Prints the table of the study saved in DIR, or names the shards that are missing,
unfinished or damaged. It computes and changes nothing.
`

// Merge prints the table of a saved study. One that is not among the studies
// gets the default table.
func Merge(_ context.Context, studies []study.Study, args []string, stdout, stderr io.Writer) error {
	var opts study.Options
	var format format
	set := flags.New("merge", mergeHelp)
	countFlag(set, &opts.Reps, "reps", "use the first `N` replications (default: as many as were asked for)")
	format.register(set)
	dirs, err := flags.Parse(set, args)
	if err != nil {
		return err
	}
	if len(dirs) != 1 {
		return flags.Usage("name the one folder that holds the shards, as in: merge DIR")
	}
	opts.Dir = dirs[0]
	m, err := studydir.ReadManifest(opts.Dir)
	if err != nil {
		return err
	}
	s, found := find(studies, m.Name)
	if !found {
		s = study.Study{Name: m.Name, Title: m.Title, Design: m.Design, Outcomes: m.Outcomes}
	}
	result, err := s.Merge(opts)
	if err != nil {
		return err
	}
	if !found {
		fmt.Fprintf(stderr, "%q is not a study of this program, so this is the default table; the program that ran it prints its own.\n", m.Name)
	}
	return format.print(result.Table, stdout, stderr)
}
