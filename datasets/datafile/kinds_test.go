package datafile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

type options = datafile.Options

func kind(t *testing.T, name string, opts options) *datafile.File {
	t.Helper()
	file, err := datafile.Read("testdata/kinds/"+name, opts)
	testkit.NoError(t, err)
	return file
}

// The figures were worked out from the numbers in the files.
func TestEachKindOfDownload(t *testing.T) {
	for name, c := range map[string]struct {
		opts    options
		span    string
		column  string
		sum     float64
		warning string
	}{
		"row_index.csv":             {span: "6 1971-01-01 1976-01-01", column: "cons", sum: 329.8},
		"name_with_blank.txt":       {span: "4 1980-01-01 1980-04-01", column: "Rm- Rf", sum: 2.34},
		"missing_code.csv":          {options{Missing: []string{"-99"}}, "6 1975-01-01 1975-06-01", "liq", 0.0136, ""},
		"daily_hole.csv":            {span: "9 2010-12-27 2012-01-06", column: "price", sum: 1864.7, warning: "gaps"},
		"daily_closure.csv":         {span: "17 2001-08-31 2001-10-01", column: "ret", sum: 0.25},
		"weekly_holiday.csv":        {span: "7 2014-03-28 2014-05-09", column: "ret", sum: -6.56},
		"dates_missed_sdmx.csv":     {span: "5 2000-01-01 2004-01-01", column: "OBS_VALUE", sum: 269.3},
		"dates_missed_id_first.csv": {span: "4 2000-01-01 2000-04-01", column: "MthRet", sum: -0.1221},
		"dates_missed_databank.csv": {span: "4 2000-01-01 2003-01-01", column: "Beland", sum: 331.5},
		"quarter_as_month.csv":      {options{Frequency: series.Quarterly}, "9 1960-01-01 1962-01-01", "cay", 0.0556, ""},
		"panel.csv":                 {where("iso", "BBB"), "3 1990-01-01 1992-01-01", "cons", 186.9, ""},
		"fixed_width.txt":           {options{Sheet: "Equal Weighted"}, "3 1970-01-01 1970-03-01", "Med 40", -2.43, ""},
		"comment_header.txt":        {span: "4 1950-01-01 1953-01-01", column: "bill", sum: -0.188},
		"summary_rows.csv":          {span: "5 2001-01-01 2005-01-01", column: "Stocks", sum: 0.42},
		"stacked_frequencies.csv":   {options{Sheet: "quarterly"}, "8 2010-01-01 2011-10-01", "ZZZ1", 451.5, ""},
		"months_across.csv":         {span: "22 2015-01-01 2016-10-01", column: "value", sum: 2603.2},
		"date_twice.csv":            {span: "4 1999-11-01 2000-02-01", column: "Value", sum: 210.8},
		"preamble_name.csv":         {span: "4 2005-01-01 2005-04-01", column: "ZZ01.M.AAA", sum: 25.7},
		"long_names.csv":            {options{Columns: []string{"Beland"}}, "3 2000-01-01 2002-01-01", "Beland", 277.4, ""},
		"flagged_values.tsv":        {span: "4 2020-01-01 2020-10-01", column: "Q,IDX,AA", sum: 213.3},
		"r_write_table.txt":         {span: "4 2000-01-01 2000-10-01", column: "cons", sum: 212.5},
		"wide_with_ids.csv":         {span: "4 1998-01-01 2001-01-01", column: "Southshire", sum: 291.5},
		"before_1900.xls":           {span: "3 1871-01-01 1871-03-01", column: "P", sum: 13.55},
		"before_1900.xlsx":          {span: "3 1871-01-01 1871-03-01", column: "P", sum: 13.55},
		"never_calculated.xlsx":     {span: "6 1991-01-01 1996-01-01", column: "pd", sum: 101/3.1 + 102/3.2 + 105/3.5 + 106/3.6, warning: "2 formulas"},
	} {
		t.Run(name, func(t *testing.T) {
			file := kind(t, name, c.opts)
			day := func(i int) string { return file.Dates[i].Time().Format(time.DateOnly) }
			if n := len(file.Dates); n == 0 || fmt.Sprintf("%d %s %s", n, day(0), day(n-1)) != c.span {
				t.Errorf("read %v", file)
			}
			values, err := file.Values(c.column)
			testkit.NoError(t, err)
			testkit.Near(t, "sum", floats.Sum(slices.DeleteFunc(values, math.IsNaN)), c.sum, 1e-9)
			wantWarning(t, file, c.warning)
		})
	}
}

