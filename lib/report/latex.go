package report

import (
	"fmt"
	"strconv"
	"strings"
)

// latexWordsWidth is the most characters that a column holds before it wraps.
const latexWordsWidth = 45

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
	for _, c := range columns {
		spec += c.latexSpec()
		header = append(header, latexText(c.name))
		number := c.latexNumbers()
		for i, e := range c.entries {
			value, stdErr := latexText(e.value), ""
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

func (c column) latexSpec() string {
	if c.numeric {
		return "r"
	}
	for _, e := range c.entries {
		if textWidth(e.value) > latexWordsWidth {
			return `p{0.45\linewidth}`
		}
	}
	return "l"
}

// latexNumbers returns a function that sets one of the column's numbers, with
// the phantoms that line up its decimal point.
func (c column) latexNumbers() func(number string, isStdErr bool) string {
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
	return func(number string, isStdErr bool) string {
		mantissa, power := latexParts(number)
		text, phantom := mantissa+power, widestDecimals[len(fraction(mantissa)):]
		phantom = strings.Map(func(r rune) rune { return min(r, '0') }, phantom) // the point sorts before the digits
		if power == "" {
			phantom += widestPower
		}
		if isStdErr {
			text = "(" + text + ")"
		} else if c.stdErrs {
			phantom += ")"
		}
		if phantom != "" {
			text += `\phantom{` + phantom + `}`
		}
		return "$" + text + "$"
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
