package cells

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

func (n *Notebook) noteRecipeTypes(p *Program) {
	if n.recipeTypes == nil {
		n.recipeTypes = map[string]string{}
	}
	for _, name := range p.plan.neededRecipes() {
		if t := p.checked.typeOf(name); t != nil {
			n.recipeTypes[name] = types.TypeString(t, byName)
		}
	}
}

// Variables lists the variables, with the type and size of each.
func (n *Notebook) Variables() report.Table {
	rows := map[string][]string{}
	for name, v := range n.scope.values {
		rows[name] = []string{readable(v.typeText), byteCount(v.size), n.scope.state(name)}
		if v.lost != "" {
			rows[name][1] = ""
		}
	}
	for _, d := range n.scope.recipes() {
		for _, name := range d.names {
			if token.IsIdentifier(name) {
				rows[name] = []string{n.recipeTypes[name], "", n.scope.state(name)}
			}
		}
	}
	table := report.Table{Title: "Variables", Columns: []string{"name", "type", "size", "state"}}
	for _, name := range sorted(rows) {
		table.Add(report.Text(name), report.Text(rows[name][0]), report.Text(rows[name][1]), report.Text(rows[name][2]))
	}
	return table
}

// state says in a few words how a variable carries over.
func (s scope) state(name string) string {
	v, kept := s.values[name]
	switch {
	case !kept:
		return "a var of " + s.declaration(name).cell.Name + ", computed in every cell"
	case v.lost != "":
		return "not kept: it holds " + v.lost
	case s.outdated(v):
		return "out of date: its type has been declared anew"
	}
	return "kept from " + v.origin
}

func byteCount(n int) string {
	size, unit := float64(n), "bytes"
	for _, larger := range []string{"kB", "MB", "GB"} {
		if size >= 999.5 {
			size, unit = size/1000, larger
		}
	}
	return fmt.Sprintf("%.3g %s", size, unit)
}

// Names lists everything that carries over, by kind.
func (n *Notebook) Names() report.Table {
	kinds := map[token.Token]names{token.IMPORT: {}, token.CONST: {}, token.TYPE: {}, token.VAR: {}, token.FUNC: {}}
	for name := range n.scope.imports {
		kinds[token.IMPORT][name] = true
	}
	for name := range n.scope.values {
		kinds[token.VAR][name] = true
	}
	for _, d := range n.scope.declarations {
		for _, name := range d.names {
			kinds[d.kind][name] = true
		}
	}
	table := report.Table{Title: "What carries over", Columns: []string{"kind", "names"}}
	for _, kind := range []token.Token{token.IMPORT, token.CONST, token.TYPE, token.VAR, token.FUNC} {
		if len(kinds[kind]) > 0 {
			table.Add(report.Text(kind.String()), report.Text(strings.Join(sorted(kinds[kind]), ", ")))
		}
	}
	return table
}
