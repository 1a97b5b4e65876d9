package cells

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
)

// checked is a program with what the type checker made of it.
type checked struct {
	*writer
	files     *token.FileSet
	file      *ast.File
	pkg       *types.Package
	info      types.Info
	problems  []problem
	importErr error
}

func check(ctx context.Context, tools *toolchain.Toolchain, w *writer) *checked {
	c := &checked{writer: w, info: types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}}
	config := types.Config{Error: func(err error) {
		if found, ok := errors.AsType[types.Error](err); ok {
			c.problems = append(c.problems, problem{place: c.placeOf(found.Pos), message: found.Msg})
		}
	}}
	config.Importer, c.importErr = tools.Importer(ctx, w.paths())
	c.files = tools.Files
	// Each piece has been parsed, and the checker's errors have been collected.
	c.file, _ = parser.ParseFile(c.files, "", w.source(), parser.ParseComments|parser.SkipObjectResolution)
	c.pkg, _ = config.Check("main", c.files, []*ast.File{c.file}, &c.info)
	return c
}

func (c *checked) placeOf(pos token.Pos) place {
	at := c.files.Position(pos)
	return c.place(at.Filename, at.Line, at.Column)
}

// draft is the cell as ordinary Go, with all that it might use. Each := opens a
// block, so that a name can be used again, and the checker finds each one's type.
func (s scope) draft(ctx context.Context, tools *toolchain.Toolchain, p *parsed) *writer {
	roots := []string{p.called}
	for _, d := range s.declarations {
		if d.cell == p.Cell || d.kind == token.VAR || d.isInit() {
			roots = append(roots, d.names...)
		}
	}
	var outside []mention // of what the statements have not defined yet
	defined := names{}
	for _, st := range p.statements {
		roots = append(roots, st.mentioned()...)
		outside = append(outside, unhidden(st.mentions, defined)...)
		for _, w := range st.declares {
			roots, defined[w.name] = append(roots, w.name), true
		}
	}
	reached := s.reach(roots, nil)

	w := newWriter()
	for _, name := range sorted(reached) {
		if v, kept := s.values[name]; kept && v.typeText != "" && !s.outdated(v) {
			w.line("var %s %s", name, w.typeText(v.typeText))
		}
	}
	for _, d := range s.declarations {
		if reached[d.names[0]] {
			w.copy(&d.piece, d.renamed())
			w.WriteString("\n")
			outside = append(outside, unhidden(d.mentions, defined)...)
		}
	}
	w.line("func %s() {", statementsFunction)
	depth := 1
	for _, st := range p.statements {
		if st.declares != nil {
			depth++
			w.WriteString("{")
		}
		w.copy(&st.piece, nil)
		w.line("")
		for _, name := range st.declares {
			w.line("_ = %s", name.name)
		}
	}
	w.line("%s", strings.Repeat("}", depth))
	s.importFor(ctx, tools, w, outside)
	return w
}

func unhidden(mentions []mention, hidden names) []mention {
	return slices.DeleteFunc(slices.Clone(mentions), func(m mention) bool { return hidden[m.name] })
}

// renamed blanks the names that a later cell has taken.
func (d *declaration) renamed() map[word]string {
	renamed := map[word]string{}
	for _, w := range d.declares {
		switch {
		case d.receiver != "":
		case !d.has(w.name):
			renamed[w] = "_"
		case d.isInit():
			renamed[w] = "init"
		case d.kind == token.FUNC && w.name == "main":
			renamed[w] = usersMain
		}
	}
	return renamed
}

// importFor imports the packages that the mentions stand for: those that a cell
// has imported, else those known by name, else those of the kept values' types,
// else whatever goimports finds.
func (s scope) importFor(ctx context.Context, tools *toolchain.Toolchain, w *writer, mentions []mention) {
	unknown, ofValues := names{}, map[string]string{}
	for _, path := range w.paths() {
		ofValues[toolchain.AssumedName(path)] = path
	}
	for _, m := range mentions {
		if spec, imported := s.imports[m.name]; m.member == "" || s.binds(m.name) {
			continue
		} else if imported {
			w.imports[m.name] = spec.path
		} else if path := cmp.Or(tools.Known()[m.name], ofValues[m.name]); path != "" {
			w.imports[m.name] = path
		} else if token.IsExported(m.member) {
			unknown[m.name+"."+m.member] = true
		}
	}
	question := "package main\n"
	for _, name := range sorted(s.imports) {
		if spec := s.imports[name]; spec.alias == "_" || spec.alias == "." {
			w.imports[name] = spec.path
		} else if spec.alias == "" { // its name may not be the one assumed
			question += fmt.Sprintf("import %q\n", spec.path)
		}
	}
	if len(unknown) > 0 {
		for name, path := range tools.Guess(ctx, question+"var _ = []any{"+strings.Join(sorted(unknown), ", ")+"}") {
			w.imports[name] = path
		}
	}
}

// dropFieldKeys forgets the mentions that turned out to be names of fields.
func (c *checked) dropFieldKeys(p *parsed) {
	fields := map[int]bool{}
	for name, object := range c.info.Uses {
		if field, ok := object.(*types.Var); ok && field.IsField() && c.placeOf(name.Pos()).cell == p.Cell {
			fields[c.placeOf(name.Pos()).offset] = true
		}
	}
	isField := func(m mention) bool { return m.key && fields[m.offset] }
	for _, d := range p.declarations {
		d.mentions = slices.DeleteFunc(d.mentions, isField)
	}
	for _, st := range p.statements {
		st.mentions = slices.DeleteFunc(st.mentions, isField)
	}
}

// definedTypes gives the type of each variable that the cell defines, by offset.
func (c *checked) definedTypes(cell *Cell) map[int]types.Type {
	found := map[int]types.Type{}
	for name, object := range c.info.Defs {
		if object != nil && c.placeOf(name.Pos()).cell == cell {
			found[c.placeOf(name.Pos()).offset] = object.Type()
		}
	}
	return found
}

// expressionAt is the expression of the statement that starts at a place.
func (c *checked) expressionAt(at place) ast.Expr {
	for node := range ast.Preorder(c.file) {
		if st, ok := node.(*ast.ExprStmt); ok && c.placeOf(st.Pos()) == at {
			return st.X
		}
	}
	return nil
}

// typeOf is the type of a package-level variable, or nil.
func (c *checked) typeOf(name string) types.Type {
	if variable, ok := c.pkg.Scope().Lookup(name).(*types.Var); ok {
		return variable.Type()
	}
	return nil
}
