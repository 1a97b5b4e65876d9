package datafile_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// dateForm draws a way to write the periods of a frequency.
func dateForm(t *rapid.T, f series.Frequency) func(series.Period) string {
	forms := []func(series.Period) string{series.Period.String}
	layouts := []string{"2006-01-02", "1/2/2006", "02/01/2006", "2.1.2006", "2 Jan 2006", "January 2, 2006", "20060102"}
	if f != series.Daily {
		layouts = append(layouts, "Jan 2006", "2006M01", "200601")
	}
	for _, layout := range layouts {
		forms = append(forms,
			func(p series.Period) string { return p.Time().Format(layout) },
			func(p series.Period) string { return p.Add(1).Time().AddDate(0, 0, -1).Format(layout) })
	}
	forms = append(forms, func(p series.Period) string { return fmt.Sprint(p.In(series.Daily).Sub(series.Day(1899, 12, 30))) })
	return rapid.SampledFrom(forms).Draw(t, "date form")
}

// However a table is written, it is read as it was meant.
func TestAnySpellingReadsTheSame(t *testing.T) {
	for _, f := range []series.Frequency{series.Annual, series.Quarterly, series.Monthly, series.Daily} {
		testkit.Property(t, func(t *rapid.T) {
			start := series.Day(1930, 1, 1).Add(rapid.IntRange(0, 30_000).Draw(t, "start")).In(f)
			date := dateForm(t, f)
			printer := message.NewPrinter(rapid.SampledFrom([]language.Tag{language.English, language.German, language.French}).Draw(t, "language"))
			delimiter := rapid.SampledFrom([]string{",", ";", "\t"}).Draw(t, "delimiter")
			missing := rapid.SampledFrom([]string{"", ".", "NA", "NaN", "#N/A", "---"}).Draw(t, "missing")
			var rows []string
			var dates []series.Period
			var values []float64
			for i, cents := range rapid.SliceOfN(rapid.IntRange(-9000, 1e9), 14, 40).Draw(t, "cents") {
				dates, values = append(dates, start.Add(i)), append(values, float64(cents)/100)
				fields := []string{date(dates[i]), printer.Sprintf("%.2f", values[i])}
				if i%5 == 3 {
					fields[1], values[i] = missing, math.NaN()
				}
				for k, field := range fields {
					if strings.Contains(field, delimiter) {
						fields[k] = `"` + field + `"`
					}
				}
				rows = append(rows, strings.Join(fields, delimiter))
			}
			if rapid.Bool().Draw(t, "newest first") {
				slices.Reverse(rows)
			}
			title := rapid.SampledFrom([]string{"", "Table 2, revised 2024¶¶"}).Draw(t, "title")
			content := lines(title + "Date" + delimiter + "x¶" + strings.Join(rows, "¶") + "¶Source: BEA")
			file, err := parse(content, datafile.Options{})
			if err != nil {
				t.Fatalf("%v\n%s", err, content)
			}
			if !slices.Equal(file.Dates, dates) || fmt.Sprint(file.Columns[0].Values) != fmt.Sprint(values) {
				t.Fatalf("read %v %v from\n%s", file.Dates, file.Columns, content)
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	xls, err := os.ReadFile("testdata/sample.xls")
	testkit.NoError(f, err)
	for _, seed := range []string{
		lines(quarters), lines("T¶Line,,1990,1990¶Line,,Q3,Q4¶1,x,1,---"), lines("a;b¶1,5;2¶3;NA"), lines("t¶,1,2¶199001,1,-99.99¶¶u¶,1,2¶1990,3,4"),
		lines("year month x¶1990 1 2¶1990 2 3"), lines(twoWays), lines("Year,Jan,Feb,Mar¶1990,1,2 p,3"),
		contentOf(f, "testdata/kinds/fixed_width.txt"), contentOf(f, "testdata/kinds/stacked_frequencies.csv"), lines("# a¶       A     B¶     1  2  1  2¶1990 3  4  5  6"), lines(",a¶,b¶Date,Price¶1871.1,\"1,234\"¶1871.11,5%¶note"), string(xls), zipped(f, "a.csv", lines(quarters)),
	} {
		f.Add(seed, false)
	}
	f.Fuzz(checkSound)
}

// Tables of awkward cells reach layouts that mutated bytes seldom do.
func TestAnyTableIsSoundOrRefused(outer *testing.T) {
	cell := rapid.SampledFrom([]string{
		"", "", "1", "2", "1.5", "1,234", "NA", "-99.99", "5%", "x", "Price", "date", "year", "quarter", "month", "day", "Line", "Total", "Q1", "Q2",
		"1990", "1991", "1992", "1990Q1", "1990Q2", "1/2/1990", "1990-01-01", "1990.1", "199001", `"`,
	})
	testkit.Property(outer, func(t *rapid.T) {
		delimiter := rapid.SampledFrom([]string{",", ";", " "}).Draw(t, "delimiter")
		width := rapid.IntRange(1, 4).Draw(t, "width")
		var rows []string
		for _, row := range rapid.SliceOfN(rapid.SliceOfN(cell, width-1, width), 1, 6).Draw(t, "rows") {
			rows = append(rows, strings.Join(row, delimiter))
		}
		checkSound(outer, strings.Join(rows, "\n"), rapid.Bool().Draw(t, "undated"))
	})
}

// checkSound requires a refusal or a sound table, whose clean CSV reads back the same.
func checkSound(t *testing.T, content string, undated bool) {
	for _, opts := range []options{where("area", "A"), {DateOrigin: series.Month(1960, 1)}, {DateColumn: "x", Columns: []string{"date"}}} {
		if _, err := parse(content, opts); err != nil && !errors.Is(err, fault.ErrBadInput) {
			t.Fatal(err)
		}
	}
	file, err := parse(content, datafile.Options{Undated: undated})
	if err != nil {
		if !errors.Is(err, fault.ErrBadInput) {
			t.Fatal(err)
		}
		return
	}
	_, _ = file.Summary(), file.Figure()
	for k, column := range file.Columns {
		if len(column.Values) != len(file.Columns[0].Values) || slices.ContainsFunc(column.Values, func(v float64) bool { return math.IsInf(v, 0) }) {
			t.Fatalf("column %d is %v", k, column)
		}
		file.Columns[k].Name = fmt.Sprint("x", k)
	}
	if file.Dates == nil || !slices.ContainsFunc(file.Columns[0].Values, func(v float64) bool { return v > 0 }) {
		return
	}
	clean := cleanCSV(t, file)
	again, err := parse(clean, datafile.Options{Frequency: file.Frequency()})
	if err != nil || !slices.Equal(again.Dates, file.Dates) || cleanCSV(t, again) != clean && !strings.Contains(clean, "-99.99") {
		t.Fatalf("%s reads back as %v, %v", clean, again, err)
	}
}
