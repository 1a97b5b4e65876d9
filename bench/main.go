// Bench races the library against NumPy, Numba and R on the same data, checks
// that the answers agree, and prints the ratios. From the repository's root:
//
//	go run ./bench                        every row
//	go run ./bench -rows 'pspline|gmm'    the rows whose names match
//	go run ./bench -page docs/speed.md    every row, and write that page
//
// The peers are in bench/peers. One that cannot run is left out, with a message
// that names its Debian packages. The exit status is 1 if an answer disagrees or a
// run fails; a missed target is only reported.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
)

func main() {
	log.SetFlags(0)
	rows := flag.String("rows", "", "run only the rows whose names match this `regexp`")
	page := flag.String("page", "", "write the results and the method to this Markdown `file`")
	list := flag.Bool("list", false, "list the rows")
	budget := flag.Duration("time", time.Second, "how long to repeat each measurement, over all rounds")
	turns := flag.Int("rounds", 5, "how many turns each side takes")
	ours := flag.String("ours", "", "time our side of one `row` and print JSON")
	data := flag.String("data", "", "with -ours, the `folder` of the row's data")
	serve := flag.Bool("serve", false, "with -ours, time a batch for each line of input, as the command does for itself")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	switch {
	case flag.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; -rows selects rows", flag.Arg(0))
	case *turns < 1 || *budget < 0:
		err = errors.New("-rounds must be at least 1, and -time cannot be negative")
	case *ours != "" && *serve:
		err = serveOurs(ctx, *ours, *data, os.Stdin)
	case *ours != "":
		err = timeOurs(ctx, *ours, *data, *budget)
	case *list:
		for _, r := range races() {
			fmt.Printf("%-24s %s\n", r.name, r.title)
		}
	default:
		err = track{budget: *budget, rounds: *turns}.compare(ctx, *rows, *page)
	}
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func (t track) compare(ctx context.Context, pattern, page string) error {
	match, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(races(), func(r race) bool { return !match.MatchString(r.name) })
	if len(chosen) == 0 {
		return fmt.Errorf("no row matches %q; -list shows them", pattern)
	}
	t.installed = findPeers(ctx)
	if page != "" && (pattern != "" || len(t.installed) < len(languages)) {
		return errors.New("-page needs every row and every peer")
	}
	if t.installed.slowBLAS() {
		if page != "" {
			return errSlowBLAS
		}
		defer log.Print("WARNING: ", errSlowBLAS) // under the tables, where it is seen
	}
	var results []result
	var failures []error
	for _, r := range chosen {
		log.Print(r.title)
		res, err := t.run(ctx, r)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
			continue
		}
		results = append(results, res)
	}
	for _, table := range tables(results) {
		fmt.Println(table)
	}
	for _, g := range missed(results) {
		fmt.Printf("Short: %v, for a target of %s.\n", g, g.targetText())
	}
	if busy := busyRows(results); len(busy) > 0 {
		fmt.Printf("The machine was busy during %s. Only the CPU ratios are reliable there.\n", strings.Join(busy, ", "))
	}
	if err := errors.Join(failures...); err != nil || page == "" {
		return err
	}
	text, err := t.renderPage(results)
	if err != nil {
		return err
	}
	return atomicfile.Write(page, text, 0o666)
}
