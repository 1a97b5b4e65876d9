package cells

import (
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// slot is a Go variable that stands for one of the notebook's. A name needs
// another slot whenever the cell gives it another type.
type slot struct {
	goName   string
	typ      types.Type // nil for a function or a constant
	typeText string     // "" if no cell can name the type; the slot is then local
	from     int        // the statement that fills it first
}

// inherited is the "from" of what an earlier cell left, which is there even
// before recipes are computed.
const inherited, atStart = -2, -1

// prime marks a slot that its name no longer stands for. Go takes it for a letter.
const prime = "ʹ"

// plan is how a cell becomes a program.
type plan struct {
	*parsed
	scope  scope // with the cell's declarations
	draft  *checked
	needed names              // what the program takes from the scope
	slots  map[string][]*slot // of each name that the cell defines
	// drawers maps each recipe that others change as they are computed, such as a
	// generator or a counter, to those others.
	drawers map[string][]string
}

func newPlan(p *parsed, s scope, draft *checked) (*plan, error) {
	draft.dropFieldKeys(p)
	n := &plan{parsed: p, scope: s, draft: draft, slots: map[string][]*slot{}}
	n.findDrawers()
	n.findNeeded()
	for _, step := range []func() error{n.checkValues, n.checkStatements, n.assignSlots, n.checkOrder} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (n *plan) findDrawers() {
	n.drawers = map[string][]string{}
	for _, d := range n.scope.recipes() {
		reached, assigned := n.scope.reach(d.mentioned(), nil), names{}
		for _, other := range n.scope.declarations {
			if other == d || other.kind == token.FUNC && reached[other.names[0]] {
				for _, name := range other.assigned {
					assigned[name] = assigned[name] || slices.Contains(other.mentioned(), name)
				}
			}
		}
		for name := range reached {
			if source := n.scope.declaration(name); source != nil && source != d && source.kind == token.VAR &&
				(assigned[name] || holdsGenerator(n.draft.typeOf(name), map[types.Type]bool{})) {
				n.drawers[name] = append(n.drawers[name], d.names...)
			}
		}
	}
}

// follows is what a recipe's value depends on. A generator's position depends on
// all that draws from it.
func (n *plan) follows(d *declaration) []string {
	found := n.scope.reach(d.mentioned(), nil)
	for _, name := range d.names {
		for _, drawer := range n.drawers[name] {
			found[drawer] = true
		}
	}
	return sorted(found)
}

func (n *plan) findNeeded() {
	n.needed = names{}
	need := func(roots []string, hidden names) { maps.Copy(n.needed, n.scope.reach(roots, hidden)) }
	defined := names{}
	for _, st := range n.statements {
		need(st.mentioned(), defined)
		for _, w := range st.declares {
			if defined[w.name] = true; len(n.scope.sharers(w.name)) > 0 && !n.scope.outdated(n.scope.values[w.name]) {
				need([]string{w.name}, nil) // another value may point to it
			}
		}
	}
	need([]string{n.called}, nil)
	for _, d := range n.scope.declarations {
		replaced := !slices.ContainsFunc(d.names, func(name string) bool { return !defined[name] })
		draws := slices.Contains(slices.Concat(slices.Collect(maps.Values(n.drawers))...), d.names[0])
		switch {
		case d.cell == n.Cell && d.kind != token.VAR && !d.isInit():
			need(append(d.mentioned(), d.names...), defined)
		case d.cell == n.Cell, d.isInit(), d.kind == token.VAR && (draws || !replaced) && !n.scope.readsAValue(d):
			need(d.names, nil)
		}
	}
	for _, d := range n.scope.declarations {
		if slices.ContainsFunc(d.names, func(name string) bool { return n.needed[name] }) {
			for _, name := range d.names {
				n.needed[name] = true
			}
		}
	}
}

// pieces are the statements and declarations of the program, the cell's own first.
func (n *plan) pieces() (list []*piece) {
	for _, st := range n.statements {
		list = append(list, &st.piece)
	}
	for _, d := range slices.Backward(n.scope.declarations) {
		if n.needed[d.names[0]] {
			list = append(list, &d.piece)
		}
	}
	return list
}

// checkValues refuses a cell that uses what could not be kept.
func (n *plan) checkValues() error {
	for _, name := range sorted(n.needed) {
		v, kept := n.scope.values[name]
		if !kept || v.lost == "" && !n.scope.outdated(v) {
			continue
		}
		found := problem{
			message: fmt.Sprintf("%s was made in %s, and its type has been declared anew since", name, v.origin),
			remedy:  fmt.Sprintf("Run the cell that makes %s again.", name),
		}
		if v.lost != "" {
			found.message = fmt.Sprintf("%s was not kept after %s, because it holds %s", name, v.origin, v.lost)
			found.remedy = fmt.Sprintf("Make %s in the cell that uses it, or declare a function with func that makes it.", name)
			if strings.HasPrefix(v.typeText, "func(") {
				found.remedy = fmt.Sprintf("Declare it as func %s(...) {...}, which carries over to later cells.", name)
			}
		}
		for _, p := range slices.Backward(n.pieces()) {
			if i := slices.IndexFunc(p.mentions, func(m mention) bool { return m.name == name }); i >= 0 {
				found.place = place{p.cell, p.mentions[i].offset}
			}
		}
		return &Failure{[]problem{found}}
	}
	return nil
}

// checkStatements reports what keeps a plain cell's types from being known. For
// everything else the compiler is the judge.
func (n *plan) checkStatements() error {
	if !n.plain {
		return nil
	}
	if n.draft.importErr != nil {
		return n.draft.importErr
	}
	declared := names{}
	for _, d := range n.declarations {
		for _, name := range d.names {
			if declared[name] && !strings.HasPrefix(name, "_~") {
				return fail(d.place, name+" is declared twice in this cell")
			}
			declared[name] = true
		}
	}
	last := n.statements[len(n.statements)-1]
	var own, others []problem
	for _, p := range n.draft.problems {
		switch {
		case p.cell == nil && strings.Contains(p.message, "and not used"):
		case p.cell == nil && strings.HasPrefix(p.message, "could not import"):
			p.remedy = "If Go has been upgraded, run `pricingkernel install` and restart the kernel."
			own = append(own, p)
		case p.cell == n.Cell && last.isExpression && p.offset >= last.offset && strings.HasSuffix(p.message, ") is not used") && n.isLast(p.place):
		case p.cell == n.Cell && slices.ContainsFunc(n.statements, func(st *statement) bool { return st.offset <= p.offset && p.offset <= st.end }):
			own = append(own, p)
		default:
			others = append(others, p)
		}
	}
	if own == nil && n.lacksAType() {
		own = others
	}
	if own != nil {
		return &Failure{own}
	}
	return nil
}

// isLast reports the place at which the checker speaks of the last expression.
func (n *plan) isLast(at place) bool {
	last := n.statements[len(n.statements)-1]
	return strings.Trim(n.code[last.offset:at.offset], "( \t\n") == ""
}

func (n *plan) lacksAType() bool {
	defined := n.draft.definedTypes(n.Cell)
	for _, st := range n.statements {
		for _, w := range st.declares {
			if t := defined[w.offset]; t == nil || strings.Contains(t.String(), "invalid type") {
				return true
			}
		}
	}
	last := n.statements[len(n.statements)-1]
	return last.isExpression && n.draft.info.TypeOf(n.draft.expressionAt(last.place)) == nil
}

func (n *plan) assignSlots() error {
	defined := n.draft.definedTypes(n.Cell)
	builtIn := names{} // packages and built-in functions that the statements use
	for i, st := range n.statements {
		for _, m := range st.mentions {
			if n.slots[m.name] == nil && !n.scope.binds(m.name) {
				builtIn[m.name] = true
			}
		}
		for _, w := range st.declares {
			if what := n.scope.reservedAs(w.name); what != "" {
				return fail(place{n.Cell, w.offset}, fmt.Sprintf("%s is %s; give the variable another name", w.name, what))
			}
			list := n.slots[w.name]
			if list == nil && n.needed[w.name] {
				list = []*slot{{typ: n.draft.typeOf(w.name), typeText: spell(n.draft.typeOf(w.name)), from: inherited}}
			}
			if t := defined[w.offset]; list == nil || list[len(list)-1].typeText == "" || !types.Identical(list[len(list)-1].typ, t) {
				list = append(list, &slot{typ: t, typeText: spell(t), from: i})
			}
			n.slots[w.name] = list
		}
	}
	for name, list := range n.slots {
		for i, s := range list {
			primes := len(list) - 1 - i
			if builtIn[name] {
				primes++
			}
			s.goName = name + strings.Repeat(prime, primes)
		}
	}
	return nil
}

// slotAt is what a name stands for in a statement, or nil for no slot.
func (n *plan) slotAt(name string, statement int) (found *slot) {
	for _, s := range n.slots[name] {
		if s.from < statement {
			found = s
		}
	}
	return found
}

func (n *plan) lastSlot(name string) *slot { return n.slotAt(name, len(n.statements)) }

// checkOrder refuses a call of a function that would read a variable before the
// cell has filled it: it would find zero.
func (n *plan) checkOrder() error {
	for _, d := range n.scope.declarations {
		if n.needed[d.names[0]] && (d.kind == token.VAR || d.isInit()) {
			const remedy = "A var is computed before any statement. Give %s the type that it had, or first forget the var with %%rm."
			if err := n.checkCalls(&d.piece, atStart, remedy); err != nil {
				return err
			}
		}
	}
	for i, st := range n.statements {
		if err := n.checkCalls(&st.piece, i, "Make %s before the call, or pass it to the function as an argument."); err != nil {
			return err
		}
	}
	return nil
}

// checkCalls puts the variable's name into the remedy.
func (n *plan) checkCalls(p *piece, statement int, remedy string) error {
	for _, d := range n.calledFrom(p, statement) {
		for _, m := range d.mentions {
			if s := n.lastSlot(m.name); s != nil && s.goName == m.name && s.from >= statement {
				line, _ := n.statements[s.from].lineAndColumn()
				message := fmt.Sprintf("this calls %s, which uses %s before line %d of %s has made it, with type %s",
					d.declares[0].name, m.name, line, n.Name, types.TypeString(s.typ, byName))
				return &Failure{[]problem{{p.place, message, fmt.Sprintf(remedy, m.name)}}}
			}
		}
	}
	return nil
}

// calledFrom lists the notebook's functions and methods that a piece may call.
func (n *plan) calledFrom(p *piece, statement int) (list []*declaration) {
	callees := func(p *piece) []string {
		found := p.mentioned()
		for _, d := range n.scope.declarations {
			if d.receiver != "" && n.needed[d.names[0]] && len(d.declares) > 0 && slices.Contains(p.members, d.declares[0].name) {
				found = append(found, d.names...)
			}
		}
		return found
	}
	closure(callees(p), func(name string) []string {
		d := n.scope.declaration(name)
		if s := n.slotAt(name, statement); d == nil || d.kind != token.FUNC || s != nil && s.from != inherited {
			return nil
		}
		list = append(list, d)
		return callees(&d.piece)
	})
	return list
}
