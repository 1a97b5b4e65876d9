package cells

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Failure is why a cell did not run, at the places where the user typed it.
type Failure struct{ problems []problem }

type problem struct {
	place   // its cell is nil if there is no place to show
	message string
	remedy  string
}

func fail(at place, message string) error { return &Failure{[]problem{{place: at, message: message}}} }

// mostProblems keeps the consequences of one slip from filling the screen.
const mostProblems = 5

func (f *Failure) Error() string {
	var lines []string
	for _, p := range f.problems[:min(len(f.problems), mostProblems)] {
		message := strings.ReplaceAll(p.message, prime, "")
		if p.cell == nil {
			lines = append(lines, message)
		} else {
			before, after := p.around()
			line, _ := p.lineAndColumn()
			lines = append(lines,
				fmt.Sprintf("%s, line %d, column %d: %s", p.cell.Name, line, utf8.RuneCountInString(before)+1, message),
				"    "+before+after,
				"    "+nonTabs.ReplaceAllString(before, " ")+"^")
		}
		if p.remedy != "" {
			lines = append(lines, "Remedy: "+p.remedy)
		}
	}
	return strings.Join(lines, "\n")
}

var nonTabs = regexp.MustCompile(`[^\t]`)

// around splits the place's line at the place.
func (p place) around() (before, after string) {
	after, _ = lineAt(p.cell.text, p.offset)
	return p.cell.text[strings.LastIndex(p.cell.text[:p.offset], "\n")+1 : p.offset], after
}

var compilerLine = regexp.MustCompile(`^(.*?):(\d+)(?::(\d+))?(?:\[.*?\])?: (.*)`)

// Explain turns what the compiler said into a failure with remedies.
func (n *Notebook) Explain(ctx context.Context, p *Program, said string) error {
	failure := &Failure{}
	for line := range strings.Lines(said) {
		line = strings.TrimRight(line, "\n")
		found := problem{message: line}
		if match := compilerLine.FindStringSubmatch(line); match != nil {
			row, _ := strconv.Atoi(match[2])    // digits
			column, _ := strconv.Atoi(match[3]) // 0 if there is none
			if at := p.checked.place(filepath.Base(match[1]), row, column); at.cell != nil || filepath.Base(match[1]) == ownLines {
				found = problem{place: at, message: match[4]}
			}
		}
		switch last := len(failure.problems) - 1; {
		case line == "" || strings.HasPrefix(line, "# "):
		case strings.HasPrefix(line, "\t") && last >= 0:
			failure.problems[last].message += "\n" + line
		default:
			failure.problems = append(failure.problems, found)
		}
	}
	if failure.problems == nil {
		return errors.New(said)
	}
	n.advise(ctx, failure, p.plan.Cell)
	return failure
}
