package datafile_test

import (
	"archive/zip"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// zipped takes names and contents in turn.
func zipped(t testing.TB, members ...string) string {
	t.Helper()
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		w, err := archive.Create(members[i])
		testkit.NoError(t, err)
		_, err = io.WriteString(w, members[i+1])
		testkit.NoError(t, err)
	}
	testkit.NoError(t, archive.Close())
	return out.String()
}

func gzipped(t testing.TB, content string) string {
	t.Helper()
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, content)
	testkit.NoError(t, err)
	testkit.NoError(t, w.Close())
	return out.String()
}

// workbook has a sheet of notes, a hidden sheet, and dates styled as dates.
func workbook(t testing.TB, epoch1904 bool) string {
	t.Helper()
	f := excelize.NewFile()
	testkit.NoError(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &epoch1904}))
	shift := map[bool]int{true: 1462}[epoch1904]
	fill := func(sheet string, rows ...[]any) {
		_, err := f.NewSheet(sheet)
		testkit.NoError(t, err)
		for i, row := range rows {
			testkit.NoError(t, f.SetSheetRow(sheet, "A"+string(rune('1'+i)), &row))
		}
	}
	fill("Sheet1", []any{"Read me"}, []any{"Edition", 3})
	fill("Old", []any{"year", "z"}, []any{1980, 1})
	fill("Data", []any{"A title"}, nil, []any{"when", "x", "y"}, []any{33055 - shift, 1234.5, -1}, []any{33147 - shift, "#N/A", "2"}, []any{"1991-01-01", 7, 3})
	fill("Text", []any{"year", "z"}, []any{1990, "1.234,5"}, []any{1991, 2.5})
	testkit.NoError(t, f.SetSheetVisible("Old", false))
	for cells, format := range map[[2]string]string{{"A4", "A5"}: "mmm yy", {"B4", "B6"}: "#,##0"} {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &format})
		testkit.NoError(t, err)
		testkit.NoError(t, f.SetCellStyle("Data", cells[0], cells[1], style))
	}
	buffer, err := f.WriteToBuffer()
	testkit.NoError(t, err)
	return buffer.String()
}

// edited returns the workbook with a change to the XML of its sheet "Data".
func edited(t testing.TB, edit func(xml string) string) string {
	t.Helper()
	book := workbook(t, false)
	archive, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	testkit.NoError(t, err)
	var members []string
	for _, member := range archive.File {
		content, err := fs.ReadFile(archive, member.Name)
		testkit.NoError(t, err)
		if members = append(members, member.Name, string(content)); strings.HasSuffix(member.Name, "sheet3.xml") {
			members[len(members)-1] = edit(string(content))
		}
	}
	return zipped(t, members...)
}

func replacing(old, replacement string) func(string) string {
	return func(xml string) string { return strings.Replace(xml, old, replacement, 1) }
}

func TestWorkbooks(t *testing.T) {
	wantRead(t, workbook(t, false), datafile.Options{}, quarters, `"Sheet1", "Old", "Text"`)
	wantRead(t, workbook(t, true), datafile.Options{}, quarters)
	wantRead(t, workbook(t, false), datafile.Options{Sheet: " old"}, "date,z¶1980-01-01,1")
	wantRead(t, workbook(t, false), datafile.Options{Sheet: "Text"}, "date,z¶1990-01-01,1234.5¶1991-01-01,2.5")
	wantRead(t, edited(t, replacing("<v>-1</v>", "<f>3-4</f><v>-1</v>")), datafile.Options{}, quarters)
	wantRead(t, edited(t, replacing("<v>-1</v>", "<f>3-4</f>")), datafile.Options{}, strings.Replace(quarters, ",-1", ",", 1), "without a saved result")

	xls, err := os.ReadFile("testdata/sample.xls") // written by the tests of internal/biff
	testkit.NoError(t, err)
	wantRead(t, string(xls), datafile.Options{}, "date,P €,D¶1990-01-01,339.97,11.14¶1990-02-01,330.45,¶1990-03-01,1,")

	_, err = parse(workbook(t, false), datafile.Options{Sheet: "Monthly"})
	testkit.Fails(t, err, fault.ErrBadInput, `"Monthly"`, `"Data", "Text"`)
}

func TestWorkbooksInOtherXML(t *testing.T) {
	for _, edit := range []func(string) string{
		strings.NewReplacer("<c ", "<x:c\n", "</c>", "</x:c>", "<v>", "<x:v>", "</v>", "</x:v >").Replace,
		strings.NewReplacer(` r="A6"`, "", ` r="B6"`, "", `<row r="6"`, "<!-- a > b --><row", `t="s"`, `t = 's'`).Replace,
		replacing("<v>-1</v>", "<f>IF(A1&gt;0,1,-1)</f><v><![CDATA[-1]]></v>"),
		replacing(`<c r="C4"><v>-1</v>`, `<c r="C4" t="inlineStr"><is><r><t>&#45;</t></r><r><t>_x0031_</t></r><rPh><t>one</t></rPh></is>`),
		replacing("</row></sheetData>", `<c r="XFD6" s="1"/></row><row r="9"/></sheetData>`),
	} {
		if book := edited(t, edit); book == edited(t, strings.Clone) {
			t.Error("the edit changed nothing")
		} else {
			wantRead(t, book, datafile.Options{}, quarters)
		}
	}
}

