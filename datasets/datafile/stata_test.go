package datafile_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

func contentOf(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.NoError(t, err)
	return string(data)
}

// inFormat113 shortens the display formats of the panel, which is all that 113 changes.
func inFormat113(panel114 string) string {
	const variables, formatsStart = 4, 109 + 4*(1+33) + 5*2
	out := "\x71" + panel114[1:formatsStart]
	for k := range variables {
		out += panel114[formatsStart+49*k:][:12]
	}
	return out + panel114[formatsStart+49*variables:]
}

func TestAStataPanel(t *testing.T) {
	old, tagged := contentOf(t, "testdata/writers/panel114.dta"), contentOf(t, "testdata/writers/panel118.dta")
	for _, content := range []string{inFormat113(old), old, "\x73" + old[1:], tagged, gzipped(t, tagged), zipped(t, "a.dta", old)} {
		for _, opts := range []options{where("country", "beland"), where("country", "1"), where("iso", "BEL")} {
			wantRead(t, content, opts, "date,country,c¶1959-10-01,1,2.1¶1960-01-01,1,")
		}
		file, err := parse(content, where("iso", "ALA"))
		testkit.NoError(t, err)
		if s, err := file.Series("real consumption"); err != nil || fmt.Sprint(s.Dates, s.Values) != "[1959Q4 1960Q1] [1.1 1.2]" {
			t.Errorf("by its label, the series is %v, %v", s, err)
		}
		_, err = parse(content, options{})
		testkit.Fails(t, err, fault.ErrBadInput, `"country" ("Aland", "Beland")`, "-where country=Aland")
	}
	for n := 12; n < len(tagged); n += 7 {
		_, err := parse(tagged[:n], where("iso", "ALA"))
		testkit.Fails(t, err, fault.ErrBadInput, "truncated")
	}
	_, err := parse(old[:len(old)-3], where("iso", "ALA"))
	testkit.Fails(t, err, fault.ErrBadInput, "truncated")
	_, err = parse(old[:6]+string(binary.LittleEndian.AppendUint32(nil, 5_000_001))+old[10:], options{})
	testkit.Fails(t, err, fault.ErrBadInput, "20 million cells")
}

func TestStatasMissingCodes(t *testing.T) {
	old := contentOf(t, "testdata/writers/panel114.dta")
	bits := func(n uint32) string { return string(binary.LittleEndian.AppendUint32(nil, n)) }
	for _, code := range []uint32{0x7f000000, 0x7f000800, 0x7f00d000} { // ., .a and .z
		wantRead(t, strings.Replace(old, bits(math.Float32bits(1.2)), bits(code), 1), where("iso", "ALA"), "date,country,c¶1959-10-01,0,1.1¶1960-01-01,0,")
	}
}

// The script writes each type at its largest, and then puts the code .b above it.
const writeStata = `
import struct, numpy, pandas
for version in 114, 117, 118, 119:
    for order, mark in ("little", "<"), ("big", ">"):
        for unit, step in dict(td="B", tw="7D", tm="MS", tq="QS", ty="YS", tc="B").items():
            table = pandas.DataFrame({
                "name": ["Åland"] * 3 + ["other"],
                "when": pandas.date_range("1958-01-01", periods=4, freq=step),
                "b": numpy.array([-127, 100, 77, 0], "int8"),
                "i": numpy.array([-32767, 32740, 7777, 0], "int16"),
                "l": numpy.array([-2147483647, 2147483620, 77777777, 0], "int32"),
                "f": numpy.array([-0.1, 1e30, numpy.nan, 0], "float32"),
                "d": [1 / 3, -1e300, numpy.nan, 0],
            })
            path = f"{version} {order} {unit}.dta"
            long = {"convert_strl": ["name"]} if version > 114 and order == "little" else {}
            table.to_stata(path, version=version, byteorder=order, write_index=False, convert_dates={"when": unit}, data_label="Made up", **long)
            data = open(path, "rb").read()
            data = data.replace(struct.pack(mark + "bhi", 77, 7777, 77777777), struct.pack(mark + "bhi", 103, 32743, 2147483623))
            open(path, "wb").write(data)
`

func TestStataFilesThatPandasWrites(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import pandas").Run() != nil {
		testkit.Missing(t, "pandas")
	}
	command := exec.Command(python, "-c", writeStata)
	command.Dir = t.TempDir()
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	days := "[1958-01-01 1958-01-02 1958-01-03]"
	wantDates := map[string]string{
		"td": days, "tc": days, "tw": "[1958-01-01 1958-01-08 1958-01-15]", "tm": "[1958-01 1958-02 1958-03]", "tq": "[1958Q1 1958Q2 1958Q3]", "ty": "[1958 1959 1960]",
	}
	paths, _ := filepath.Glob(filepath.Join(command.Dir, "*.dta"))
	if len(paths) != 4*2*len(wantDates) {
		t.Fatalf("pandas wrote %v", paths)
	}
	for _, path := range paths {
		file, err := datafile.Read(path, where("name", "Åland"))
		testkit.NoError(t, err)
		var values [][]float64
		for _, column := range file.Columns {
			values = append(values, column.Values)
		}
		const want = "[[-127 100 NaN] [-32767 32740 NaN] [-2.147483647e+09 2.14748362e+09 NaN] [-0.1 1e+30 NaN] [0.3333333333333333 -1e+300 NaN]]"
		if unit := path[len(path)-len("td.dta"):][:2]; fmt.Sprint(file.Dates) != wantDates[unit] || fmt.Sprint(values) != want {
			t.Errorf("%s has %v %v", file.Name, file.Dates, values)
		}
	}
}

func FuzzStata(f *testing.F) {
	old := contentOf(f, "testdata/writers/panel114.dta")
	for _, seed := range []string{old, inFormat113(old), contentOf(f, "testdata/writers/panel118.dta")} {
		f.Add(seed, true)
	}
	f.Fuzz(checkSound)
}
