package delimited

import (
	"bytes"
	"fmt"
)

const (
	fromRData = `in R, run: write.csv(get(load("FILE.RData")[1]), "data.csv", row.names = FALSE)`
	fromRDS   = `in R, run: write.csv(readRDS("FILE.rds"), "data.csv", row.names = FALSE)`
)

// foreignFormats are those that economists meet and that are not read, by their
// first bytes.
var foreignFormats = []struct {
	signatures   []string
	name, remedy string
}{
	{[]string{"MATLAB 5.0 MAT", "MATLAB 7.3 MAT"}, "a MATLAB file", `in MATLAB, run: writetable(struct2table(load("FILE.mat")), "data.csv")`},
	{[]string{"X\n\x00\x00\x00", "B\n\x02\x00\x00", "B\n\x03\x00\x00"}, "an R file (.rds)", fromRDS},
	{[]string{"RDX2\nX\n", "RDX3\nX\n", "RDA2\nA\n", "RDA3\nA\n"}, "an R workspace (.RData or .rda)", fromRData},
	{[]string{"BZh91AY", "\xFD7zXZ\x00"}, "compressed by bzip2 or xz, as R files (.rda, .rds) may be", "unpack it; or " + fromRData + "; or " + fromRDS},
	{[]string{"PAR1"}, "a Parquet file", `in Python, run: import pandas; pandas.read_parquet("FILE.parquet").to_csv("data.csv")`},
	{[]string{"ARROW1\x00"}, "a Feather file", `in Python, run: import pandas; pandas.read_feather("FILE.feather").to_csv("data.csv")`},
}

func refuseForeign(head []byte) error {
	for _, format := range foreignFormats {
		for _, signature := range format.signatures {
			// A column may be called PAR1, but text holds no zero.
			if bytes.HasPrefix(head, []byte(signature)) && (len(signature) > len("PAR1") || bytes.IndexByte(head, 0) >= 0) {
				return fmt.Errorf("%w but %s; to convert it to CSV, %s", ErrNotText, format.name, format.remedy)
			}
		}
	}
	return nil
}
