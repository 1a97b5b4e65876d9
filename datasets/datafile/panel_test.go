package datafile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// where takes columns and values in turn.
func where(pairs ...string) options {
	opts := options{Where: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		opts.Where[pair[0]] = pair[1]
	}
	return opts
}

const twoWays = "area,item,date,c¶A,C,1990,1¶A,C,1991,2¶B,C,1990,3¶B,C,1991,4¶A,Y,1990,5¶A,Y,1991,6¶B,Y,1990,7¶B,Y,1991,8"

func TestOneGroupOfAPanel(t *testing.T) {
	const want = "date,c¶1990,3¶1991,4"
	wantReadings(t, map[string]reading{
		"two columns":  {twoWays, where("Area", "b", "item", "C"), want, ""},
		"with notes":   {"iso,made up¶¶iso,year,c¶,,dollars¶A,1990,1¶B,1990,3¶B,1991,4¶Source: none", where("iso", "B"), want, ""},
		"pivot table":  {"iso,year,c¶A,1990,1¶,1991,2¶B,1990,3¶,1991,4", where("iso", "B"), want, ""},
		"no group":     {"iso,year,c¶B,1990,3¶B,1991,4¶,1992,5", where("iso", "B"), want, ""},
		"Namibia":      {"iso,year,c¶NA,1990,3¶NA,1991,4¶FR,1990,1", where("iso", "NA"), want, ""},
		"others' flaw": {"iso,year,c¶A,1990,oops¶B,1990,3¶B,1991,4", where("iso", "B"), want, ""},
		"row numbers":  {",iso,year,c¶0,A,1990,1¶1,A,1991,2¶2,B,1990,3¶3,B,1991,4", where("iso", "B"), want, ""},
		"a number":     {"gvkey,date,c¶001004,1990,3¶001690,1990,1", where("gvkey", "1004"), "date,gvkey,c¶1990,1004,3", ""},
		"wide":         {"Country,1990,1991¶c,3,4¶South c,1,2", where("country", "c"), want, ""},
		"Eurostat":     {"unit,geo\\time\t1990\t1991¶I,A\t1\t2¶I,B\t3\t4", where("geo", "B"), "date,\"I,B\"¶1990,3¶1991,4", ""},
		"new ticker":   {content: "permno,year,ticker¶7,1990,A¶7,1991,A¶7,1992,B¶7,1993,B", want: "date,permno¶1990,7¶1991,7¶1992,7¶1993,7"},
		"remarks":      {content: "year,c,status¶1990,1,final¶1991,2,final¶1992,3,early¶1993,4,early", want: "date,c¶1990,1¶1991,2¶1992,3¶1993,4"},
		"in doubt":     {content: "year,who,c¶1990,A,1¶1991,A,2¶1992,B,3¶1993,B,4", want: "date,c¶1990,1¶1991,2¶1992,3¶1993,4", warning: "-where who=A"},
	})
	wantRead(t, zipped(t, "read me.csv", lines("a,b¶1,2"), "data.csv", lines(twoWays)), where("area", "B", "item", "C"), "date,c¶1990-01-01,3¶1991-01-01,4")
}

func TestAPanelNamesItsColumnAndValues(t *testing.T) {
	for _, c := range []struct {
		content string
		opts    options
		phrases []string
	}{
		{twoWays, options{}, []string{`"area" ("A", "B")`, `"item" ("C", "Y")`, "-where area=A -where item=C"}},
		{twoWays, where("area", "B"), []string{"-where item=C"}},
		{twoWays, where("area", "Z"), []string{`"Z"`, `"A", "B"`}},
		{twoWays, where("iso", "A"), []string{`"iso"`, `"area", "item"`}},
		{"year,k,c¶1990,11,1.5¶1991,11,2.5¶1990,12,3.5¶1991,12,4.5", options{}, []string{"-where k=11"}},
		{"year,Country Name,c¶1990,Côte d'Or,1¶1990,B,1", options{}, []string{`-where 'Country Name=Côte d'\''Or'`}},
		{"year,who,c¶1990,A,30¶1991,A,31¶1992,B,60¶1993,B,61", options{}, []string{"follow each other", `"who" ("A", "B")`}},
		{"permno,date,r¶11,199001,1¶11,199002,2¶12,199003,1¶12,199004,2", options{}, []string{"-where permno=11"}},
	} {
		_, err := parse(lines(c.content), c.opts)
		testkit.Fails(t, err, fault.ErrBadInput, c.phrases...)
	}
}

// Whatever the order of its rows and columns, and whether or not its groups share
// dates, a panel gives the series of one group or none.
func TestAPanelIsNeverSpliced(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		heading := rapid.SampledFrom([]string{"country", "ISO3", "Ticker", "firm_id"}).Draw(t, "heading")
		start := series.Year(1990).In(series.Frequency(rapid.IntRange(1, 3).Draw(t, "frequency")))
		length, offset := rapid.IntRange(3, 6).Draw(t, "length"), rapid.IntRange(0, 8).Draw(t, "offset")
		order := rapid.Permutation([]int{0, 1, 2}).Draw(t, "columns")
		row := func(cells ...string) string { return cells[order[0]] + "," + cells[order[1]] + "," + cells[order[2]] }
		var rows []string
		var want []float64
		for i := range length {
			want = append(want, float64(i)+0.5)
			rows = append(rows, row("A", start.Add(i).String(), fmt.Sprint(i, ".25")), row("B", start.Add(offset+i).String(), fmt.Sprint(want[i])))
		}
		content := lines(row(heading, "period", "c") + "¶" + strings.Join(rapid.Permutation(rows).Draw(t, "rows"), "¶"))
		read := func(opts options) (series.Series, error) {
			file, err := parse(content, opts)
			if err != nil {
				return series.Series{}, err
			}
			return file.Series("c")
		}
		if _, err := read(options{}); err == nil || !strings.Contains(err.Error(), "-where "+heading+"=") {
			t.Fatalf("got %v from\n%s", err, content)
		}
		if s, err := read(where(heading, "B")); err != nil || s.Start() != start.Add(offset) || !slices.Equal(s.Values, want) {
			t.Fatalf("got %v, %v from\n%s", s, err, content)
		}
	})
}
