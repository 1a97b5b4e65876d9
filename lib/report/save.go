package report

import (
	"html"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Save writes the table in the format that the path's extension names: .txt,
// .html, .tex, .md or .csv. An existing file is replaced whole or not at all.
//
// The warnings of table.csv go in table.csv.warnings.txt, which is removed when
// the table is saved again without any.
func (t Table) Save(path string) error {
	var content string
	switch strings.ToLower(filepath.Ext(path)) {
	case ".txt":
		content = t.String()
	case ".html", ".htm":
		content = "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>" + html.EscapeString(oneLine(t.Title)) +
			"</title>\n<body style=\"font-family:sans-serif\">\n" + t.HTML()
	case ".tex":
		content = t.LaTeX()
	case ".md":
		content = t.Markdown()
	case ".csv":
		if err := t.saveWarnings(path + ".warnings.txt"); err != nil {
			return err
		}
		content = t.CSV()
	default:
		return check.BadInput("path %q names no format of a table; end it in .txt, .html, .tex, .md or .csv", path)
	}
	return atomicfile.Write(path, []byte(content), 0o644)
}

// saveWarnings touches no file but one that holds warnings alone, as it wrote it.
func (t Table) saveWarnings(path string) error {
	old, err := os.ReadFile(path)
	foreign := err == nil && slices.ContainsFunc(strings.Split(strings.TrimSpace(string(old)), "\n"),
		func(line string) bool { return !strings.HasPrefix(line, warningLabel) })
	switch {
	case len(t.Warnings) > 0 && foreign:
		return check.BadInput("the table's warnings belong in %s, which holds other text; move that file or choose another path", path)
	case len(t.Warnings) > 0:
		return atomicfile.Write(path, []byte(joinLines(Table{Warnings: t.Warnings}.footnotes())), 0o644)
	case err == nil && !foreign:
		return os.Remove(path)
	}
	return nil
}