// wantWarning requires a warning with the phrase, or none if the phrase is empty.
func wantWarning(t *testing.T, file *datafile.File, phrase string) {
	t.Helper()
	if said := strings.Join(file.Warnings, "\n"); !strings.Contains(said, phrase) || phrase == "" && said != "" {
		t.Errorf("the warnings are %q, want %q", file.Warnings, phrase)
	}
}

func TestDailyAndWeeklyFilesAggregate(t *testing.T) {
	column := func(file, name string) series.Series {
		s, err := kind(t, file, options{}).Series(name)
		testkit.NoError(t, err)
		return s
	}
	for name, want := range map[string]string{"daily_closure.csv": "[2001-09] [1.48]", "weekly_holiday.csv": "[2014-04] [-5.05]"} {
		months := column(name, "ret").Aggregate(series.Monthly, series.Sum)
		if got := fmt.Sprintf("%v %.3g", months.Dates, months.Values); got != want {
			t.Errorf("%s gives %s", name, got)
		}
	}
	testkit.Fails(t, column("daily_hole.csv", "price").LogDiff().Err(), fault.ErrBadInput, "2011-01-03")
}

func TestNamesOfTheFilesOwnShapeStillWork(t *testing.T) {
	for _, c := range []struct{ file, name, want string }{
		{"months_across.csv", "Feb", "[101.8 122.3]"},
		{"months_across.csv", "HALF2", "[2.5 2.5]"},
		{"dates_missed_databank.csv", "2001 [YR2001]", "[52 82.6]"},
		{"dates_missed_sdmx.csv", "TIME_PERIOD", "[2000 2001 2002 2003 2004]"},
		{"row_index.csv", "year", "[1971 1972 1973 1974 1975 1976]"},
	} {
		files := testkit.RoundTrips(t, kind(t, c.file, options{}))
		files["chosen"] = kind(t, c.file, options{Columns: []string{c.name}})
		for how, file := range files {
			if values, err := file.Values(c.name); err != nil || fmt.Sprint(values) != c.want {
				t.Errorf("%s, %s: %s is %v, %v", c.file, how, c.name, values, err)
			}
		}
	}
	if s, err := kind(t, "months_across.csv", options{}).Series("Feb"); err != nil || s.Start() != series.Year(2015) {
		t.Errorf("February is %v, %v", s, err)
	}
}

func TestLongNamesAreListedWhole(t *testing.T) {
	_, err := kind(t, "long_names.csv", options{}).Series("land")
	testkit.Fails(t, err, fault.ErrBadInput, `"Beland BEL Invented household spending for each person (constant prices) XX.AAA.PC.KD"`)
	_, err = kind(t, "long_names.csv", options{}).Series("XX.AAA.PC.KD")
	testkit.Fails(t, err, fault.ErrBadInput, "several")
}

