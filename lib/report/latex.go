package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// latexLine is about how many characters fit across a page.
	latexLine = 75
	// latexGap is the padding of a column, and some slack for wide letters.
	latexGap = 4
	// latexUnbroken is the narrowest column whose words may wrap.
	latexUnbroken = 20
)

// LaTeX is a table environment that needs only \usepackage{booktabs}. Standard
// errors stand in parentheses under their estimates.
func (t Table) LaTeX() string {
	lines := []string{`\begin{table}[htbp]`, `\centering`}
	if title := oneLine(t.Title); title != "" {
		lines = append(lines, `\caption{`+latexText(title)+`}`, `\smallskip`)
	}
	if columns := t.columns(); len(columns) > 0 {
		lines = append(lines, latexTabular(columns, len(t.Rows))...)
	}
	if notes := t.footnotes(); len(notes) > 0 {
		lines = append(lines, `\par\medskip`, `\begin{minipage}{0.9\linewidth}\footnotesize`)
		for _, note := range notes {
			lines = append(lines, latexText(note)+`\par`)
		}
		lines = append(lines, `\end{minipage}`)
	}
	return joinLines(append(lines, `\end{table}`))
}

func latexTabular(columns []column, rows int) []string {
	var spec string
	var header []string
	values, stdErrs := make([][]string, rows), make([][]string, rows)
	squeeze := latexSqueeze(columns)
	for _, c := range columns {
		side, number, words := "l", c.latexFlushLeft(), c.latexWords(squeeze)
		if c.flushRight {
			side, number = "r", c.latexFlushRight()
		}
		spec, header = spec+side, append(header, words(c.name))
		for i, e := range c.entries {
			value, stdErr := words(e.value), ""
			if e.number {
				value = number(e.value, false)
			}
			if e.stdErr != "" {
				stdErr = number(e.stdErr, true)
			}
			values[i], stdErrs[i] = append(values[i], value), append(stdErrs[i], stdErr)
		}
	}
	line := func(cells []string) string { return strings.Join(cells, " & ") + ` \\` }
	lines := []string{`\begin{tabular}{` + spec + `}`, `\toprule`}
	if hasHeader(columns) {
		lines = append(lines, line(header), `\midrule`)
	}
	for i := range rows {
		lines = append(lines, line(values[i]))
		if strings.Join(stdErrs[i], "") != "" {
			lines = append(lines, line(stdErrs[i])+"[2pt]")
		}
	}
	return append(lines, `\bottomrule`, `\end{tabular}`)
}

// latexSqueeze is the share of their width that columns of long words can have
// if the table is to fit the page.
func latexSqueeze(columns []column) float64 {
	room, wanted := latexLine, 0
	for _, c := range columns {
		room -= latexGap
		if width := c.wordsWidth(); width > latexUnbroken {
			wanted += width
		} else {
			room -= max(width, textWidth(c.name), widest(c, func(e entry) int { return len(e.value) }))
		}
	}
	return float64(room) / float64(max(wanted, 1))
}

// latexWords returns a function that sets the column's words, wrapped if long.
func (c column) latexWords(squeeze float64) func(string) string {
	width := max(squeeze*float64(c.wordsWidth()), latexUnbroken)
	return func(words string) string {
		if squeeze >= 1 || c.wordsWidth() <= latexUnbroken || float64(textWidth(words)) <= 0.85*width {
			return latexText(words)
		}
		return fmt.Sprintf(`\parbox[t]{%.2f\linewidth}{\raggedright\hangindent=1em %s\strut}`, width/latexLine, latexText(words))
	}
}

// latexNumber sets a number, with the phantoms that line up its decimal point.
type latexNumber func(number string, isStdErr bool) string

func (c column) latexFlushLeft() latexNumber {
	digits := func(number string) int { return textWidth(strings.TrimPrefix(whole(number), "-")) }
	wholeDigits := widest(c, func(e entry) int { return max(digits(e.value), digits(e.stdErr)) })
	signed := slices.ContainsFunc(c.entries, func(e entry) bool { return e.number && e.value[0] == '-' })
	return func(number string, isStdErr bool) string {
		mantissa, power := latexParts(number)
		text, lead := mantissa+power, strings.Repeat("0", wholeDigits-digits(number))
		if signed && number[0] != '-' {
			lead = "-" + lead
		}
		if isStdErr {
			text = "(" + text + ")"
		} else if c.stdErrs {
			lead = "(" + lead
		}
		if text[0] == '-' && lead != "" {
			text = "{-}" + text[1:] // a sign, not a subtraction from the phantom
		}
		return "$" + phantom(lead) + text + "$"
	}
}

func phantom(text string) string {
	if text == "" {
		return ""
	}
	return `\phantom{` + text + `}`
}

func (c column) latexFlushRight() latexNumber {
	var widestDecimals, widestPower string
	for _, e := range c.entries {
		if !e.number {
			continue
		}
		for _, number := range []string{e.value, e.stdErr} {
			mantissa, power := latexParts(number)
			widestDecimals, widestPower = longer(widestDecimals, fraction(mantissa)), longer(widestPower, power)
		}
	}
	if widestDecimals != "" {
		widestDecimals = "." + strings.Repeat("0", len(widestDecimals)-1)
	}
	return func(number string, isStdErr bool) string {
		mantissa, power := latexParts(number)
		text, trail := mantissa+power, widestDecimals[len(fraction(mantissa)):]
		if power == "" {
			trail += widestPower
		}
		if isStdErr {
			text = "(" + text + ")"
		} else if c.stdErrs {
			trail += ")"
		}
		return "$" + text + phantom(trail) + "$"
	}
}

// latexParts splits a displayed number into its digits and its power of ten.
func latexParts(number string) (mantissa, power string) {
	if number == missing {
		return `\mbox{` + missing + `}`, ""
	}
	mantissa, exponent, scientific := strings.Cut(number, "e")
	if scientific {
		n, _ := strconv.Atoi(exponent)
		power = fmt.Sprintf(`{\times}10^{%d}`, n)
	}
	return strings.Replace(mantissa, "∞", `\infty`, 1), power
}

func longer(a, b string) string {
	if len(b) > len(a) {
		return b
	}
	return a
}
