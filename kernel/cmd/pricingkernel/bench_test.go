//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
)

// BenchmarkWarmCell alternates an empty cell with one that fits and draws, in
// one kernel, and reports their median times. No two cells are the same, since
// Go would not link an unchanged program again.
func BenchmarkWarmCell(b *testing.B) {
	var cells []string
	for i := range 15 {
		cells = append(cells, fmt.Sprintf("%%%%\nprintln(%d)", i), fmt.Sprintf("%s\nprintln(%d)", firstFit, i))
	}
	dir := b.TempDir()
	writeNotebook(b, filepath.Join(dir, "a.ipynb"), cells...)
	var seconds [2][]float64
	for b.Loop() {
		log := expect(b, commandIn(b, dir, "run", "a.ipynb"), 0)
		for i, match := range regexp.MustCompile(`\(([0-9.]+) s\)`).FindAllStringSubmatch(log, -1) {
			took, _ := strconv.ParseFloat(match[1], 64)
			seconds[i%2] = append(seconds[i%2], took)
		}
	}
	median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
	b.ReportMetric(median(seconds[0]), "s/empty")
	b.ReportMetric(median(seconds[1]), "s/figure")
	b.ReportMetric(median(seconds[1])/median(seconds[0]), "ratio")
}
