package datafile_test

import (
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func parse(content string, opts datafile.Options) (*datafile.File, error) {
	return datafile.Parse("test", strings.NewReader(content), opts)
}

func cleanCSV(t testing.TB, file *datafile.File) string {
	t.Helper()
	var out strings.Builder
	testkit.NoError(t, file.WriteCSV(&out))
	return out.String()
}

// lines lets a file be written on one line, with ¶ for its line breaks.
func lines(text string) string { return strings.ReplaceAll(text, "¶", "\n") + "\n" }

// wantRead requires the clean CSV, and each phrase among the notes and warnings.
func wantRead(t *testing.T, content string, opts datafile.Options, want string, phrases ...string) {
	t.Helper()
	file, err := parse(content, opts)
	testkit.NoError(t, err)
	if got := cleanCSV(t, file); got != lines(want) {
		t.Errorf("got\n%swant\n%s", got, lines(want))
	}
	said := strings.Join(file.Notes, "\n") + "\n" + strings.Join(file.Warnings, "\n")
	for _, phrase := range phrases {
		if !strings.Contains(said, phrase) {
			t.Errorf("%q is not among the notes:\n%s", phrase, said)
		}
	}
}

const quarters = "date,x,y¶1990-07-01,1234.5,-1¶1990-10-01,,2¶1991-01-01,7,3"

func TestMessyFilesGiveTheCleanResult(t *testing.T) {
	for name, content := range map[string]string{
		"clean":             quarters,
		"byte-order mark":   "\uFEFF" + quarters,
		"CRLF":              strings.ReplaceAll(quarters, "¶", "\r\n"),
		"CR":                strings.ReplaceAll(quarters, "¶", "\r"),
		"double spaced":     strings.ReplaceAll(quarters, "¶", "¶¶"),
		"tabs":              strings.ReplaceAll(quarters, ",", "\t"),
		"bars":              strings.ReplaceAll(quarters, ",", " | "),
		"declared":          "sep=;¶" + strings.ReplaceAll(quarters, ",", ";"),
		"margin":            ",,,¶,date,x,y¶,1990Q3,1234.5,-1¶,1990Q4,,2¶,1991Q1,7,3",
		"trailing commas":   strings.ReplaceAll(quarters, "¶", ",,¶") + ",,",
		"blanks":            "  date      x  y¶1990:3 1234.5 -1¶1990:4     NA  2¶1991:1      7  3",
		"R write.table":     `"x" "y"¶"1990Q3" 1234.5 -1¶"1990Q4" NA 2¶"1991Q1" 7 3`,
		"German":            "Datum;x;y¶30.09.1990;1.234,5;-1¶31.12.1990;.;2¶31.03.1991;7;3",
		"French spaces":     "date;x;y¶1990-09;1\u202f234,5;−1¶1990-12;n/a;2¶1991-03;7;3",
		"accounting":        `date,x,y¶Sep 1990,"$1,234.50",(1)¶Dec 1990,#N/A,2¶Mar 1991,$7.00,+3`,
		"titles and notes":  `"Real" GDP, 1990¶Source,BEA¶Updated,2024-01-05¶¶` + quarters + "¶¶1. Chained dollars¶Note: revised, 2024",
		"title is a date":   "January 2024¶" + quarters,
		"title with year":   "2024,Annual report¶" + quarters,
		"comments":          "# made in 2024, by hand¶" + quarters,
		"units":             "date,x,y¶,billions,percent¶1990Q3,1234.5,-1¶1990Q4,---,2¶1991Q1,7,3",
		"newest first":      "date,x,y¶1991Q1,7,3¶1990Q4,NaN,2¶1990Q3,1234.5,-1",
		"exact repeat":      quarters + "¶1990-10-01,,2",
		"repeated header":   "date,x,y¶1990Q3,1234.5,-1¶date,x,y¶1990Q4,,2¶1991Q1,7,3",
		"total":             quarters + "¶Total,1241.5,4",
		"FRED-QD":           "sasdate,x,y¶factors,0,1¶transform,5,5¶9/1/1990,1234.5,-1¶12/1/1990,,2¶3/1/1991,7,3¶,,",
		"year and quarter":  "Year,Quarter,x,y¶1990,3,1234.5,-1¶1990,4,,2¶1991,1,7,3",
		"year and Q":        "qtr,year,x,y¶Q3,1990,1234.5,-1¶Q4,1990,,2¶Q1,1991,7,3",
		"year and month":    "year,month,x,y¶1990,9,1234.5,-1¶1990,12,,2¶1991,3,7,3",
		"year written once": "year,quarter,x,y¶1990,Q3,1234.5,-1¶,Q4,,2¶1991,Q1,7,3",
		"row numbers":       ",date,x,y¶0,1990Q3,1234.5,-1¶1,1990Q4,,2¶2,1991Q1,7,3",
		"dates last":        "x,y,when¶1234.5,-1,1990Q3¶,2,1990Q4¶7,3,1991Q1",
		"column of remarks": "date,x,who,y¶1990Q3,1234.5,ann,-1¶1990Q4,,\"b, \"\"c\"\"\nd\",2¶1991Q1,7,,3",
		"wide":              "Table 1¶Line,,1990,1990,1991¶Line,,Q3,Q4,Q1¶1,  x,\"1,234.5\",---,7¶,Addendum:,,,¶2,y,-1,2,3¶Legend",
		"wide merged":       ",1990,,1991¶,III,IV,I¶x,1234.5,,7¶y,-1,2,3",
		"wide one row":      "series,1991Q1,1990Q4,1990Q3¶x,7,,1234.5¶y,3,2,-1",
	} {
		t.Run(name, func(t *testing.T) { wantRead(t, lines(content), datafile.Options{}, quarters) })
	}
}

func TestLayouts(t *testing.T) {
	const french = "Made using the CRSP database.¶Missing data are indicated by -99.99 or -999.¶¶  Value Weighted¶,1,2¶199012, 1.5, -99.99¶199101, -999, 2¶¶" +
		"  Equal Weighted¶,1,2¶199012, 3, 4¶199101, 5, 6¶¶  Annual Returns¶,1,2¶ 1990, 7, 8¶ 1991, 9, 10¶¶Copyright 2020"
	for name, c := range map[string]struct {
		content string
		opts    datafile.Options
		want    string
		said    string
	}{
		"wide annual":          {content: "Line,,1990,1991¶1,Goods,1,2¶2,Goods,3,4", want: "date,Goods (line 1),Goods (line 2)¶1990-01-01,1,3¶1991-01-01,2,4", said: "wide"},
		"wide, one period":     {content: "Line,,1990¶1,x,1¶2,y,3", want: "date,x,y¶1990-01-01,1,3"},
		"flagged values":       {content: "date,x,y¶1990,1,2.5*¶1991,2,3*", want: "date,x¶1990-01-01,1¶1991-01-01,2", said: `"2.5*" on line 2`},
		"one column of commas": {content: "growth;¶0,01;¶0,02;", want: "growth¶0.01¶0.02"},
		"wide monthly":         {content: "Line,,1990,1991¶Line,,DEC,JAN¶1,x,1,2", want: "date,x¶1990-12-01,1¶1991-01-01,2"},
		"first block":          {content: french, want: "date,1,2¶1990-12-01,1.5,¶1991-01-01,,2", said: `"Equal Weighted", "Annual Returns"`},
		"named block":          {french, datafile.Options{Sheet: "equal weighted"}, "date,1,2¶1990-12-01,3,4¶1991-01-01,5,6", "Value Weighted"},
		"annual block":         {french, datafile.Options{Sheet: "annual"}, "date,1,2¶1990-01-01,7,8¶1991-01-01,9,10", ""},
		"maturities":           {content: "Date,1,2.5¶1990,3,4¶1991,5,6", want: "date,1,2.5¶1990-01-01,3,4¶1991-01-01,5,6"},
		"two levels":           {content: ",US,UK¶date,gdp,gdp¶1990,1,2", want: "date,US gdp,UK gdp¶1990-01-01,1,2"},
		"same name":            {content: "date,x,x¶1990,1,2", want: "date,x (column 2),x (column 3)¶1990-01-01,1,2"},
		"no header":            {content: "1990,1¶1991,2", want: "date,column 2¶1990-01-01,1¶1991-01-01,2", said: "no header"},
		"other name":           {content: "anno,x¶1990,1¶1991,2¶1992,3", want: "date,x¶1990-01-01,1¶1991-01-01,2¶1992-01-01,3"},
		"absent row":           {content: "date,x¶1990-01,1¶1990-02,2¶1990-04,3", want: "date,x¶1990-01-01,1¶1990-02-01,2¶1990-04-01,3", said: "1990-03"},
		"late start":           {content: "date,x,y¶1990,1¶1991,2,3", want: "date,x,y¶1990-01-01,1,¶1991-01-01,2,3", said: "fewer fields"},
		"percent":              {content: "date,x¶1990,5.5%¶1991,0", want: "date,x¶1990-01-01,5.5¶1991-01-01,0", said: "percent"},
		"zeros":                {content: "date,x¶1990,1¶1991,2¶1992,0.0", want: "date,x¶1990-01-01,1¶1991-01-01,2¶1992-01-01,0", said: "Zeros"},
		"real -999":            {content: "date,x¶1990,-999¶1991,-870", want: "date,x¶1990-01-01,-999¶1991-01-01,-870"},
		"lone -999":            {content: "date,x¶1990,-999¶1991,3", want: "date,x¶1990-01-01,-999¶1991-01-01,3", said: "was kept"},
		"lone -99.99":          {content: "date,x¶1990,-99.99¶1991,3", want: "date,x¶1990-01-01,¶1991-01-01,3", said: "as missing"},
		"thousands":            {content: `date,x¶1990,"8,927"¶1991,"9,031"`, want: "date,x¶1990-01-01,8927¶1991-01-01,9031", said: "assumed"},
		"three places":         {content: "date;x¶1990;8,927¶1991;9,031", want: "date,x¶1990-01-01,8.927¶1991-01-01,9.031", said: "assumed"},
		"padded places":        {content: "date;x¶1990;21.480¶1991;22.000", want: "date,x¶1990-01-01,21.48¶1991-01-01,22", said: "assumed"},
		"told the mark":        {"date;x¶1990;8.927", datafile.Options{Decimal: datafile.DecimalComma}, "date,x¶1990-01-01,8927", ""},
		"told the order": {
			"date,x¶1/2/2000,1¶1/3/2000,2", datafile.Options{DateOrder: datafile.DayFirst}, "date,x¶2000-02-01,1¶2000-03-01,2", "",
		},
		"told the frequency": {"date,x¶2000-03-31,1", datafile.Options{Frequency: series.Quarterly}, "date,x¶2000-01-01,1", ""},
		"told the dates":     {"a,b,x¶1990,2000,1¶1991,2001,2", datafile.Options{DateColumn: "B"}, "date,a,x¶2000-01-01,1990,1¶2001-01-01,1991,2", ""},
		"told missing":       {"date,x¶1990,tbd¶1991,2", datafile.Options{Missing: []string{"tbd"}}, "date,x¶1990-01-01,¶1991-01-01,2", ""},
		"told columns":       {"date,x,y¶1990,oops,1¶1991,2,3", datafile.Options{Columns: []string{"Y"}}, "date,y¶1990-01-01,1¶1991-01-01,3", ""},
		"panel":              {"year,x¶1990,1¶1990,2", datafile.Options{Undated: true}, "year,x¶1990,1¶1990,2", ""},
		"incomes":            {content: "income,food¶1990,1¶2100,2¶1875,3", want: "income,food¶1990,1¶2100,2¶1875,3"},
		"identifiers":        {content: "id,x¶30001,1¶30002,2¶30003,3¶30004,4¶30005,5", want: "id,x¶30001,1¶30002,2¶30003,3¶30004,4¶30005,5"},
		"year of birth":      {content: "wage,year¶1,1990¶2,1960¶3,1990", want: "wage,year¶1,1990¶2,1960¶3,1990"},
		"time index":         {content: "time,x¶1,5¶2,6", want: "time,x¶1,5¶2,6"},
		"one column":         {content: "growth¶0.1¶NA¶0.3", want: "growth¶0.1¶NA¶0.3"},
		"named rows":         {content: "Survey, 1995¶¶state,x,y¶-,-,-¶Ohio,1,2¶Utah,NA,4¶Iowa,,¶Maine,5,6¶Mean,3,4", want: "x,y¶1,2¶,4¶,¶5,6", said: "Mean"},
	} {
		t.Run(name, func(t *testing.T) { wantRead(t, lines(c.content), c.opts, c.want, c.said) })
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	const top = "date,x,y¶1990-01-01,1,2¶"
	for content, phrases := range map[string][]string{
		top + "1990-02-01,1,2¶1990-01-01,1,3":                      {"line 2", "line 4", `"y"`},
		top + "1990-02-01,see note,2¶1990-03-01,1,2":               {"line 3", `"see note"`, `"x"`},
		top + "1990-02-01,1e999,2":                                 {"line 3", "1e999"},
		top + "1990-02-01,0x10,2":                                  {"line 3", "0x10"},
		top + "1990-02-01,#DIV/0!,2":                               {"line 3", "#DIV/0!"},
		top + "1990-02-01,5%,2":                                    {"line 2", "percent"},
		top + "1990-02-01,1,234.5,2":                               {"line 3", "4 fields"},
		top + "1990-02-01,1":                                       {"line 3", "cut short"},
		top + "1990-02-01,1¶1990-03-01,1,2":                        {"line 3", "2 fields"},
		top + "1990-02-01,1,2¶1990-0":                              {"line 4"},
		top + "1990-02-01;1;2¶1990-03-01,1,2":                      {"line 3"},
		top + "1990-02-01,1,2¶1990-03-01;1;2":                      {"line 4"},
		top + "1990-02-01,\"1,2":                                   {"line 3", "quote"},
		top + "1990-02-30,1,2¶1990-03-01,1,2":                      {"line 3", "1990-02-30"},
		top + "1990-02-30,NA,NA¶1990-03-01,1,2":                    {"line 3", "1990-02-30"},
		top + "soon,1,2¶1990-03-01,1,2":                            {"line 3", "soon"},
		top + "soon,a,b¶1990-03-01,1,2":                            {"line 3", "soon"},
		top + ",1,2":                                               {"line 3", "no date"},
		top + "1990-02-01,1,2¶1990Q2,1,2":                          {"line 4", "frequency"},
		top + "1990-02-01,1,2¶l990-03-01,1,2":                      {"line 4", "l990"},
		"date,x¶l990,1¶1991,2¶1992,3":                              {"line 2", "l990"},
		"date,x¶n/a,1¶1991,2¶1992,3":                               {"line 2", "n/a"},
		"date,x¶l990,oops¶1991,2¶1992,3":                           {"line 2", "l990"},
		"date,x¶1990,oops¶1991,2":                                  {"line 2", "oops"},
		"date,x¶1990,about 1¶1991,about 2":                         {"line 2", "about 1"},
		"date,x¶week 1,1¶week 2,2":                                 {"line 3", "Undated"},
		"date,x¶1/2/2000,1¶1/3/2000,2":                             {"ambiguous", "line 2", "-date-order"},
		"date,x¶1990:1,1¶1990:2,2":                                 {"ambiguous", "-frequency"},
		"date;x¶1990;8.927¶1991;9.031":                             {"ambiguous", "line 2", "-decimal"},
		"date\tx¶1990\t8,927¶1991\t9,031":                          {"ambiguous", "-decimal"},
		"date;x¶1990;1,5¶1991;2,5¶1992;3.5":                        {"line 4", "decimal comma"},
		"date,x¶1990,1,5¶1991,2,5":                                 {"line 2", "3 fields"},
		"date,x,date,y¶1990Q1,1,1990Q2,2¶1990Q2,1,1990Q3,2":        {"side by side", "line 2"},
		"Line,,1990,1991¶1,x,1,2¶2,y,3":                            {"line 3", "cut short"},
		"Line,,1990,1991¶1,x,1,2¶2,y,3,oops":                       {"line 3", "oops"},
		"a,b¶1,2¶3,oops¶5,6":                                       {"line 3", "oops"},
		"a,b¶1,2¶x,y¶5,6":                                          {"line 3"},
		"a,b¶x,2¶3,4¶5,6":                                          {"line 2", `"x"`},
		"a,b,c¶x,y,2¶3,4,5¶5,6,7":                                  {"line 2", `"x"`},
		"growth¶0,01¶0,02":                                         {"line 2", "decimal comma"},
		"a¶1¶oops¶2":                                               {"line 3", "oops"},
		"¶<!DOCTYPE html>¶<html><body>404</body></html>":           {"web page", "line 2"},
		`{"error_code":400,"error_message":"Bad Request"}`:         {"JSON", "line 1"},
		"Too Many Requests":                                        {"line 1", "Too Many Requests"},
		"404: Not Found":                                           {"line 1", "404"},
		"404 Not Found":                                            {"line 1", "404"},
		"Error 503 Service Unavailable¶Please retry in 30 seconds": {"line 1", "503"},
		"date,x":         {"no table"},
		"%PDF-1.4":       {"PDF"},
		"a,b¶1,\x00\x01": {"binary", "line 2"},
		"":               {"empty"},
	} {
		t.Run(content, func(t *testing.T) {
			file, err := parse(lines(content), datafile.Options{})
			if testkit.Fails(t, err, fault.ErrBadInput, phrases...); err == nil {
				t.Log(cleanCSV(t, file), file.Notes)
			}
		})
	}
}

func TestBadOptions(t *testing.T) {
	for phrase, opts := range map[string]datafile.Options{
		"DateOrder":      {DateOrder: 9},
		"Decimal":        {Decimal: -1},
		"Frequency is 7": {Frequency: 7},
		"contradicts":    {Undated: true, DateColumn: "date"},
		"no sheets":      {Sheet: "Data"},
		`are "x", "y"`:   {Columns: []string{"z"}},
		`"when"`:         {DateColumn: "when"},
		"different":      {Frequency: series.Annual},
	} {
		_, err := parse(lines(quarters), opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestANameThatLooksLikeAFormulaStaysText(t *testing.T) {
	wantRead(t, lines("date,=1+1¶1990Q1,-1¶1990Q2,2"), datafile.Options{}, "date,'=1+1¶1990-01-01,-1¶1990-04-01,2")
}
