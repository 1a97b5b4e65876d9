package memo

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// outsideReaders are packages, or single functions, whose answers depend on
// files or the network, which a key cannot see.
var outsideReaders = []string{
	"os", "os/exec", "io/ioutil", "net", "net/http", "database/sql", "github.com/xuri/excelize/v2",
	libsource.Module + "/datasets/datafile",
	libsource.Module + "/lib/study.Load",
}

// program is the file that gonb made of the cells so far.
type program struct {
	source  []byte
	files   *token.FileSet
	parsed  *ast.File
	imports map[string]string // path by name
}

func parseProgram(source []byte) (*program, error) {
	p := &program{source: source, files: token.NewFileSet(), imports: map[string]string{}}
	var err error
	if p.parsed, err = parser.ParseFile(p.files, "", source, 0); err != nil {
		return nil, err
	}
	for _, spec := range p.parsed.Imports {
		importPath := strings.Trim(spec.Path.Value, "\"`")
		name := path.Base(strings.TrimSuffix(importPath, "/v2"))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		p.imports[name] = importPath
	}
	return p, nil
}

// cachedCall finds the call of Cached that opens on a line.
func (p *program) cachedCall(cell string, line int) (*ast.CallExpr, error) {
	var calls []*ast.CallExpr
	for node := range ast.Preorder(p.parsed) {
		call, ok := node.(*ast.CallExpr)
		if !ok || len(call.Args) == 0 {
			continue
		}
		if at := p.files.Position(call.Lparen); at.Filename != cell || at.Line != line {
			continue
		}
		if name, _, _ := strings.Cut(p.text(call.Fun), "["); name == "Cached" || strings.HasSuffix(name, ".Cached") {
			calls = append(calls, call)
		}
	}
	if len(calls) != 1 {
		return nil, fmt.Errorf("call it by name, once on a line; this line has %d calls", len(calls))
	}
	return calls[0], nil
}

// lineDirective says where code was typed, which does not bear on its result.
var lineDirective = regexp.MustCompile(`/\*line Cell\[[0-9.]+\]:\d+:\d+\*/`)

func (p *program) text(node ast.Node) string {
	file := p.files.File(node.Pos())
	return lineDirective.ReplaceAllString(string(p.source[file.Offset(node.Pos()):file.Offset(node.End())]), "")
}

// reach gathers the code that a cached function can run.
type reach struct {
	*program
	visited  map[ast.Node]bool
	code     map[string]bool    // source text of each piece
	listed   map[token.Pos]bool // where the variables in the key are declared
	unlisted map[string]bool
	outside  string // the first use of an outside reader
}

// codeOf returns the source that the call's function depends on, given the
// notebook's types found in its inputs. It fails if the function could also
// depend on something that is not in the key.
func (p *program) codeOf(call *ast.CallExpr, inputTypes map[string]bool) (string, error) {
	r := reach{program: p, visited: map[ast.Node]bool{}, code: map[string]bool{}, listed: map[token.Pos]bool{}, unlisted: map[string]bool{}}
	var listed []string
	for _, input := range call.Args[1:] {
		if name, ok := input.(*ast.Ident); ok && name.Obj != nil {
			r.listed[name.Obj.Pos()] = true
		}
		listed = append(listed, p.text(input))
	}
	r.visit(call.Args[0])
	for node := range ast.Preorder(p.parsed) {
		if spec, ok := node.(*ast.TypeSpec); ok && inputTypes[spec.Name.Name] {
			r.visitType(spec)
		}
	}
	if r.outside != "" {
		return "", fmt.Errorf("the function uses %s, and a changed file would go unnoticed; read the data outside it, into a variable that you list", r.outside)
	}
	for _, name := range listed {
		if r.unlisted[name] {
			return "", fmt.Errorf("the function also uses another variable named %s than the one listed; rename one of them, and list both", name)
		}
	}
	if missing := slices.Sorted(maps.Keys(r.unlisted)); len(missing) > 0 {
		return "", fmt.Errorf("the function uses %s from outside; list every such variable after it, as in nb.Cached(func..., %s)",
			strings.Join(missing, " and "), strings.Join(append(listed, missing...), ", "))
	}
	// The order of the list matters: it says which value belongs to which name.
	pieces := append([]string{p.text(call)}, slices.Sorted(maps.Keys(r.code))...)
	return strings.Join(pieces, "\n"), nil
}

func (r *reach) visit(piece ast.Node) {
	if r.visited[piece] {
		return
	}
	r.visited[piece], r.code[r.text(piece)] = true, true
	for node := range ast.Preorder(piece) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			r.visitPackage(node)
		case *ast.Ident:
			if node.Obj != nil && (node.Obj.Pos() < piece.Pos() || node.Obj.Pos() >= piece.End()) {
				r.visitOuter(node)
			}
		}
	}
}

func (r *reach) visitPackage(selector *ast.SelectorExpr) {
	name, ok := selector.X.(*ast.Ident)
	if !ok || name.Obj != nil {
		return
	}
	importPath := r.imports[name.Name]
	r.code[name.Name+" = "+importPath] = true
	if r.outside == "" && (slices.Contains(outsideReaders, importPath) || slices.Contains(outsideReaders, importPath+"."+selector.Sel.Name)) {
		r.outside = r.text(selector)
	}
}

// visitOuter follows a name declared outside the piece being read.
func (r *reach) visitOuter(name *ast.Ident) {
	switch declaration := name.Obj.Decl.(type) {
	case *ast.FuncDecl:
		r.visit(declaration)
	case *ast.TypeSpec:
		r.visitType(declaration)
	default:
		if name.Obj.Kind == ast.Con {
			r.visitConstant(name.Obj.Pos())
		} else if !r.listed[name.Obj.Pos()] {
			r.unlisted[name.Name] = true
		}
	}
}

// visitConstant takes the whole block, since iota depends on the neighbours.
func (r *reach) visitConstant(at token.Pos) {
	for node := range ast.Preorder(r.parsed) {
		if block, ok := node.(*ast.GenDecl); ok && block.Tok == token.CONST && block.Pos() <= at && at < block.End() {
			r.visit(block)
		}
	}
}

func (r *reach) visitType(spec *ast.TypeSpec) {
	r.visit(spec)
	for _, declaration := range r.parsed.Decls {
		method, ok := declaration.(*ast.FuncDecl)
		if !ok || method.Recv == nil || len(method.Recv.List) == 0 {
			continue
		}
		if receiver, _, _ := strings.Cut(r.text(method.Recv.List[0].Type), "["); strings.Trim(receiver, "*() ") == spec.Name.Name {
			r.visit(method)
		}
	}
}
