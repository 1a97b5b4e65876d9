package report

import (
	"regexp"
	"strings"
)

// Markdown is the table in GitHub's Markdown, which Jupyter and Pandoc read too.
func (t Table) Markdown() string {
	var blocks []string
	if title := strings.TrimSpace(t.Title); oneLine(title) != "" {
		blocks = append(blocks, "**"+markdownText(strings.TrimSpace(oneLine(title)))+"**\n")
	}
	if columns := t.columns(); len(columns) > 0 {
		blocks = append(blocks, markdownGrid(columns, len(t.Rows)))
	}
	for _, note := range t.footnotes() {
		blocks = append(blocks, markdownParagraph(note)+"\n")
	}
	return strings.Join(blocks, "\n")
}

func markdownGrid(columns []column, rows int) string {
	lines := make([]string, 2+rows)
	for _, c := range columns {
		texts := append([]string{c.name, ""}, c.aligned()...)
		width := 3
		for i := range texts {
			texts[i] = markdownText(texts[i])
			width = max(width, min(textWidth(texts[i]), cellWidth))
		}
		dashes := strings.Repeat("-", width-1)
		if texts[1] = ":" + dashes; c.flushRight {
			texts[1] = dashes + ":"
		}
		for i, text := range texts {
			lines[i] += "| " + pad(text, width, c.flushRight) + " "
		}
	}
	return strings.Join(lines, "|\n") + "|\n"
}

var markdownText = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`,
	"[", `\[`, "]", `\]`, "|", `\|`, "$", `\$`, "~", `\~`, "^", `\^`,
).Replace

// listOrHeading matches the start of a line that Markdown would not read as prose.
var listOrHeading = regexp.MustCompile(`^(\d+)([.)](?: |$))|^([-+#=:])`)

func markdownParagraph(text string) string {
	return listOrHeading.ReplaceAllString(markdownText(strings.TrimSpace(text)), `$1\$2$3`)
}
