// Package cells turns a notebook's cells into Go programs, and remembers what
// each leaves for the next.
//
// A plain cell is one of statements, with no %% line. Its variables keep their
// values, which package keep carries from program to program. A var outside a
// plain cell is a recipe, as it is in gonb: every later program computes it
// again. A recipe becomes a value when a plain cell changes it, or when it would
// otherwise be computed from a value.
//
// A program holds only the declarations and values that its cell can reach.
package cells

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/keep"
	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
)

// Notebook is what the cells so far have left.
type Notebook struct {
	Tools  *toolchain.Toolchain
	Folder string // for the values

	scope    scope
	programs int
	// recipeTypes are as the last program found them, for listing.
	recipeTypes map[string]string
}

// Program is a cell made ready to compile. Nothing changes until it is committed.
type Program struct {
	Source  []byte
	Imports []string
	Notices []string // on code that is valid and unlikely to be meant

	plan    *plan
	checked *checked
	lagged  names
}

// Compose makes a cell's program, downloading and compiling what it imports.
func (n *Notebook) Compose(ctx context.Context, c *Cell) (*Program, error) {
	program, err := n.compose(ctx, c)
	if failure, ok := errors.AsType[*Failure](err); ok {
		n.advise(ctx, failure, c)
	}
	return program, err
}

func (n *Notebook) compose(ctx context.Context, c *Cell) (*Program, error) {
	p, err := c.parse()
	if err != nil {
		return nil, err
	}
	if err := n.Tools.Refresh(); err != nil {
		return nil, err
	}
	s := n.scope.with(p)
	draft := s.draft(ctx, n.Tools, p)
	if err := n.Tools.Download(ctx, draft.paths()); err != nil {
		return nil, err
	}
	plan, err := newPlan(p, s, check(ctx, n.Tools, draft))
	if err != nil {
		return nil, err
	}
	n.programs++
	w := plan.emit(n.Folder, fmt.Sprint(n.programs))
	program := &Program{Source: w.source(), Imports: w.paths(), plan: plan, checked: check(ctx, n.Tools, w)}
	program.Notices, program.lagged = notices(program.checked, c, s)
	return program, nil
}

// Plain reports a cell whose program must report its variables before it counts
// as finished.
func (p *Program) Plain() bool { return p.plan.plain }

// Tests names the tests and benchmarks that the cell declares.
func (p *Program) Tests() (list []string) {
	for _, d := range p.plan.declarations {
		if name := d.names[0]; d.kind == token.FUNC && d.receiver == "" && name != "TestMain" && (strings.HasPrefix(name, "Test") || strings.HasPrefix(name, "Benchmark")) {
			list = append(list, name)
		}
	}
	return list
}

// Commit takes over the cell's declarations and what became of its variables.
// It returns notices on what else changes with them.
func (n *Notebook) Commit(p *Program, outcomes []keep.Outcome) (notices []string) {
	plan := p.plan
	before, after := n.scope, plan.scope.without("main")
	changed := names{}
	for _, d := range plan.declarations {
		for _, name := range d.names {
			old := before.declaration(name)
			changed[name] = before.binds(name) && (old == nil || old.meaning() != d.meaning())
		}
	}
	for name := range plan.slots {
		if plan.lastSlot(name).typeText == "" {
			outcomes = append(outcomes, keep.Outcome{Name: name, Changed: true})
		}
	}
	var frozen []string
	for _, o := range outcomes {
		v := p.value(o)
		if old, kept := before.values[o.Name]; kept && !o.Changed {
			v.origin = old.origin
		}
		if d := after.declaration(o.Name); d != nil && !o.Changed {
			if v.lost != "" {
				continue // it can go on as a recipe
			} else if d.cell != plan.Cell {
				frozen = append(frozen, o.Name)
			}
		}
		after = after.without(o.Name)
		after.values[o.Name], changed[o.Name] = v, changed[o.Name] || o.Changed
	}
	n.scope = after
	n.noteRecipeTypes(p)
	if slices.Sort(frozen); frozen != nil {
		notices = append(notices, fmt.Sprintf("declared with var, and from now on kept like the variables of a plain cell, not computed again: %s.", strings.Join(frozen, ", ")))
	}
	return append(notices, p.followers(after, changed)...)
}

