//go:build unix

package main

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/runner"
)

// alternate runs the cells in turn, again and again in one kernel, and returns
// the median seconds of each. A cell is told the round, since Go would not link
// an unchanged program again.
func alternate(b *testing.B, first string, cells ...func(round int) string) (medians []float64) {
	in, err := findInstallation(b.Context(), io.Discard)
	testkit.NoError(b, err)
	testkit.NoError(b, in.Prepare(b.Context()))
	book := &notebook.Notebook{Cells: []notebook.Cell{{Type: "code", Source: notebook.Text(first)}}}
	for round := range 31 {
		for _, cell := range cells {
			book.Cells = append(book.Cells, notebook.Cell{Type: "code", Source: notebook.Text(cell(round))})
		}
	}
	seconds := make([][]float64, len(cells))
	for b.Loop() {
		testkit.NoError(b, runner.Run(b.Context(), book, runner.Options{Kernel: in.KernelCommand(), Finished: func(done, _ int, took time.Duration) {
			if done > 1 {
				seconds[(done-2)%len(cells)] = append(seconds[(done-2)%len(cells)], took.Seconds())
			}
		}}))
	}
	for _, times := range seconds {
		medians = append(medians, slices.Sorted(slices.Values(times))[len(times)/2])
	}
	return medians
}

// numbered is code with the round in place of its %d.
func numbered(code string) func(int) string {
	return func(round int) string { return strings.Replace(code, "%d", strconv.Itoa(round), 1) }
}

func compare(b *testing.B, base string, baseSeconds float64, other string, otherSeconds float64) {
	b.ReportMetric(baseSeconds, "s/"+base)
	b.ReportMetric(otherSeconds, "s/"+other)
	b.ReportMetric(otherSeconds/baseSeconds, other+"/"+base)
}

func BenchmarkWarmCell(b *testing.B) {
	const fit = "nb.Must(pspline.Fit(datasets.USQuarterly().Consumption.LogDiff().Values, utility.CRRA{Beta: 0.96, Gamma: 2.5}, pspline.Options{}))"
	b.Run("FitAndDraw", func(b *testing.B) {
		s := alternate(b, "%vars", numbered("%%\nprintln(%d)"), numbered(firstFit+"\nprintln(%d)"))
		compare(b, "empty", s[0], "figure", s[1])
	})
	b.Run("ShowAKeptFit", func(b *testing.B) {
		s := alternate(b, "fit := "+fit, numbered("%%\nprintln(%d)\nnb.Show(fit)"), numbered("println(%d)\nfit"), numbered("%%\nprintln(%d)\nnb.Show("+fit+")"))
		compare(b, "percent", s[0], "plain", s[1])
		compare(b, "refit", s[2], "plain", s[1])
	})
	b.Run("BesideTenMillionNumbers", func(b *testing.B) {
		other := numbered("x := %d\nfmt.Println(x)")
		s := alternate(b, "%vars", other, numbered("big := make([]float64, 10_000_000)\nfor i := range big { big[i] = %d }"), other, numbered("fmt.Println(big[%d])"), numbered("%rm big"))
		compare(b, "without", s[0], "with", s[2])
		b.ReportMetric(s[3], "s/using")
	})
}