func FuzzSheetXML(f *testing.F) {
	parts := map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="a" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<r><Relationship Id="1" Target="a"/><Relationship Type="sharedStrings" Target="a"/><Relationship Type="styles" Target="s"/></r>`,
		"xl/s":                       `<s><cellXfs><xf/><xf numFmtId="14"/></cellXfs></s>`,
	}
	f.Add(`<w><si><t>x</t></si><row r="1"><c r="B1" t="s"><v>0</v></c></row><row><c s="1"><v>-10590</v></c><c><f>1</f><v><![CDATA[2]]></v></c></row><!-- --></w>`)
	f.Fuzz(func(t *testing.T, xml string) {
		members := []string{"xl/a", xml}
		for name, content := range parts {
			members = append(members, name, content)
		}
		checkSound(t, zipped(t, members...), false)
	})
}

func TestDamagedWorkbooksAreRefused(t *testing.T) {
	book := workbook(t, false)
	damaged := []string{
		edited(t, func(xml string) string { return xml[:strings.Index(xml, `<row r="6"`)] }),
		edited(t, replacing(`<row r="6"`, `<row r=6`)),
	}
	for n := 4; n < len(book); n += 397 {
		damaged = append(damaged, book[:n])
	}
	for _, content := range damaged {
		_, err := parse(content, datafile.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, "truncated or damaged")
	}
}

func TestArchives(t *testing.T) {
	fred := zipped(t, "README.txt", "FRED Graph Observations\nFile Created: 2025-01-02 3:04 pm CST\n\nGDP  Gross Domestic Product, Billions  Data Updated: 2024-12-19\n",
		"__MACOSX/._q.csv", "\x00\x05", "guide.pdf", "%PDF", "q.csv", lines(quarters), "more/annual.csv", lines("DATE,z¶1990-01-01,1¶1991-01-01,2"))
	wantRead(t, fred, datafile.Options{}, quarters, "more/annual.csv")
	wantRead(t, fred, datafile.Options{Sheet: "annual"}, "date,z¶1990-01-01,1¶1991-01-01,2")
	wantRead(t, zipped(t, "book.xlsx", workbook(t, false)), datafile.Options{}, quarters, "book.xlsx: Data")

	packed := gzipped(t, lines(quarters))
	wantRead(t, packed, datafile.Options{}, quarters)

	nested := lines(quarters)
	for range 5 {
		nested = zipped(t, "inner", nested)
	}
	for phrase, content := range map[string]string{
		"truncated":       packed[:len(packed)-3],
		"within archives": nested,
		".ods":            zipped(t, "content.xml", "<a/>"),
		"no table":        zipped(t),
		"line 2":          zipped(t, "bad.csv", lines("date,x¶1990,oops¶1991,1"), "good.csv", lines(quarters)),
	} {
		_, err := parse(content, datafile.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestEncodings(t *testing.T) {
	const table = "date,Größe in €¶1990-01-01,1¶1991-01-01,2"
	for _, e := range []encoding.Encoding{
		charmap.Windows1252, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		content, err := e.NewEncoder().String(lines(table))
		testkit.NoError(t, err)
		wantRead(t, content, datafile.Options{}, table)
	}
}

func TestLimits(t *testing.T) {
	const past = 256<<20 + 1
	path := filepath.Join(t.TempDir(), "large.csv")
	testkit.NoError(t, os.WriteFile(path, nil, 0o600))
	testkit.NoError(t, os.Truncate(path, past))
	_, err := datafile.Read(path, datafile.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "256 MB")

	for _, name := range []string{"a.csv", "xl/workbook.xml"} {
		var out strings.Builder
		archive := zip.NewWriter(&out)
		_, err = archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: past})
		testkit.NoError(t, err)
		testkit.NoError(t, archive.Close())
		_, err = parse(out.String(), datafile.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, "256 MB")
	}

	// The second is small, but would fill in a table of 25 million missing values.
	for _, content := range []string{strings.Repeat("1,,,,,,,,,,\n", 2_000_001), "date" + strings.Repeat(",x", 5000) + "\n1990,1" + strings.Repeat("\n1990", 5000)} {
		_, err = parse(content, datafile.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, "20 million cells")
	}
}

// What is allocated in all bounds the peak.
func TestOversizedFilesAreRefusedInLittleMemory(t *testing.T) {
	const megabyte = 1 << 20
	for phrase, content := range map[string]string{
		"256 MB":           strings.Repeat(gzipped(t, strings.Repeat("a", megabyte)), 257),
		"20 million cells": strings.Repeat(gzipped(t, strings.Repeat("\"1\",2.5\n", megabyte/8)), 80),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := parse(content, datafile.Options{})
		runtime.ReadMemStats(&after)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
		if used := (after.TotalAlloc - before.TotalAlloc) / megabyte; used > 30 {
			t.Errorf("refusing %s took %d MB", phrase, used)
		}
	}
}

func TestPathsThatAreNotFiles(t *testing.T) {
	_, err := datafile.Read(filepath.Join(t.TempDir(), "absent.csv"), datafile.Options{})
	testkit.Fails(t, err, fs.ErrNotExist, "absent.csv")
	_, err = datafile.Read(t.TempDir(), datafile.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "folder")
}