// CommitAfterFailure keeps the declarations of a %% cell whose statements have
// failed, as gonb does, unless a kept value is involved.
func (n *Notebook) CommitAfterFailure(p *Program) (notices []string) {
	for name := range n.scope.values {
		if _, kept := p.plan.scope.values[name]; !kept || p.plan.needed[name] {
			return nil
		}
	}
	if p.Plain() {
		return nil
	}
	return n.Commit(p, nil)
}

func (p *Program) value(o keep.Outcome) value {
	s := p.plan.scope
	v := value{file: o.File, lost: o.Lost, size: o.Size, heldTypes: o.Types, lagged: p.lagged[o.Name], origin: p.plan.Name}
	t := p.checked.typeOf(o.Name)
	if slot := p.plan.lastSlot(o.Name); slot != nil {
		t = slot.typ
	}
	v.typeText = spell(t)
	for _, text := range append([]string{v.typeText}, v.heldTypes...) {
		v.uses = append(v.uses, typesIn(text)...)
	}
	v.shape = s.shape(v.uses)
	unnamed := slices.IndexFunc(v.uses, func(name string) bool { d := s.declaration(name); return d == nil || d.kind != token.TYPE })
	switch {
	case v.lost != "":
	case v.typeText == "":
		v.lost = fmt.Sprintf("a %s, a type that no other cell can name", types.TypeString(t, byName))
	case unnamed >= 0:
		v.lost = fmt.Sprintf("a %s, a type that is declared inside a function", v.uses[unnamed])
	}
	if v.lost != "" {
		v.file = ""
	}
	return v
}

// followers names the recipes of other cells whose values change with this one.
func (p *Program) followers(s scope, changed names) (notices []string) {
	var affected []string
	causes := names{}
	for _, d := range s.recipes() {
		reached := closure(p.plan.follows(d), func(name string) []string { return p.plan.drawers[name] })
		for name := range reached {
			if changed[name] && d.cell != p.plan.Cell && token.IsIdentifier(d.names[0]) && len(p.plan.drawers[d.names[0]]) == 0 {
				affected, causes[strings.Replace(name, "~", ".", 1)] = append(affected, d.names...), true
			}
		}
	}
	if affected == nil {
		return nil
	}
	return []string{fmt.Sprintf("changing %s also changes %s, since a var is computed again in every cell. A variable made with := in a plain cell keeps its value.",
		strings.Join(sorted(causes), ", "), strings.Join(slices.Compact(affected), ", "))}
}

// Culprit names the recipe whose computation failed, given those that were made.
func (p *Program) Culprit(made []string) error {
	s := p.plan.scope
	pending := slices.DeleteFunc(p.plan.neededRecipes(), func(name string) bool { return slices.Contains(made, name) })
	for _, name := range pending {
		d := s.declaration(name)
		reached := s.reach(d.mentioned(), nil)
		if slices.ContainsFunc(pending, func(other string) bool { return reached[other] && !d.has(other) }) {
			continue
		}
		remedy := "Nothing that this cell declares was kept."
		if d.cell != p.plan.Cell {
			remedy = fmt.Sprintf("A var is computed again in every cell. Declare it anew, or forget it with %%rm %s.", strings.Join(d.names, " "))
		}
		return &Failure{[]problem{{place: d.place, message: "the variable " + name + " could not be computed", remedy: remedy}}}
	}
	return nil
}

// Remove forgets a variable, declaration or import, and says which it was.
func (n *Notebook) Remove(name string) (kind string, found bool) {
	_, imported := n.scope.imports[name]
	switch d := n.scope.declaration(name); {
	case d != nil:
		kind = d.kind.String()
	case n.scope.binds(name):
		kind = "var"
	case imported:
		n.scope = n.scope.clone()
		delete(n.scope.imports, name)
		return "import", true
	default:
		return "", false
	}
	n.scope = n.scope.without(name)
	return kind, true
}

// Reset forgets everything.
func (n *Notebook) Reset() { n.scope = scope{} }

// Holds reports whether a file in the folder still holds a value.
func (n *Notebook) Holds(file string) bool {
	for _, v := range n.scope.values {
		if v.file == file {
			return true
		}
	}
	return false
}
