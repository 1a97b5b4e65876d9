package cells

import (
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
)

// declaration is a func, type or const that carries over to later cells, or a
// recipe: a var outside a plain cell, which is computed again in each of them.
type declaration struct {
	piece
	kind     token.Token
	names    []string // those that have not been declared anew since
	receiver string   // the type, for a method
}

func newDeclaration(kind token.Token, p piece) *declaration {
	d := &declaration{piece: p, kind: kind}
	for _, w := range p.declares {
		d.names = append(d.names, w.name)
	}
	if d.names == nil {
		d.names = []string{"_~" + d.meaning()}
	}
	return d
}

func (d *declaration) has(name string) bool { return slices.Contains(d.names, name) }

// isInit follows gonb, in which several functions init_a, init_b can be init.
func (d *declaration) isInit() bool {
	return d.kind == token.FUNC && (d.has("init") || strings.HasPrefix(d.names[0], "init_"))
}

// meaning is the text without its comments and layout.
func (d *declaration) meaning() string {
	var words []string
	for _, l := range tokensOf(d.text()) {
		if l.kind != token.SEMICOLON {
			words = append(words, l.text)
		}
	}
	return strings.Join(words, " ")
}

// value is a variable whose value is kept, or should have been.
type value struct {
	typeText  string
	heldTypes []string // those in its interfaces
	uses      []string // the notebook's types among them all
	shape     string   // how those were declared
	file      string   // shared by the values that share memory
	lost      string   // what it held that could not be kept
	size      int
	lagged    bool // it is a series straight from Lag
	origin    string
}

type names = map[string]bool

// scope is what a cell finds in place. It is replaced and never changed, so a
// failed cell leaves no trace.
type scope struct {
	imports      map[string]importSpec // by name
	declarations []*declaration        // recipes are computed in this order
	values       map[string]value
}

func (s scope) declaration(name string) *declaration {
	if i := slices.IndexFunc(s.declarations, func(d *declaration) bool { return d.has(name) }); i >= 0 {
		return s.declarations[i]
	}
	return nil
}

func (s scope) binds(name string) bool {
	_, kept := s.values[name]
	return kept || s.declaration(name) != nil
}

func (s scope) clone() scope {
	c := scope{map[string]importSpec{}, slices.Clone(s.declarations), map[string]value{}}
	maps.Copy(c.imports, s.imports)
	maps.Copy(c.values, s.values)
	return c
}

// forget removes a name from a clone. The other names of its declaration stay.
// A declaration left with none becomes a nil, which holds its place.
func (s scope) forget(name string) {
	delete(s.values, name)
	for i, d := range s.declarations {
		if d != nil && d.has(name) {
			rest := *d
			rest.names = slices.DeleteFunc(slices.Clone(d.names), func(other string) bool { return other == name })
			if s.declarations[i] = &rest; len(rest.names) == 0 {
				s.declarations[i] = nil
			}
		}
	}
}

func (s scope) compact() scope {
	s.declarations = slices.DeleteFunc(s.declarations, func(d *declaration) bool { return d == nil })
	return s
}

func (s scope) without(gone ...string) scope {
	s = s.clone()
	for _, name := range gone {
		s.forget(name)
	}
	return s.compact()
}

// with adds a cell's declarations. A recipe declared anew takes the place of the
// old one, so that running a cell again does not reorder random draws.
func (s scope) with(p *parsed) scope {
	next := s.clone()
	for _, spec := range p.imports {
		next.imports[spec.name()] = spec
	}
	var fresh []*declaration
	var places []int
	for _, d := range p.declarations {
		for _, name := range d.names {
			next.forget(name)
			fresh = scope{declarations: fresh}.without(name).declarations
		}
		fresh = append(fresh, d)
	}
	for i, d := range next.declarations {
		if d == nil && s.declarations[i].kind == token.VAR {
			places = append(places, i)
		}
	}
	for _, d := range fresh {
		replaces := slices.ContainsFunc(places, func(i int) bool { return slices.ContainsFunc(d.names, s.declarations[i].has) })
		if free := slices.IndexFunc(places, func(i int) bool { return next.declarations[i] == nil }); d.kind == token.VAR && replaces && free >= 0 {
			next.declarations[places[free]] = d
		} else {
			next.declarations = append(next.declarations, d)
		}
	}
	return next.compact()
}

func (i importSpec) name() string {
	switch i.alias {
	case "":
		return toolchain.AssumedName(i.path)
	case "_", ".":
		return i.alias + "~" + i.path
	}
	return i.alias
}

// closure is the roots and all that can be reached from them.
func closure(roots []string, next func(name string) []string) names {
	found := names{}
	for pending := slices.Clone(roots); len(pending) > 0; {
		name := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !found[name] {
			found[name], pending = true, append(pending, next(name)...)
		}
	}
	return found
}

// reach is every name that code with these mentions can depend on, leaving out
// the hidden ones.
func (s scope) reach(mentions []string, hidden names) names {
	found := closure(mentions, func(name string) []string {
		if hidden[name] {
			return nil
		}
		if v, kept := s.values[name]; kept {
			return append(s.sharers(name), v.uses...)
		}
		if d := s.declaration(name); d != nil {
			return slices.Concat(d.mentioned(), d.names, s.methods(name))
		}
		return nil
	})
	maps.DeleteFunc(found, func(name string, _ bool) bool { return hidden[name] || !s.binds(name) })
	return found
}

func (s scope) methods(typeName string) (list []string) {
	for _, d := range s.declarations {
		if d.receiver == typeName {
			list = append(list, d.names...)
		}
	}
	return list
}

// sharers are the other values that must be loaded with this one.
func (s scope) sharers(name string) (list []string) {
	for other, v := range s.values {
		if other != name && v.file != "" && v.file == s.values[name].file && !s.outdated(v) {
			list = append(list, other)
		}
	}
	return list
}

// shape is how the given types are declared, with the types and constants in them.
func (s scope) shape(typeNames []string) string {
	var parts []string
	closure(typeNames, func(name string) []string {
		d := s.declaration(name)
		if d == nil || d.kind != token.TYPE && d.kind != token.CONST {
			return nil
		}
		parts = append(parts, name+": "+d.meaning())
		return d.mentioned()
	})
	slices.Sort(parts)
	return strings.Join(parts, "\n")
}

func (s scope) outdated(v value) bool { return v.shape != s.shape(v.uses) }

func (s scope) recipes() []*declaration {
	return slices.DeleteFunc(slices.Clone(s.declarations), func(d *declaration) bool { return d.kind != token.VAR })
}

func (s scope) readsAValue(d *declaration) bool {
	for name := range s.reach(d.mentioned(), nil) {
		if _, kept := s.values[name]; kept {
			return true
		}
	}
	return false
}

func sorted[V any](set map[string]V) []string { return slices.Sorted(maps.Keys(set)) }
