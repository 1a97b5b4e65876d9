package datafile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// dailyRow is a date and three numbers.
func dailyRow(i int) []any {
	if i == 0 {
		return []any{"date", "a", "b", "c"}
	}
	return []any{series.Day(1900, 1, 1).Add(i).String(), float64(i) / 8, float64(i%977) / 100, i % 31}
}

func dailyCSV(_ *testing.B, rows int) string {
	var out strings.Builder
	for i := range rows + 1 {
		fmt.Fprintf(&out, "%v,%v,%v,%v\n", dailyRow(i)...)
	}
	return out.String()
}

func dailyWorkbook(b *testing.B, rows int) string {
	f := excelize.NewFile()
	w, err := f.NewStreamWriter("Sheet1")
	testkit.NoError(b, err)
	for i := range rows + 1 {
		testkit.NoError(b, w.SetRow(fmt.Sprint("A", i+1), dailyRow(i)))
	}
	testkit.NoError(b, w.Flush())
	buffer, err := f.WriteToBuffer()
	testkit.NoError(b, err)
	testkit.NoError(b, f.Close())
	return buffer.String()
}

func BenchmarkRead(b *testing.B) {
	for _, format := range []struct {
		name  string
		write func(*testing.B, int) string
	}{{"csv", dailyCSV}, {"xlsx", dailyWorkbook}} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", format.name, rows), func(b *testing.B) {
				content := format.write(b, rows)
				b.ReportAllocs()
				for b.Loop() {
					file, err := parse(content, datafile.Options{})
					if err != nil || len(file.Dates) != rows {
						b.Fatal(file, err)
					}
				}
			})
		}
	}
}