func TestOtherFormatsAreNamedWithTheLineThatConvertsThem(t *testing.T) {
	_, err := datafile.Read("testdata/kinds/other_format.mat", options{})
	testkit.Fails(t, err, fault.ErrBadInput, "MATLAB", "writetable")
	for content, phrase := range map[string]string{
		gzipped(t, "X\n\x00\x00\x00\x03\x00\x04"):                             "readRDS",
		gzipped(t, "RDX3\nX\n\x00\x00\x00\x03\x00"):                           "load(",
		"\xFD7zXZ\x00\x00":                                                    "R files",
		"PAR1\x15\x04\x15\x00":                                                "read_parquet",
		"\x6E\x02\x01\x00\x01\x00":                                            "format 110",
		"<stata_dta><header><release>121</release><byteorder>LSF</byteorder>": "saveold",
	} {
		_, err := parse(content, options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	wantRead(t, lines("PAR1,PAR2¶1,2"), options{}, "PAR1,PAR2¶1,2")
}

// reading is a file, what it should give, and a phrase of its warning, if any.
type reading struct {
	content string
	opts    options
	want    string
	warning string
}

func wantReadings(t *testing.T, cases map[string]reading) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			file, err := parse(lines(c.content), c.opts)
			testkit.NoError(t, err)
			rows := strings.Split(cleanCSV(t, file), "\n")
			for i, date := range file.Dates {
				rows[i+1] = date.String() + rows[i+1][len(time.DateOnly):]
			}
			if got := strings.Join(rows, "\n"); got != lines(c.want) {
				t.Errorf("got\n%swant\n%s", got, lines(c.want))
			}
			wantWarning(t, file, c.warning)
		})
	}
}

func TestWhichColumnDatesTheRows(t *testing.T) {
	const years, quarters = "date,c¶1971,1.5¶1972,2.5¶1973,3", "date,c¶1990Q3,1.5¶1990Q4,2¶1991Q1,3"
	wantReadings(t, map[string]reading{
		"R's row names":     {content: `"","iso","year","c"¶"2013","X",1971,1.5¶"2014","X",1972,2.5¶"2015","X",1973,3`, want: years},
		"five-digit index":  {content: ",year,c¶19241,1971,1.5¶19242,1972,2.5¶19243,1973,3", want: years},
		"index, then words": {content: ",when,c¶1950,1990Q3,1.5¶1951,1990Q4,2¶1952,1991Q1,3", want: quarters},
		"index saved twice": {content: ",Unnamed: 0,year¶0,1924,1971¶1,1925,1972¶2,1926,1973", want: "date,Unnamed: 0¶1971,1924¶1972,1925¶1973,1926"},
		"months, then year": {content: "ym,year¶199011,1990¶199012,1990¶199101,1991", want: "date,year¶1990-11,1990¶1990-12,1990¶1991-01,1991"},
		"year, then finer":  {content: "year,qdate¶1990,1990q3¶1990,1990q4¶1991,1991q1", want: "date,year¶1990Q3,1990¶1990Q4,1990¶1991Q1,1991"},
		"fiscal year":       {content: "firm,fyear,c¶A,1972,2.5¶A,1971,1.5¶A,1973,3", want: years},
		"unnamed days":      {content: "c,k¶1.5,19900928¶2,19901231¶3,19910328", want: quarters},
		"SDMX with gaps":    {content: "AREA,TIME_PERIOD,c¶A,2009,1.5¶A,2001,2.5¶A,2004,3", want: "date,c¶2001,2.5¶2004,3¶2009,1.5", warning: "gaps"},
		"dates of birth":    {content: "c,birthdate¶1,19800131¶2,19611203¶3,19750707", want: "c,birthdate¶1,19800131¶2,19611203¶3,19750707"},
		"year and q":        {content: "year,q,c¶1990,3,1.5¶1990,4,2¶1991,1,3", want: quarters},
		"Tobin's q":         {content: "year,q¶1990,1¶1991,2¶1992,1", want: "date,q¶1990,1¶1991,2¶1992,1"},
		"date twice":        {content: "TIME,Time,c¶1990-Q3,Q3-1990,1.5¶1990-Q4,Q4-1990,2¶1991-Q1,Q1-1991,3", want: quarters},
		"NumPy's floats":    {content: "# year c¶1.971000e+03 1.5e+00¶1.972000e+03 2.5e+00¶1.973000e+03 3.0e+00", want: years},
	})
}

