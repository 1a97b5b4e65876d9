package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
)

func replicatePapers(ctx context.Context, args []string, stdout, _ io.Writer) error {
	set := flags.New("replicate", "usage: pricingkernel replicate [-json] [PAPER...]\n"+
		"Recomputes the published figures of every paper, or of those named: "+strings.Join(replicate.Papers(), ", ")+".\n"+
		"The name economy gives those of the calibrated economies, which are counted apart.")
	asJSON := set.Bool("json", false, "print an array of {paper, item, published, ours, status, note}")
	papers, err := flags.Parse(set, args)
	if err != nil {
		return err
	}
	rows, err := replicate.Ledger(ctx, papers...)
	if err != nil {
		return err
	}
	if *asJSON {
		encoder := json.NewEncoder(stdout)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", " ")
		return encoder.Encode(rows)
	}
	_, err = fmt.Fprintf(stdout, "%s\n%s", rows.Summary(), rows.Counts())
	return err
}
