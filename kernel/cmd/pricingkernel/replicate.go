package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func replicatePapers(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	set := flags.New("replicate", "usage: pricingkernel replicate [-json] [-findings] [-nondurables FILE [-column NAME]] [PAPER...]\n"+
		"Tests the main claims and recomputes the published numbers of every paper, or of those named: "+strings.Join(replicate.Papers(), ", ")+".\n"+
		"The name economy gives those of the calibrated economies, which are counted apart.")
	asJSON := set.Bool("json", false, "print an array of {paper, item, published, ours, status, note, finding, unstated}, with uncounted where a row is not counted")
	onlyFindings := set.Bool("findings", false, "print only whether each main claim holds; with -json, an array of {paper, finding, verdict, unstated, criteria}")
	path := set.String("nondurables", "", "a `file` of real nondurables per head, in levels: quarterly for pspline, such as FRED's A796RX0Q048SBEA, or monthly for beliefs")
	column := set.String("column", "", "the `name` of that series, if the file has several")
	papers, err := flags.Parse(set, args)
	if err != nil {
		return err
	}
	var opts replicate.Options
	if *path != "" {
		if opts.Nondurables, err = readColumn(*path, *column, stderr); err != nil {
			return err
		}
	} else if *column != "" {
		return flags.Usage("-column names a column of the file that -nondurables gives")
	}
	rows, err := replicate.LedgerWith(ctx, opts, papers...)
	if err != nil {
		return err
	}
	findings := replicate.Findings(rows)
	encoder := json.NewEncoder(stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	switch {
	case *asJSON && *onlyFindings:
		err = encoder.Encode(findings)
	case *asJSON:
		err = encoder.Encode(rows)
	case *onlyFindings:
		_, err = fmt.Fprintf(stdout, "%s\n%s", findings.Summary(), findings.Counts())
	default:
		_, err = fmt.Fprintf(stdout, "%s\n%s\n%s\n%s", findings.Summary(), rows.Summary(), rows.Counts(), findings.Counts())
	}
	return err
}

// readColumn reads the named series of a file, or its only one.
func readColumn(path, name string, stderr io.Writer) (series.Series, error) {
	file, err := datafile.Read(path, datafile.Options{})
	if err != nil {
		return series.Series{}, err
	}
	for _, warning := range file.Warnings {
		if _, err := fmt.Fprintln(stderr, "Warning:", warning); err != nil {
			return series.Series{}, err
		}
	}
	if name == "" {
		if len(file.Columns) != 1 {
			return series.Series{}, flags.Usage("%s has %d columns; name the nondurables with -column", file.Name, len(file.Columns))
		}
		name = file.Columns[0].Name
	}
	return file.Series(name)
}
