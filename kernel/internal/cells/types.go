package cells

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/keep"
	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
)

// spell writes a type for a later cell, or gives "" if no cell could name it.
func spell(t types.Type) string {
	for _, form := range []types.Type{t, types.Unalias(t)} {
		if t != nil && nameable(form) {
			return types.TypeString(form, func(p *types.Package) string {
				if p.Path() == "main" {
					return ""
				}
				return keep.Package(p.Path())
			})
		}
	}
	return ""
}

// named is a defined type or an alias.
type named interface {
	Obj() *types.TypeName
	TypeArgs() *types.TypeList
}

func nameable(t types.Type) bool {
	visible := func(o types.Object) bool { return o.Exported() || o.Pkg() == nil || o.Pkg().Path() == "main" }
	switch t := t.(type) {
	case *types.Basic:
		return t.Kind() != types.Invalid && t.Kind() != types.UnsafePointer
	case named:
		if pkg := t.Obj().Pkg(); pkg != nil && pkg.Path() == "main" && t.Obj().Parent() != pkg.Scope() ||
			pkg != nil && pkg.Path() != "main" && !keep.Nameable(pkg.Path(), t.Obj().Name()) {
			return false
		}
	case *types.Struct:
		for field := range t.Fields() {
			if !visible(field) {
				return false
			}
		}
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			if !visible(method) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(written(t), func(part types.Type) bool { return !nameable(part) })
}

// written are the types that appear in the text of a type.
func written(t types.Type) (parts []types.Type) {
	switch t := t.(type) {
	case named:
		return slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Signature:
		return []types.Type{t.Params(), t.Results()}
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type())
		}
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			parts = append(parts, method.Type())
		}
		parts = slices.AppendSeq(parts, t.EmbeddedTypes())
	}
	return parts
}

// holdsGenerator reports a type that random numbers can be drawn from.
func holdsGenerator(t types.Type, seen map[types.Type]bool) bool {
	if t = types.Unalias(t); t == nil || seen[t] {
		return false
	}
	seen[t] = true
	if n, ok := t.(*types.Named); ok && n.Obj().Pkg() != nil && strings.HasPrefix(n.Obj().Pkg().Path(), "math/rand") {
		return true
	}
	if _, isFunction := t.Underlying().(*types.Signature); isFunction {
		return false
	}
	return slices.ContainsFunc(written(t.Underlying()), func(part types.Type) bool { return holdsGenerator(part, seen) })
}

// typesIn lists the notebook's own types in the text of a type.
func typesIn(text string) (list []string) {
	text = packageMark.ReplaceAllString(text, "_")
	t, err := (&Cell{code: text, text: text}).parseText("type _ ", text, "", 0)
	if err != nil {
		return nil
	}
	p := t.piece(t.file.Decls[0], "")
	return slices.DeleteFunc(p.mentioned(), func(name string) bool { return types.Universe.Lookup(name) != nil })
}

// readable is the text of a type as a user would write it.
func readable(text string) string {
	return packageMark.ReplaceAllStringFunc(text, func(mark string) string { return toolchain.AssumedName(strings.Trim(mark, "«»")) })
}

// byName qualifies types for a reader.
func byName(p *types.Package) string {
	if p.Path() == "main" {
		return ""
	}
	return p.Name()
}

func isBasic(t types.Type, kind types.BasicInfo) bool {
	if t == nil {
		return false
	}
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&kind != 0
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// reservedAs says what a name is that a kept variable cannot have, or "".
func (s scope) reservedAs(name string) string {
	switch object := types.Universe.Lookup(name); object.(type) {
	case *types.TypeName:
		return "one of Go's types"
	case *types.Const, *types.Nil:
		return "one of Go's constants"
	}
	if d := s.declaration(name); d != nil && d.kind == token.TYPE {
		return "the name of a type"
	}
	if name == "main" || name == "init" {
		return "reserved by Go"
	}
	return ""
}
