// Bench races the library against NumPy, Numba and R on the same data, checks
// that the answers agree, and prints the ratios. From the repository's root:
//
//	go run ./bench                        every row
//	go run ./bench -rows 'pspline|gmm'    the rows whose names match
//	go run ./bench -page docs/speed.md    every row, and write that page
//
// The Python peers are in the baseline folder of PRICINGKERNEL_SHARED. A peer
// that is not installed is left out with a message. The exit status is 1 if an
// answer disagrees or a run fails; a missed target is only reported.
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
	budget := flag.Duration("time", time.Second, "how long to repeat each measurement")
	ours := flag.String("ours", "", "time our side of one `row` and print JSON, as the command does for itself")
	data := flag.String("data", "", "with -ours, the `folder` of the row's data")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	switch {
	case flag.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; -rows selects rows", flag.Arg(0))
	case *ours != "":
		err = timeOurs(ctx, *ours, *data, *budget)
	case *list:
		for _, r := range races() {
			fmt.Printf("%-24s %s\n", r.name, r.title)
		}
	default:
		err = compare(ctx, *rows, *page, *budget)
	}
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func compare(ctx context.Context, pattern, page string, budget time.Duration) error {
	match, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(races(), func(r race) bool { return !match.MatchString(r.name) })
	if len(chosen) == 0 {
		return fmt.Errorf("no row matches %q; -list shows them", pattern)
	}
	t := track{budget: budget, installed: findPeers(ctx)}
	if page != "" && (pattern != "" || len(t.installed) < len(languages)) {
		return errors.New("-page needs every row and every peer")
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
	for _, missed := range shortfalls(results) {
		fmt.Println("Short:", missed)
	}
	if busy := busyRows(results); len(busy) > 0 {
		fmt.Printf("The machine was busy during %s. Only the one-thread ratios are reliable there.\n", strings.Join(busy, ", "))
	}
	if err := errors.Join(failures...); err != nil || page == "" {
		return err
	}
	text, err := renderPage(results, t.installed)
	if err != nil {
		return err
	}
	return atomicfile.Write(page, text, 0o666)
}
