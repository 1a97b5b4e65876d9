package dates

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func read(cells string, options Options) (Column, error) {
	return Read(strings.Split(cells, "|"), func(i int) int { return i + 1 }, options)
}

var forms = map[string][]string{
	"[1990-09 1990-10 1990-11 1990-12 1991-01]": {
		"1990-09-01|1990-10-01|1990-11-01|1990-12-01|1991-01-01",
		"1990/9/28|1990/10/31|1990/11/30|1990/12/31|1991/1/31",
		"9/1/1990|10/1/1990|11/1/1990|12/1/1990|1/1/1991",
		"01/09/1990|01/10/1990|01/11/1990|01/12/1990|01/01/1991",
		"1.9.1990|1.10.1990|1.11.1990|1.12.1990|1.1.1991",
		"9/1/90|10/1/90|11/1/90|12/1/90|1/1/91",
		"9/1/1990|10/1/1990|11/1/1990|1990-12-01|1991-01-01",
		"Sept. 1990|October 1990|1990 Nov|DEC1990|Jan-91",
		"15-Sep-1990|Oct 15, 1990|15th of November 1990|Sat, 15 Dec 1990|1991-Jan-15",
		"1990M09|1990m10|1990-M11|1990 M12|1991M1",
		"1990-09|1990/10|11/1990|12-1990|01.1991",
		"1990:9|1990:10|1990:11|1990:12|1991:1",
		"199009|199010|199011|199012|199101.0",
		"19900928|19901031|19901130|19901231|19910131",
		"33117|33147|33178|33208|33239",
		"1990.09|1990.1|1990.11|1990.1199999999999|1991.01",
		"1990,09|1990,10|1990,11|1990,12|1991,01",
		"1990.667|1990.75|1990.833|1990.917|1991",
		"1990.708333|1990.791667|1990.875|1990.958333|1991.041667",
		"1990-09-01 00:00:00|1990-10-01T00:00:00Z|11/1/1990 12:00:00 AM|1990-12-01 0:00|1991-01-01T00:00:00.000+01:00",
	},
	"[1990Q3 1990Q4 1991Q1 1991Q2]": {
		"1990Q3|1990-q4|Q1 1991|2Q1991", "1990:3|1990:4|1991:1|1991:2", "1990:03|1990:04|1991:01|1991:02",
		"1990:III|1990 IV|1991-I|1991:Q2", "90Q3|4Q90|Q1-91|91:Q2", "19903|19904|19911|19912", "1990.3|1990.4|1991.1|1991.2",
		"1990.5|1990.75|1991|1991.25", "199009|199012|199103|199106", "9/30/1990|12/31/1990|3/31/1991|6/30/1991",
		"1/7/1990|1/10/1990|1/1/1991|1/4/1991",
	},
	"[1990 1991]":                        {"1990|1991", "1/1/1990|1/1/1991", "1990-12-31|1991-12-31", "1,990|1\u00a0991", "32874|33239"},
	"[1999-12 2000-01]":                  {"Dec-99|Jan-00"},
	"[1929 1930 1931]":                   {"12/31/29|12/31/30|12/31/31"},
	"[2000-01-28 2000-01-31 2000-02-01]": {"1/28/2000|1/31/2000|2/1/2000", "28/1/2000|31/1/2000|1/2/2000", "36553|36556|36557"},
	"[2000-01-05 2000-01-12]":            {"1/5/2000|1/12/2000"},
	"[2000-02 2000-03]":                  {"1.2.2000|1.3.2000"},
}

func TestForms(t *testing.T) {
	for want, columns := range forms {
		for _, cells := range columns {
			if column, err := read(cells, Options{}); err != nil || fmt.Sprint(column.Dates) != want {
				t.Errorf("%s read as %v, %v; want %s", cells, column.Dates, err, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for cells, phrase := range map[string]string{
		"1/2/2000|1/3/2000|1/4/2000": "ambiguous",
		"1/2/2000|5/9/2003|3/1/2010": "ambiguous",
		"1990.1":                     "ambiguous",
		"13/1/2000|1/13/2000":        "line",
		// Only month/day/year reads every cell, but it would make months into days.
		"1/9/2000|1/10/2000|1/11/2000|1/12/2000|1/1/2001|1/2/2001|1/3/2001|1/4/2001|1/25/2001": `"1/25/2001" on line 9`,
		"19901|19902|19903|19904|19905|19911|19912":                                            `"19905" on line 5`,
		"2000-01-01|2000-02-01|2000-03-01|2000-03-02|2000-04-01|2000-05-01":                    "share a month",
		"1990|1991|199201": "line 3",
		"1990Q5":           "not a date",
	} {
		_, err := read(cells, Options{})
		testkit.Fails(t, err, nil, phrase)
	}
}

func TestSerialsOf1904(t *testing.T) {
	column, err := read("31412|31777", Options{Epoch1904: true}) // 1,462 days less than from 1900
	if err != nil || fmt.Sprint(column.Dates) != "[1990 1991]" {
		t.Error(column.Dates, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, columns := range forms {
		for _, cells := range columns {
			f.Add(cells, uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, cells string, choice uint8) {
		column, err := read(cells, Options{Order: Order(choice % 3), Frequency: series.Frequency(choice / 3 % 5)})
		if err != nil {
			return
		}
		var canonical []string
		for _, date := range column.Dates {
			if date == (series.Period{}) || date.Frequency() != column.Dates[0].Frequency() {
				t.Fatalf("%q gave %v", cells, column.Dates)
			}
			if canonical = append(canonical, date.String()); date.Time().Year() < 1000 {
				return
			}
		}
		again, err := read(strings.Join(canonical, "|"), Options{Frequency: column.Dates[0].Frequency()})
		if err != nil || fmt.Sprint(again.Dates) != fmt.Sprint(column.Dates) {
			t.Fatalf("%v read back as %v, %v", column.Dates, again.Dates, err)
		}
	})
}
