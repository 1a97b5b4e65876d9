package cells

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// What the kernel declares in a program.
const (
	// Entry is the function that the program's main must call.
	Entry              = "_run"
	statementsFunction = "_cell"
	usersMain          = "_main"
)

const (
	keepPackage   = libsource.Module + "/kernel/internal/keep"
	incellPackage = libsource.Module + "/kernel/internal/incell"
	nbPackage     = libsource.Module + "/kernel/nb"
)

// emit writes the program. Kept variables are declared at package level, where
// the notebook's functions can see them, and := becomes an assignment to them.
// Go computes such variables in the order in which they are written here.
func (n *plan) emit(folder, filePrefix string) *writer {
	w := newWriter()
	loaded := n.writeVariables(w)
	keeps := n.plain || len(loaded) > 0
	if keeps {
		n.writeLoading(w, folder, loaded)
	}
	incell := w.imported(incellPackage)
	for _, name := range n.neededRecipes() {
		w.line("var _ = %[1]s.Note(%[1]s.Made, %q, &%s)", incell, name, n.goName(name, atStart))
	}
	for _, d := range n.scope.declarations {
		if n.needed[d.names[0]] {
			w.copy(&d.piece, n.renamedIn(d))
			w.WriteString("\n")
		}
	}
	n.writeStatements(w)

	w.line("func %s() {", Entry)
	save := func() { w.line("_kept.Save(%q, %s)", filePrefix, n.saved(w, loaded)) }
	if n.plain {
		w.line("_kept.Watch(%s)", n.variables(w, n.reachedRecipes()))
	} else if keeps {
		save()
		w.line("_kept.Watch(%s)", n.variables(w, loaded))
	}
	w.line(`%[1]s.Note(%[1]s.Started, "", nil)`, incell)
	if slices.ContainsFunc(n.declarations, func(d *declaration) bool { return d.has("main") }) {
		w.line("%s()", usersMain)
	} else {
		w.line("%s.Parse(); %s()", w.imported("flag"), statementsFunction)
	}
	if n.plain {
		w.line("if !_ended { return }")
		save()
	} else if keeps {
		w.line("_kept.WarnOfChanges(%s)", n.variables(w, loaded))
	}
	w.line("}")
	n.importPackages(w)
	return w
}

// goName is what a variable is called at a statement.
func (n *plan) goName(name string, statement int) string {
	if s := n.slotAt(name, statement); s != nil {
		return s.goName
	}
	return name
}

func (n *plan) writeVariables(w *writer) (loaded []string) {
	for _, name := range sorted(n.needed) {
		if v, kept := n.scope.values[name]; kept {
			loaded = append(loaded, name)
			w.line("var %s %s", n.goName(name, atStart), w.typeText(v.typeText))
		}
	}
	for _, name := range sorted(n.slots) {
		for _, s := range n.slots[name] {
			if s.from != inherited && s.typeText != "" {
				w.line("var %s %s", s.goName, w.typeText(s.typeText))
			}
		}
	}
	return loaded
}

func (n *plan) writeLoading(w *writer, folder string, loaded []string) {
	files, held := map[string][]string{}, names{}
	for _, name := range loaded {
		v := n.scope.values[name]
		files[v.file] = append(files[v.file], name)
		for _, text := range v.heldTypes {
			held["(*"+w.typeText(text)+")(nil)"] = true
		}
	}
	var loads string
	for _, file := range sorted(files) {
		loads += fmt.Sprintf(".Load(%q, %s)", file, n.variables(w, files[file]))
	}
	w.line("var _kept = (&%s.Cell{Folder: %q, Types: []interface{}{%s}})%s", w.imported(keepPackage), folder, strings.Join(sorted(held), ", "), loads)
}

func (n *plan) neededRecipes() (list []string) {
	for _, d := range n.scope.recipes() {
		if n.needed[d.names[0]] && token.IsIdentifier(d.names[0]) {
			list = append(list, d.names...)
		}
	}
	return list
}

// reachedRecipes are those that the statements could change without defining them.
func (n *plan) reachedRecipes() []string {
	var mentions []string
	for _, st := range n.statements {
		mentions = append(mentions, st.mentioned()...)
	}
	reached := n.scope.reach(mentions, nil)
	return slices.DeleteFunc(n.neededRecipes(), func(name string) bool { return !reached[name] || n.slots[name] != nil })
}

// variables lists variables, as the cell found them, for package keep.
func (n *plan) variables(w *writer, list []string) (text string) {
	for _, name := range list {
		text += fmt.Sprintf("%s.Variable{Name: %q, Address: &%s}, ", w.imported(keepPackage), name, n.goName(name, atStart))
	}
	return text
}

// saved lists the variables as the cell leaves them.
func (n *plan) saved(w *writer, loaded []string) string {
	text := n.variables(w, slices.DeleteFunc(slices.Clone(loaded), func(name string) bool { return n.slots[name] != nil }))
	for _, name := range sorted(n.slots) {
		if s := n.lastSlot(name); s.typeText != "" {
			text += fmt.Sprintf("%s.Variable{Name: %q, Address: &%s}, ", w.imported(keepPackage), name, s.goName)
		}
	}
	for _, name := range n.neededRecipes() {
		if n.slots[name] == nil {
			text += fmt.Sprintf("%s.Variable{Name: %q, Address: &%[2]s, Recipe: true, Follows: %#v}, ", w.imported(keepPackage), name, n.follows(n.scope.declaration(name)))
		}
	}
	return text
}