func TestDatesThatSeemToBeOthers(t *testing.T) {
	const quarters, months = "date,c¶1960Q3,1¶1960Q4,2¶1961Q1,3", "date,c¶2000-01,1¶2000-02,2¶2000-04,3"
	stata := options{DateOrigin: series.Day(1960, 1, 1)}
	wantReadings(t, map[string]reading{
		"yyyyqq":           {content: "date,c¶196003,1¶196004,2¶196101,3", want: quarters},
		"yyyy-qq":          {content: "date,c¶1960-03,1¶1960-04,2¶1961-01,3", want: quarters},
		"one year of them": {"date,c¶196001,1¶196002,2", options{Frequency: series.Quarterly}, "date,c¶1960Q1,1¶1960Q2,2", ""},
		"quarters' months": {"date,c¶196003,1¶196006,2", options{Frequency: series.Quarterly}, "date,c¶1960Q1,1¶1960Q2,2", ""},
		"fiscal years":     {content: "year,c¶2004-05,1¶2005-06,2", want: "date,c¶2004,1¶2005,2"},
		"across 2000":      {content: "FY,c¶1998/99,1¶1999/00,2¶2000/2001,3", want: "date,c¶1998,1¶1999,2¶2000,3"},
		"short, or FY":     {content: "year,c¶2008/9,1¶2009–10,2¶FY2010-11,3", want: "date,c¶2008,1¶2009,2¶2010,3"},
		"May and June":     {content: "date,c¶2004-05,1¶2004-06,2", want: "date,c¶2004-05,1¶2004-06,2"},
		"Berlin":           {content: "date,c¶1999-12-31T23:00:00Z,1¶2000-01-31T23:00:00Z,2¶2000-03-31T22:00:00Z,3", want: months, warning: "2000-01-01"},
		"Tokyo":            {content: "date,c¶1960-06-30 15:00 UTC,1¶1960-09-30 15:00 UTC,2¶1960-12-31 15:00 UTC,3", want: quarters, warning: "Times"},
		"market's close":   {content: "date,c¶1960-09-30 16:00,1¶1960-12-31 16:00,2¶1961-03-31 16:00,3", want: quarters, warning: "Times"},
		"period's end":     {content: "date,c¶1960-09-30 23:59:59,1¶1960-12-31 23:59:59,2¶1961-03-31 23:59:59,3", want: quarters, warning: "Times"},
		"Stata's weekdays": {content: "date,c¶14614,1¶14615,2¶14616,3¶14619,4", want: "date,c¶2000-01-05,1¶2000-01-06,2¶2000-01-07,3¶2000-01-10,4", warning: "Stata"},
		"told Stata's":     {"date,c¶-31,1¶0,2¶31,3", stata, "date,c¶1959-12,1¶1960-01,2¶1960-02,3", ""},
		"told quarters":    {"qdate,c¶2,1¶3,2¶4,3", options{DateOrigin: series.Quarter(1960, 1)}, quarters, ""},
		"recent serials":   {content: "date,c¶36556,1¶36585,2", want: "date,c¶2000-01,1¶2000-02,2"},
	})
	_, err := parse(lines("date,c¶14610,1¶14641,2¶14670,3"), options{})
	testkit.Fails(t, err, fault.ErrBadInput, "1939-12-31", "2000-01-01", "-date-origin")
}

