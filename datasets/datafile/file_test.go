package datafile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func mustParse(t *testing.T, content string) *datafile.File {
	t.Helper()
	file, err := parse(lines(content), datafile.Options{})
	testkit.NoError(t, err)
	return file
}

func TestColumnsByName(t *testing.T) {
	file := mustParse(t, "date,S&P 500,r,R,x,x,none¶1990,1,2,3,4,5,")
	for name, want := range map[string]float64{"s&p500": 1, " S&P  500": 1, "r": 2, "R": 3, "x (column 6)": 5} {
		if values, err := file.Values(name); err != nil || values[0] != want {
			t.Errorf("%q gave %v, %v; want %v", name, values, err, want)
		}
	}
	for name, phrase := range map[string]string{"gdp": `"S&P 500", "r", "R"`, "x": "several", " r": "several", "none": "no values"} {
		_, err := file.Series(name)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := mustParse(t, "a,b¶1,2").Series("a")
	testkit.Fails(t, err, fault.ErrBadInput, "use Values")
}

func TestSeriesKeepTheirOwnCalendar(t *testing.T) {
	content := "date,m,q"
	for month := 1; month <= 12; month++ {
		content += fmt.Sprintf("¶1990-%02d-01,%s,%s", month, map[bool]string{true: "1"}[month != 5], map[bool]string{true: "2"}[month%3 == 1])
	}
	for _, c := range []struct{ content, name, want string }{
		{content, "m", "1990-01 1990-12 12 [1990-05]"},
		{content, "q", "1990Q1 1990Q4 4 []"},
		{"date,x¶2000-07-03,1¶2000-07-04,¶2000-07-05,2", "x", "2000-07-03 2000-07-05 2 []"},
	} {
		s, err := mustParse(t, c.content).Series(c.name)
		if got := fmt.Sprint(s.Start(), s.End(), len(s.Values), s.Gaps()); err != nil || got != c.want {
			t.Errorf("%s is %s, %v; want %s", c.name, got, err, c.want)
		}
	}
}

func TestALongOutageIsAGap(t *testing.T) {
	content := "date,x¶2000-07-01,1"
	for day := 2; day <= 12; day++ {
		content += fmt.Sprintf("¶2000-07-%02d,", day)
	}
	s, err := mustParse(t, content+"¶2000-07-13,2").Series("x")
	testkit.NoError(t, err)
	testkit.Fails(t, s.LogDiff().Err(), fault.ErrBadInput, "11 dates")
}

func TestFilesSurviveEncoding(t *testing.T) {
	for _, content := range []string{"Title¶" + quarters, "a,b¶1,¶3,4"} {
		file := mustParse(t, content)
		for codec, back := range testkit.RoundTrips(t, file) {
			if cleanCSV(t, back) != cleanCSV(t, file) || fmt.Sprint(back.Summary(), back.Figure()) != fmt.Sprint(file.Summary(), file.Figure()) {
				t.Errorf("%s changed %v", codec, file)
			}
		}
	}
}

func TestZerosNeverBecomeRatios(t *testing.T) {
	file := mustParse(t, "Date,SP500,Dividend,Consumer Price Index¶1990-01-01,100,4,50¶1990-02-01,110,0.0,50¶1990-03-01,120,4,50¶1990-04-01,130,0.0,0.0")
	stocks, err := file.Stocks()
	testkit.NoError(t, err)
	if got := fmt.Sprint(stocks.PriceDividend(series.Monthly).Values); got != "[25 NaN 30]" {
		t.Errorf("the ratio is %s", got)
	}
	for content, phrase := range map[string]string{
		"date,P,CPI¶1990,1,1":      `"D", "D12"`,
		"date,P,D,CPI¶1990,1,-1,1": "above 0",
		"P,D,CPI¶1,1,1":            "undated",
	} {
		_, err := mustParse(t, content).Stocks()
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestAFileOfTheBundledStocksGivesTheBundledReturns(t *testing.T) {
	old := datasets.USQuarterly()
	if old.Stocks.Price.Err() != nil {
		t.Skip("the S&P file has been removed")
	}
	var content strings.Builder
	content.WriteString("Date,P,D,CPI")
	for i, date := range old.Stocks.Price.Dates {
		shillerDate := strings.TrimSuffix(strings.Replace(date.String(), "-", ".", 1), "0")
		fmt.Fprintf(&content, "¶%s,%v,%v,%v", shillerDate, old.Stocks.Price.Values[i], old.Stocks.Dividend.Values[i], old.Stocks.CPI.Values[i])
	}
	stocks, err := mustParse(t, content.String()).Stocks()
	testkit.NoError(t, err)
	us := old.WithStocks(stocks)
	if !slices.Equal(us.StockReturn.Values, old.StockReturn.Values) || !slices.Equal(us.PriceDividend.Dates, old.PriceDividend.Dates) {
		t.Error("the derived series differ")
	}
}