// renamedIn lets a declaration go on meaning what the cell is about to replace.
// Functions are the exception: they see the new variable.
func (n *plan) renamedIn(d *declaration) map[word]string {
	renamed := d.renamed()
	words := slices.Clone(d.declares)
	for _, m := range d.mentions {
		if d.kind != token.FUNC || d.has(m.name) {
			words = append(words, m.word)
		}
	}
	for _, w := range words {
		if goName := n.goName(w.name, atStart); goName != w.name && renamed[w] == "" && (d.receiver == "" || w != d.declares[0]) {
			renamed[w] = goName
		}
	}
	return renamed
}

func (n *plan) writeStatements(w *writer) {
	w.line("var _ended bool")
	w.line("func %s() {", statementsFunction)
	if n.called != "" {
		w.line("%s()", n.called)
	}
	for i, st := range n.statements {
		renamed := map[word]string{}
		for _, m := range st.mentions {
			if goName := n.goName(m.name, i); goName != m.name {
				renamed[m.word] = goName
			}
		}
		if n.plain && st.isExpression && i == len(n.statements)-1 {
			n.writeShown(w, st, renamed)
		} else {
			n.writeStatement(w, i, renamed)
		}
		w.WriteString("\n")
	}
	w.line("_ended = true }")
}

// writeStatement lets := define a stand-in, which has the type that Go gives it,
// and assigns that to the slot. A block keeps the stand-ins from a goto.
func (n *plan) writeStatement(w *writer, i int, renamed map[word]string) {
	st := n.statements[i]
	var assignments string
	scoped := st.declares != nil
	for _, name := range st.declares {
		s := n.slotAt(name.name, i+1)
		if s.typeText == "" {
			renamed[name], assignments, scoped = s.goName, assignments+"; _ = "+s.goName, false
		} else {
			renamed[name] = fmt.Sprint("_", name.offset)
			assignments += "; " + s.goName + " = " + renamed[name]
		}
		if line, _ := st.lineAndColumn(); isError(s.typ) && len(st.declares) > 1 && !n.isReadAfter(name.name, i) {
			assignments += fmt.Sprintf("; _kept.WarnOfError(%q, %d, %s)", name.name, line, s.goName)
		}
	}
	if scoped {
		w.WriteString("{")
		assignments += "}"
	}
	w.copy(&st.piece, renamed)
	w.WriteString(assignments)
}

// isReadAfter reports whether the cell uses a variable before it defines it again.
func (n *plan) isReadAfter(name string, statement int) bool {
	for _, st := range n.statements[statement+1:] {
		if slices.Contains(st.mentioned(), name) {
			return true
		} else if slices.ContainsFunc(st.declares, func(w word) bool { return w.name == name }) {
			break
		}
	}
	return false
}

// forEffect matches the calls whose result only counts what they have done.
var forEffect = regexp.MustCompile(`^(copy|Copy.*|F?[pP]rint.*|[FS]?[sS]can.*|Write.*|ReadFrom)$`)

// writeShown shows the value of the last expression, and stops at its error.
func (n *plan) writeShown(w *writer, st *statement, renamed map[word]string) {
	expression := ast.Unparen(n.draft.expressionAt(st.place))
	results := []types.Type{n.draft.info.TypeOf(expression)}
	if tuple, ok := results[0].(*types.Tuple); ok {
		results = written(tuple)
	}
	var left []string
	for i := range results {
		left = append(left, fmt.Sprint("_result", i))
	}
	shown := left
	call, isCall := expression.(*ast.CallExpr)
	fails := isCall && len(results) > 0 && isError(results[len(results)-1]) && !makesAnError.MatchString(calledName(call))
	if fails {
		shown = left[:len(left)-1]
	}
	silenced := strings.HasPrefix(strings.TrimSpace(n.code[st.end:]), ";")
	counts := isCall && len(shown) == 1 && isBasic(results[0], types.IsInteger) && forEffect.MatchString(calledName(call)) && (fails || calledName(call) == "copy")
	if len(results) == 0 || counts {
		w.copy(&st.piece, renamed)
		return
	}
	w.printf("%s := ", strings.Join(left, ", "))
	w.copy(&st.piece, renamed)
	if fails {
		w.printf("; %s.Check(%s)", w.imported(nbPackage), left[len(left)-1])
	}
	for _, result := range shown {
		if silenced {
			w.printf("; _ = %s", result)
		} else {
			w.printf("; %s.Show(%s)", w.imported(nbPackage), result)
		}
	}
}

// makesAnError matches the calls whose error is a value to look at.
var makesAnError = regexp.MustCompile(`^(New|Errorf|Unwrap)$`)

func calledName(call *ast.CallExpr) string {
	switch function := ast.Unparen(call.Fun).(type) {
	case *ast.Ident:
		return function.Name
	case *ast.SelectorExpr:
		return function.Sel.Name
	}
	return ""
}

// importPackages takes over those of the draft's imports that the program uses.
func (n *plan) importPackages(w *writer) {
	selected := names{}
	for _, p := range n.pieces() {
		for _, m := range p.mentions {
			selected[m.name] = selected[m.name] || m.member != ""
		}
	}
	for name, path := range n.draft.imports {
		if selected[name] || strings.HasPrefix(name, "_~") || strings.HasPrefix(name, ".~") && n.usesDotImport(path) {
			w.imports[name] = path
		}
	}
}

func (n *plan) usesDotImport(path string) bool {
	for name, object := range n.draft.info.Uses {
		at := n.draft.placeOf(name.Pos())
		if object.Pkg() != nil && object.Pkg().Path() == path && slices.ContainsFunc(n.pieces(), func(p *piece) bool {
			return p.cell == at.cell && slices.ContainsFunc(p.mentions, func(m mention) bool { return m.offset == at.offset })
		}) {
			return true
		}
	}
	return false
}
