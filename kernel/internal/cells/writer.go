package cells

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// writer composes a program in which what the user typed keeps its position, so
// that the type checker, the compiler and a panic all point into the cell.
type writer struct {
	strings.Builder
	cells   map[string]*Cell
	imports map[string]string // path by name
}

func newWriter() *writer { return &writer{cells: map[string]*Cell{}, imports: map[string]string{}} }

// ownLines is the file name of what the user did not type.
const ownLines = "kernel"

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

// line writes a line of the kernel's own.
func (w *writer) line(format string, args ...any) {
	w.printf("\n/*line "+ownLines+":1:1*/"+format+"\n", args...)
}

func (w *writer) mark(at place) {
	line, column := at.lineAndColumn()
	if w.cells[at.cell.Name] = at.cell; strings.HasPrefix(at.cell.code[at.offset:], "//") {
		w.printf("\n//line %s:%d:%d\n", at.cell.Name, line, column) // a //go: comment must have its line to itself
	} else {
		w.printf("/*line %s:%d:%d*/", at.cell.Name, line, column)
	}
}

// copy writes a piece, with some of its words replaced.
func (w *writer) copy(p *piece, renamed map[word]string) {
	w.WriteString(p.keyword)
	at := p.place
	w.mark(at)
	for _, old := range slices.SortedFunc(maps.Keys(renamed), func(a, b word) int { return a.offset - b.offset }) {
		w.WriteString(p.cell.code[at.offset:old.offset] + renamed[old])
		at.offset = old.offset + len(old.name)
		line, column := at.lineAndColumn()
		w.printf("/*line %s:%d:%d*/", at.cell.Name, line, column)
	}
	w.WriteString(p.cell.code[at.offset:p.end])
}

// imported is a name for a package that no variable of the user's can hide.
func (w *writer) imported(path string) string {
	name := "_" + nonLetters.ReplaceAllStringFunc(path, func(other string) string { return fmt.Sprintf("_%x", other) })
	w.imports[name] = path
	return name
}

var (
	nonLetters  = regexp.MustCompile(`[^a-zA-Z0-9]`)
	packageMark = regexp.MustCompile(`«[^»]*»`)
)

// typeText imports the packages that a type's text names.
func (w *writer) typeText(text string) string {
	return packageMark.ReplaceAllStringFunc(text, func(mark string) string { return w.imported(strings.Trim(mark, "«»")) })
}

func (w *writer) paths() []string { return slices.Compact(slices.Sorted(maps.Values(w.imports))) }

func (w *writer) source() []byte {
	source := []byte("package main\n")
	for _, name := range sorted(w.imports) {
		alias, _, _ := strings.Cut(name, "~")
		source = fmt.Appendf(source, "import %s %q\n", alias, w.imports[name])
	}
	return append(source, w.String()...)
}

// lineAndColumn count from 1, the column in bytes as Go does.
func (p place) lineAndColumn() (line, column int) {
	before := p.cell.text[:p.offset]
	return strings.Count(before, "\n") + 1, len(before) - strings.LastIndex(before, "\n")
}

// place undoes lineAndColumn. Its cell is nil for what the user did not type.
func (w *writer) place(file string, line, column int) place {
	c := w.cells[file]
	if c == nil {
		return place{}
	}
	start := 0
	for range line - 1 {
		_, start = lineAt(c.text, start)
	}
	text, _ := lineAt(c.text, start)
	return place{c, start + min(max(column-1, 0), len(text))}
}
