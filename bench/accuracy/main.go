// Accuracy runs the simulation studies behind docs/accuracy.md, and writes that page.
//
//	go run ./bench/accuracy
package main

import (
	"bytes"
	"context"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

//go:embed page.md.tmpl
var page string

func main() {
	out := flag.String("o", "docs/accuracy.md", "the page to write")
	saved := flag.String("dir", "", "a folder in which to save the studies, so that a second run resumes")
	reps := flag.Int("reps", 0, "replications of every study (default: each one's own)")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	text, err := write(ctx, *saved, *reps)
	stop()
	if err == nil {
		err = atomicfile.Write(*out, text, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// write fills in the page, whose template names the studies.
func write(ctx context.Context, saved string, reps int) ([]byte, error) {
	table := func(name string, columns ...string) (string, error) {
		s, err := replicate.Study(name)
		if err != nil {
			return "", err
		}
		opts := study.Options{Reps: reps}
		if saved != "" {
			opts.Dir = filepath.Join(saved, name)
		}
		log.Println(name)
		result, err := s.Run(ctx, opts)
		if err != nil {
			return "", err
		}
		short, err := excerpt(result, columns)
		return strings.TrimSpace(short.Markdown()), err
	}
	var text bytes.Buffer
	err := template.Must(template.New("page").Funcs(template.FuncMap{"study": table}).Parse(page)).Execute(&text, nil)
	return text.Bytes(), err
}

// excerpt keeps a study's first column and the named ones, and states their Monte Carlo
// errors once.
func excerpt(result study.Result, columns []string) (report.Table, error) {
	full := result.Table
	short := report.Table{Columns: append(full.Columns[:1:1], columns...), Rows: make([][]report.Cell, len(full.Rows)), Warnings: full.Warnings}
	largest := report.Number(0)
	for _, name := range short.Columns {
		k := slices.Index(full.Columns, name)
		if k < 0 {
			return short, fmt.Errorf("the study %s has no column %q", result.Name, name)
		}
		for i, row := range full.Rows {
			cell := row[k]
			if cell.Kind == report.EstimateCell {
				if cell.Kind = report.NumberCell; cell.StdErr > largest.Value {
					largest = report.Number(cell.StdErr).Round(cell.Decimals)
				}
			}
			short.Rows[i] = append(short.Rows[i], cell)
		}
	}
	short.Notes = []string{fmt.Sprintf("The study is %s, with %d replications. Its largest Monte Carlo error here is %v.", result.Name, len(result.Values), largest)}
	return short, nil
}
