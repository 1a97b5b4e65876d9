package cells

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// place is a position in a cell.
type place struct {
	cell   *Cell
	offset int
}

// word is a name where it was typed.
type word struct {
	name   string
	offset int
}

// mention is a use of a name that its piece does not itself declare.
type mention struct {
	word
	member string // what follows its dot
	key    bool   // of a composite literal, so perhaps only the name of a field
}

// piece is a declaration or a statement.
type piece struct {
	place
	end      int
	keyword  string // to write before one of a group, such as "var "
	declares []word
	mentions []mention
	members  []string // every name after a dot
	assigned []string // every name that is assigned to, in whole or in part
}

func (p *piece) text() string { return p.cell.code[p.offset:p.end] }

func (p *piece) mentioned() (names []string) {
	for _, m := range p.mentions {
		names = append(names, m.name)
	}
	return names
}

type statement struct {
	piece
	isExpression bool
}

// parsed is the Go of a cell.
type parsed struct {
	*Cell
	plain        bool
	imports      []importSpec
	declarations []*declaration
	statements   []*statement
}

type importSpec struct{ alias, path string }

func (c *Cell) parse() (*parsed, error) {
	top := c.code
	if c.body >= 0 {
		top = c.code[:c.body]
	}
	found, stray := findDeclarations(top)
	p := &parsed{Cell: c, plain: stray >= 0}
	rest := []byte(c.code)
	for _, d := range found {
		if d.kind == token.VAR && p.plain {
			continue
		}
		if err := p.parseDeclaration(d.from, d.to); err != nil {
			return nil, err
		}
		blank(rest[d.from:d.to])
	}
	if err := p.parseStatements(string(rest)); err != nil {
		return nil, err
	}
	hasMain := slices.ContainsFunc(p.declarations, func(d *declaration) bool { return d.has("main") })
	if p.plain && (c.body >= 0 || c.called != "" || hasMain || c.Has("%test") || c.Has("%wasm")) {
		return nil, fail(place{c, stray}, "only declarations may stand outside the statements of a cell with %%, %test or func main; move this line below the %%, or remove the %%")
	}
	if hasMain && (c.body >= 0 || c.called != "") {
		return nil, errors.New("a cell can have either func main or a %% line; remove one")
	}
	return p, nil
}

type extent struct {
	kind     token.Token
	from, to int
}

// findDeclarations also returns where the first statement is, or -1.
func findDeclarations(code string) (found []extent, stray int) {
	stray = -1
	for tokens := tokensOf(code); len(tokens) > 0; {
		n := until(tokens, func(l lexeme) bool { return l.kind == token.SEMICOLON })
		first, end := tokens[0], len(code)
		if n < len(tokens) {
			end = tokens[n].offset
		}
		switch {
		case n == 0:
		case slices.Contains([]token.Token{token.IMPORT, token.CONST, token.TYPE, token.VAR}, first.kind):
			found = append(found, extent{first.kind, first.offset, end})
		case first.kind == token.FUNC && namesAFunction(tokens[1:n]):
			found = append(found, extent{first.kind, commentAbove(code, first.offset), end})
		case stray < 0:
			stray = first.offset
		}
		tokens = tokens[min(n+1, len(tokens)):]
	}
	return found, stray
}

// until counts the tokens before the first match that is outside all brackets.
func until(tokens []lexeme, match func(lexeme) bool) int {
	depth := 0
	for i, l := range tokens {
		if depth += l.nesting(); depth <= 0 && match(l) {
			return i
		}
	}
	return len(tokens)
}

// namesAFunction tells a declaration from a literal, by what follows "func".
func namesAFunction(tokens []lexeme) bool {
	if len(tokens) > 0 && tokens[0].kind == token.LPAREN {
		after := tokens[until(tokens, func(lexeme) bool { return true }):]
		return len(after) > 2 && after[1].kind == token.IDENT && after[2].kind == token.LPAREN
	}
	return true
}

// commentAbove is where the comment lines just above an offset start.
func commentAbove(code string, offset int) int {
	for offset > 0 && code[offset-1] == '\n' {
		above := strings.LastIndex(code[:offset-1], "\n") + 1
		if !strings.HasPrefix(code[above:], "//") || strings.Contains(code[above:offset], "*/") || strings.Contains(code[above:offset], "`") {
			break
		}
		offset = above
	}
	return offset
}

// tree is parsed text whose positions can be turned into offsets in its cell.
type tree struct {
	cell  *Cell
	file  *ast.File
	shift int
}

func (t tree) offset(pos token.Pos) int { return int(pos-t.file.FileStart) + t.shift }

func (c *Cell) parseText(before, text, after string, offset int) (tree, error) {
	before = "package p;" + before
	file, err := parser.ParseFile(token.NewFileSet(), "", before+text+after, 0)
	t := tree{c, file, offset - len(before)}
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		at := max(offset, min(list[0].Pos.Offset+t.shift, offset+len(strings.TrimRight(text, " \t\n"))))
		if list[0].Pos.Offset >= len(before+text) {
			return t, fail(place{c, at}, "the code ends too soon; is a bracket left open?")
		}
		return t, fail(place{c, at}, list[0].Msg)
	}
	return t, err
}

func (p *parsed) parseDeclaration(from, to int) error {
	t, err := p.parseText("\n", p.code[from:to], "", from)
	if err != nil {
		return err
	}
	for _, node := range t.file.Decls {
		switch node := node.(type) {
		case *ast.FuncDecl:
			d := t.function(node)
			d.offset = from
			p.declarations = append(p.declarations, d)
		case *ast.GenDecl:
			p.addGroup(t, node)
		}
	}
	return nil
}

