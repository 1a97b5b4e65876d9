package cells

import (
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

var (
	nameEnding   = regexp.MustCompile(`[\pL\pN_]*$`)
	nameStarting = regexp.MustCompile(`^[\pL\pN_]*`)
)

// Complete lists what may replace the text from start up to the cursor. Both
// count bytes.
func (n *Notebook) Complete(ctx context.Context, text string, cursor int) (matches []string, start int) {
	typed := nameEnding.FindString(text[:cursor])
	start = cursor - len(typed)
	for _, name := range sorted(n.candidates(ctx, text, start, cursor)) {
		if token.IsIdentifier(name) && name[0] != '_' && strings.HasPrefix(strings.ToLower(name), strings.ToLower(typed)) {
			matches = append(matches, name)
		}
	}
	return matches, start
}

// standIn takes the place of the name being typed, so that the cell parses.
const standIn = "_cursor"

// candidates are the things that the name between two offsets could be. A
// package that has not been imported has no object yet.
func (n *Notebook) candidates(ctx context.Context, text string, from, to int) map[string]types.Object {
	if Script(text) || n.Tools.Refresh() != nil {
		return nil
	}
	p := parseUnfinished(text[:from]+standIn, text[to:])
	if p == nil {
		return nil
	}
	s := n.scope.with(p)
	for _, st := range p.statements { // so that the draft declares what the name may be
		st.mentions = append(st.mentions, mention{word: word{name: text[from:to]}})
	}
	c := check(ctx, n.Tools, s.draft(ctx, n.Tools, p))
	var found map[string]types.Object
	ast.PreorderStack(c.file, nil, func(node ast.Node, stack []ast.Node) bool {
		if name, ok := node.(*ast.Ident); ok && name.Name == standIn {
			found = n.candidatesAt(ctx, c, s, name, stack)
		}
		return found == nil
	})
	return found
}

// parseUnfinished tries the whole cell; then the cell up to the cursor, with its
// brackets closed; then only its last line, since an earlier one may be wrong.
func parseUnfinished(before, after string) *parsed {
	lastLine := before[strings.LastIndex(before, "\n")+1:]
	for _, text := range []string{before + after, closed(before, ""), closed(before, " {}"), closed(before, " ;; {}"), closed(lastLine, ""), closed(lastLine, " {}")} {
		c, _ := Read("Cell", text) // a wrong command does not matter here
		if p, err := c.parse(); err == nil {
			return p
		}
	}
	return nil
}

// closed closes the open brackets. The ending goes before the innermost block's.
func closed(code, ending string) string {
	c, _ := Read("", code) // as above
	var open []token.Token
	for _, l := range tokensOf(c.code) {
		if l.nesting() > 0 {
			open = append(open, l.kind)
		} else if l.nesting() < 0 && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	for _, bracket := range slices.Backward(open) {
		if bracket == token.LBRACE {
			code, ending = code+ending, ""
		}
		code += map[token.Token]string{token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}"}[bracket]
	}
	return code + ending
}

func (n *Notebook) candidatesAt(ctx context.Context, c *checked, s scope, name *ast.Ident, stack []ast.Node) map[string]types.Object {
	parent := stack[len(stack)-1]
	if selector, ok := parent.(*ast.SelectorExpr); ok && selector.Sel == name {
		return n.membersAfter(ctx, c, selector.X)
	}
	if pair, ok := parent.(*ast.KeyValueExpr); ok && pair.Key == name {
		parent = stack[len(stack)-2]
	}
	found := map[string]types.Object{}
	if literal, ok := parent.(*ast.CompositeLit); ok && literal.Type != name && c.info.TypeOf(literal) != nil {
		if addFields(found, c.info.TypeOf(literal), 0); len(found) > 0 {
			return found
		}
	}
	for _, other := range slices.Concat(s.topNames(), sorted(s.imports), sorted(n.Tools.Known())) {
		found[other] = nil
	}
	innermost := c.pkg.Scope().Innermost(name.Pos())
	for scope := innermost; scope != nil; scope = scope.Parent() {
		for _, other := range scope.Names() {
			if _, object := innermost.LookupParent(other, name.Pos()); object != nil {
				found[other] = object
			}
		}
	}
	return found
}

func (n *Notebook) membersAfter(ctx context.Context, c *checked, x ast.Expr) map[string]types.Object {
	found := map[string]types.Object{}
	if t := c.info.TypeOf(x); t != nil && t != types.Typ[types.Invalid] {
		addFields(found, t, 3)
		for _, method := range typeutil.IntuitiveMethodSet(t, nil) {
			addVisible(found, method.Obj())
		}
		return found
	}
	name, ok := x.(*ast.Ident)
	if !ok {
		return found
	}
	pkg := n.packageNamed(ctx, name.Name)
	if imported, ok := c.info.Uses[name].(*types.PkgName); ok {
		pkg = imported.Imported()
	}
	if pkg != nil {
		for _, member := range pkg.Scope().Names() {
			addVisible(found, pkg.Scope().Lookup(member))
		}
	}
	return found
}

// addFields adds a struct's fields, and to some depth those that it embeds.
func addFields(found map[string]types.Object, t types.Type, depth int) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return
	}
	for field := range fields.Fields() {
		if field.Embedded() && depth > 0 {
			addFields(found, field.Type(), depth-1)
		}
	}
	for field := range fields.Fields() {
		addVisible(found, field)
	}
}

func addVisible(found map[string]types.Object, object types.Object) {
	if object.Exported() || object.Pkg() != nil && object.Pkg().Path() == "main" {
		found[object.Name()] = object
	}
}