func TestHeadersOverColumnsSetApartByBlanks(t *testing.T) {
	const portfolios = `Made up, from the 202012 tape.  It holds
returns on 6 portfolios, for 1926 to 2020.

  Value Weighted Returns -- Monthly
                Small                 Big
          Low     2    High    Low     2    High
192607   1.08   0.93  -0.17   5.73   1.90   2.01
192608   0.78 -99.99   5.08   2.71   2.71   5.68

  Number of Firms
           1      2      3
192607     10     11     12
192608     10     12     13`
	wantReadings(t, map[string]reading{
		"two levels": {content: portfolios, want: "date,Small Low,Small 2,Small High,Big Low,Big 2,Big High¶1926-07,1.08,0.93,-0.17,5.73,1.9,2.01¶1926-08,0.78,,5.08,2.71,2.71,5.68"},
		"numbers":    {portfolios, options{Sheet: "firms"}, "date,1,2,3¶1926-07,10,11,12¶1926-08,10,12,13", ""},
		"crowded":    {content: "         <= 0  Lo 30 Med 40¶192607  -9.99   0.93  -0.17¶192608  -9.99   1.00   5.08", want: "date,<= 0,Lo 30,Med 40¶1926-07,-9.99,0.93,-0.17¶1926-08,-9.99,1,5.08"},
		"flush left": {content: "year  real gdp  cons pc¶1980  10.50     2.52¶1981  11.26     3.43", want: "date,real gdp,cons pc¶1980,10.5,2.52¶1981,11.26,3.43"},
		"one blank":  {content: "       Mkt RF SMB¶198001   0.50 2.5¶198002   1.26 3.4", want: "date,Mkt RF,SMB¶1980-01,0.5,2.5¶1980-02,1.26,3.4"},
		"comment":    {content: "# made up¶# a b¶#¶1.5 0.2¶1.6 0.3", want: "a,b¶1.5,0.2¶1.6,0.3"},
		"and tabs":   {content: "%\tdate\tx¶1990\t1.5¶1991\t2.5", want: "date,x¶1990,1.5¶1991,2.5"},
		"much text":  {content: "who  how  x   y¶Ohio yes 1.5 2¶Iowa  no 2.5 3¶Utah  NA 3.5 4", want: "x,y¶1.5,2¶2.5,3¶3.5,4"},
		"R, commas":  {content: `"year","c"¶"7",2000,5.5¶"8",2001,6.5`, want: "date,c¶2000,5.5¶2001,6.5"},
		"R, bare":    {content: "year c¶1 2000 5.5¶2 2001 6.5", want: "date,c¶2000,5.5¶2001,6.5"},
	})
}

func TestTablesOfOtherShapes(t *testing.T) {
	const (
		bls    = "Series ID,Year,Period,Label,Value¶X,1990,M12,1990 Dec,2¶X,1990,M13,Annual 1990,9¶X,1991,M01,1991 Jan,3"
		ons    = "Title,Spending¶CDID,ZZZ2¶Unit,m¶Next release,To be announced¶Important notes,¶2010,5¶2011,6¶2010 Q1,1¶2010 Q2,2"
		series = "date,S¶2001,1.5¶2002,2.5"
	)
	wantReadings(t, map[string]reading{
		"M13":              {content: bls, want: "date,Value¶1990-12,2¶1991-01,3"},
		"M13 alone":        {bls, options{Sheet: "annual"}, "date,Value¶1990,9", ""},
		"stacked":          {ons, options{Sheet: "Quarterly"}, "date,ZZZ2¶2010Q1,1¶2010Q2,2", ""},
		"quarters across":  {content: "Year,Qtr1,Qtr2,Qtr3,Qtr4,Annual¶2015,,,3,4(P),2.5¶2016,5,,,,", want: "date,value¶2015Q3,3¶2015Q4,4¶2016Q1,5"},
		"months down":      {content: "Month,2015,2016¶Jan,1,¶Feb,2,¶Mar,3,", want: "date,value¶2015-01,1¶2015-02,2¶2015-03,3"},
		"quintiles":        {content: "Year,Q1,Q2,Q3,Q4,Q5¶2015,1,2,3,4,5", want: "date,Q1,Q2,Q3,Q4,Q5¶2015,1,2,3,4,5"},
		"money":            {content: "Year,M1,M2,M3¶2015,1,2,3", want: "date,M1,M2,M3¶2015,1,2,3"},
		"fiscal months":    {content: "Year,Oct,Nov,Dec,Jan¶2015,1,2,3,4", want: "date,Oct,Nov,Dec,Jan¶2015,1,2,3,4"},
		"averages":         {content: series + "¶,¶Arithmetic,Premium¶2001-2002,1¶¶Geometric¶1928-2002,1", want: series},
		"statistics":       {content: "Year,S¶2001,1.5¶2002,2.5¶¶Summary¶Mean,1¶St. dev,1¶Last 10 years,3", want: series},
		"dated averages":   {content: "date,S¶2001-01,1¶2001-02,2¶¶Annual averages,¶2001,1.5", want: "date,S¶2001-01,1¶2001-02,2"},
		"undated averages": {content: "name,a¶x,1¶y,3¶z,5¶¶Averages,¶first two,2", want: "a¶1¶3¶5"},
		"more data":        {content: "date,S¶2001,1.5¶¶Averages from here on¶2002,2.5", want: series},
		"one whole year":   {"t,S¶2010,5¶2010 Q1,1¶2010 Q2,1¶2010 Q3,1¶2010 Q4,2", options{Sheet: "annual"}, "date,S¶2010,5", ""},
		"chosen years":     {content: "Country,1990 [YR1990],2014 [YR2014],2015 [YR2015]¶A,1,2,3", want: "date,A¶1990,1¶2014,2¶2015,3", warning: "gaps"},
		"labels last":      {content: "2002,2001,name¶2.5,1.5,S", want: series},
		"codes alone":      {content: "fips,1998,1999¶1001,1,2¶1003,3,4", want: "date,1001,1003¶1998,1,3¶1999,2,4"},
		"metadata":         {content: ",S¶,Money rate¶Decimals,2¶category,GE¶last update,2020-01-02 10:11:12¶2001,1.5¶2002,2.5¶2003,3", want: series + "¶2003,3"},
		"units":            {content: "anno,S¶Units,percent¶2001,1.5¶2002,2.5¶2003,", want: series + "¶2003,"},
		"codes and names":  {"GeoFips,GeoName,2001:Q1,2001:Q2¶1000,N,5,2¶2000,S,7,8", options{Columns: []string{"2000"}}, "date,S¶2001Q1,7¶2001Q2,8", ""},
		"flags":            {"unit,geo\\time\t2002 \t2001 ¶I,AA\t: c\t5.5 bp¶I,BB\t2 e\t3", options{Columns: []string{"AA"}}, "date,\"I,AA\"¶2001,5.5¶2002,", ""},
	})
	_, err := parse(lines("year,x¶1990,900 m¶1991,1.2 bn¶1992,5"), options{})
	testkit.Fails(t, err, fault.ErrBadInput, "900 m")
}