func (t tree) function(node *ast.FuncDecl) *declaration {
	d := newDeclaration(token.FUNC, t.piece(node, "", node.Name))
	if node.Recv != nil && len(node.Recv.List) > 0 {
		d.receiver = firstName(node.Recv.List[0].Type)
		d.names = []string{d.receiver + "~" + node.Name.Name} // as gonb's %rm has it
	}
	return d
}

func (p *parsed) addGroup(t tree, group *ast.GenDecl) {
	var constants []*ast.Ident
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ImportSpec:
			path, _ := strconv.Unquote(spec.Path.Value) // it has been parsed
			p.imports = append(p.imports, importSpec{path: path})
			if spec.Name != nil {
				p.imports[len(p.imports)-1].alias = spec.Name.Name
			}
		case *ast.TypeSpec:
			p.declarations = append(p.declarations, newDeclaration(token.TYPE, t.piece(spec, "type ", spec.Name)))
		case *ast.ValueSpec:
			if group.Tok == token.VAR {
				p.declarations = append(p.declarations, newDeclaration(token.VAR, t.piece(spec, "var ", spec.Names...)))
			} else {
				constants = append(constants, spec.Names...)
			}
		}
	}
	if constants != nil { // they stay together, for iota's sake
		p.declarations = append(p.declarations, newDeclaration(token.CONST, t.piece(group, "", constants...)))
	}
}

func (p *parsed) parseStatements(code string) error {
	depth := 0
	for _, l := range tokensOf(code) {
		if depth += l.nesting(); depth < 0 {
			return fail(place{p.Cell, l.offset}, "this "+l.text+" closes nothing")
		}
	}
	t, err := p.parseText("func _() {", code, "\n}", 0)
	if err != nil {
		return err
	}
	body := t.file.Decls[0].(*ast.FuncDecl).Body
	if !p.plain {
		if len(body.List) > 0 {
			p.statements = []*statement{{piece: t.piece(&ast.BlockStmt{Lbrace: body.List[0].Pos(), List: body.List}, "")}}
		}
		return nil
	}
	for _, node := range body.List {
		p.statements = append(p.statements, t.statements(node)...)
	}
	return nil
}

// statements gives each variable of a var group a statement of its own.
func (t tree) statements(node ast.Stmt) (list []*statement) {
	var defined []*ast.Ident
	switch node := node.(type) {
	case *ast.EmptyStmt:
		return nil
	case *ast.DeclStmt:
		for _, spec := range node.Decl.(*ast.GenDecl).Specs {
			if spec, ok := spec.(*ast.ValueSpec); ok {
				list = append(list, &statement{piece: t.piece(spec, "var ", spec.Names...)})
			}
		}
		return list
	case *ast.LabeledStmt:
		if _, defines := node.Stmt.(*ast.AssignStmt); defines { // the label may as well stand by itself
			label := &statement{piece: piece{place: place{t.cell, t.offset(node.Pos())}, end: t.offset(node.Colon) + 1}}
			return append([]*statement{label}, t.statements(node.Stmt)...)
		}
	case *ast.AssignStmt:
		for _, left := range node.Lhs {
			if name, ok := left.(*ast.Ident); ok && node.Tok == token.DEFINE {
				defined = append(defined, name)
			}
		}
	}
	_, isExpression := node.(*ast.ExprStmt)
	return []*statement{{t.piece(node, "", defined...), isExpression}}
}

func (t tree) piece(node ast.Node, keyword string, declares ...*ast.Ident) piece {
	p := piece{place: place{t.cell, t.offset(node.Pos())}, end: min(t.offset(node.End()), len(t.cell.code)), keyword: keyword}
	own := map[token.Pos]bool{}
	for _, name := range declares {
		if own[name.Pos()] = true; name.Name != "_" {
			p.declares = append(p.declares, word{name.Name, t.offset(name.Pos())})
		}
	}
	ast.PreorderStack(node, nil, func(inner ast.Node, stack []ast.Node) bool {
		p.assigned = append(p.assigned, assignedBy(inner)...)
		name, ok := inner.(*ast.Ident)
		if !ok || own[name.Pos()] || name.Name == "_" {
			return true
		}
		m := mention{word: word{name.Name, t.offset(name.Pos())}}
		switch parent := stack[len(stack)-1].(type) {
		case *ast.SelectorExpr:
			if name == parent.Sel {
				p.members = append(p.members, name.Name)
				return true
			}
			m.member = parent.Sel.Name
		case *ast.KeyValueExpr:
			m.key = name == parent.Key
		case *ast.LabeledStmt, *ast.BranchStmt:
			return true
		}
		if o := name.Obj; o == nil || own[o.Pos()] || o.Pos().IsValid() && (o.Pos() < node.Pos() || o.Pos() >= node.End()) {
			p.mentions = append(p.mentions, m)
		}
		return true
	})
	return p
}

func assignedBy(node ast.Node) (list []string) {
	var targets []ast.Expr
	switch node := node.(type) {
	case *ast.AssignStmt:
		targets = node.Lhs
	case *ast.IncDecStmt:
		targets = []ast.Expr{node.X}
	}
	for _, target := range targets {
		list = append(list, firstName(target))
	}
	return list
}

// firstName is the x of *x, x.f[i] and x[T].
func firstName(e ast.Expr) string {
	for node := range ast.Preorder(e) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}
