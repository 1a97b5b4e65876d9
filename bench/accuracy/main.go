// Accuracy runs the simulation studies behind docs/accuracy.md, and writes that page.
//
//	go run ./bench/accuracy
package main

import (
	"bytes"
	"context"
	_ "embed"
	"flag"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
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
	table := func(name string) (string, error) {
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
		result.Table.Title = ""
		return strings.TrimSpace(result.Table.Markdown()), err
	}
	var text bytes.Buffer
	err := template.Must(template.New("page").Funcs(template.FuncMap{"study": table}).Parse(page)).Execute(&text, nil)
	return text.Bytes(), err
}