func TestCodesForMissingArePointedOut(t *testing.T) {
	for _, code := range []string{"-99", "-99.9", "-9999", "-66", "-77", "-88", "9999"} {
		content := lines("date,r¶1990,0.1¶1991," + code + "¶1992,-0.2")
		file, err := parse(content, options{})
		testkit.NoError(t, err)
		wantWarning(t, file, "(-missing "+code+")")
		wantRead(t, strings.Replace(content, code, code+"e0", 1), options{Missing: []string{code}}, "date,r¶1990-01-01,0.1¶1991-01-01,¶1992-01-01,-0.2")
	}
	wantWarning(t, mustParse(t, "date,a,b,c¶1990,-99,9999,-9¶1991,-71,8000,-2"), "")
}

func TestWorkbooksOfOtherPrograms(t *testing.T) {
	for _, name := range []string{"openpyxl.xlsx", "xlsxwriter.xlsx", "xlwt.xls"} {
		read := func(opts options) *datafile.File {
			file, err := datafile.Read("testdata/writers/"+name, opts)
			testkit.NoError(t, err)
			return file
		}
		for sheet, want := range map[string]string{
			"starts":           "[1885-11-01 1885-12-01 1886-01-01 1886-02-01]",
			"ends":             "[1885-11-30 1885-12-31 1886-01-31 1886-02-28]",
			"across 1900":      "[1899-11-01 1899-12-01 1900-01-01 1900-02-01 1900-03-01 1900-04-01]",
			"ends across 1900": "[1899-11-30 1899-12-31 1900-01-31 1900-02-28 1900-03-31 1900-04-30]",
			"weekdays":         "[1896-05-26 1896-05-27 1896-05-28 1896-05-29 1896-06-01 1896-06-02 1896-06-03]",
		} {
			if got := fmt.Sprint(read(options{Sheet: sheet, Frequency: series.Daily}).Dates); got != want {
				t.Errorf("%s, %s: got %s", name, sheet, got)
			}
		}
		file := read(options{Sheet: "formulas"})
		if wantWarning(t, file, "without a saved result"); fmt.Sprint(file.Columns[1].Values) != "[3 NaN 0]" {
			t.Errorf("%s: the formulas gave %v", name, file.Columns[1].Values)
		}
	}
}
