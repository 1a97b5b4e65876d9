package report

import (
	"html"
	"path/filepath"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Save writes the table in the format that the path's extension names: .txt,
// .html, .tex, .md or .csv. An existing file is replaced whole or not at all.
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
		content = t.CSV()
	default:
		return check.BadInput("path %q names no format of a table; end it in .txt, .html, .tex, .md or .csv", path)
	}
	return atomicfile.Write(path, []byte(content), 0o644)
}
