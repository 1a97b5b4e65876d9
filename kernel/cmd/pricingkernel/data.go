package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const dataHelp = `Usage: pricingkernel data FILE [flags]

Prints a CSV, Excel, Stata or zip file as clean CSV: date (ISO, the first day of
the period), then its columns, with an empty field for a missing value. What was
skipped or assumed goes to standard error. A message names any flag that is needed.
`

// printData reads the file that args name. Nothing reaches stdout unless all of it was read.
func printData(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var opts datafile.Options
	paths, err := flags.Parse(dataFlags(&opts), args)
	if err != nil {
		return err
	}
	if len(paths) != 1 {
		return flags.Usage("data takes one file, not %d; try data -h", len(paths))
	}
	file, err := readData(ctx, paths[0], opts)
	if err != nil {
		return err
	}
	fmt.Fprintln(stderr, file)
	for _, note := range file.Notes {
		fmt.Fprintln(stderr, "Note:", note)
	}
	for _, warning := range file.Warnings {
		fmt.Fprintln(stderr, "Warning:", warning)
	}
	return file.WriteCSV(stdout)
}

// readData returns at once on an interrupt, even while it waits on a pipe.
func readData(ctx context.Context, path string, opts datafile.Options) (*datafile.File, error) {
	var file *datafile.File
	done := make(chan error, 1)
	go func() {
		var err error
		file, err = datafile.Read(path, opts)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return file, err
	}
}

func dataFlags(opts *datafile.Options) *flag.FlagSet {
	set := flags.New("data", dataHelp)
	set.StringVar(&opts.Sheet, "sheet", "", "read the sheet, zip member or block of this `name` (default: the first with data)")
	set.StringVar(&opts.DateColumn, "date-column", "", "take the dates from the column of this `name`")
	set.BoolVar(&opts.Undated, "undated", false, "read plain columns in the file's order")
	set.Func("column", "read only the column of this `name`; may be repeated", appendTo(&opts.Columns))
	set.Func("where", "keep the rows of a panel where `COLUMN=VALUE`; may be repeated for other columns", addCondition(&opts.Where))
	set.Func("date-origin", "the `period` that 0 stands for where dates are counts, such as 1960-01-01, 1960-01 or 1960Q1",
		func(text string) error { return opts.DateOrigin.UnmarshalText([]byte(text)) })
	set.Func("missing", "take this `text` as a missing value; may be repeated", appendTo(&opts.Missing))
	set.Func("date-order", "the `order` in 1/2/2000: mdy or dmy",
		oneOf(&opts.DateOrder, map[string]datafile.DateOrder{"mdy": datafile.MonthFirst, "dmy": datafile.DayFirst}))
	set.Func("decimal", "the decimal `mark`: point or comma",
		oneOf(&opts.Decimal, map[string]datafile.DecimalMark{"point": datafile.DecimalPoint, "comma": datafile.DecimalComma}))
	set.Func("frequency", "the `frequency` of the rows: annual, quarterly, monthly or daily",
		oneOf(&opts.Frequency, map[string]series.Frequency{
			"annual": series.Annual, "quarterly": series.Quarterly, "monthly": series.Monthly, "daily": series.Daily,
		}))
	return set
}

func appendTo(list *[]string) func(string) error {
	return func(value string) error {
		*list = append(*list, value)
		return nil
	}
}

func addCondition(where *map[string]string) func(string) error {
	*where = map[string]string{}
	return func(condition string) error {
		column, value, ok := strings.Cut(condition, "=")
		if earlier, twice := (*where)[column]; twice && earlier != value {
			return fmt.Errorf("%s is already %q, and two groups make no series; read each by itself", column, earlier)
		}
		if !ok || column == "" {
			return errors.New("write it as COLUMN=VALUE, such as iso=FRA")
		}
		(*where)[column] = value
		return nil
	}
}

func oneOf[T any](target *T, choices map[string]T) func(string) error {
	return func(name string) error {
		choice, ok := choices[strings.ToLower(name)]
		if !ok {
			return fmt.Errorf("use one of %s", strings.Join(slices.Sorted(maps.Keys(choices)), ", "))
		}
		*target = choice
		return nil
	}
}
