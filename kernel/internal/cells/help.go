package cells

import (
	"cmp"
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
)

// Help describes the name at the cursor, or else the function or struct whose
// brackets the cursor is in. It is "" if there is nothing to say.
func (n *Notebook) Help(ctx context.Context, text string, cursor int) string {
	for at := cursor; at >= 0; at = openBracket(text[:at]) {
		from, to := at-len(nameEnding.FindString(text[:at])), at+len(nameStarting.FindString(text[at:]))
		if name := text[from:to]; token.IsIdentifier(name) {
			if object, found := n.candidates(ctx, text, from, to)[name]; found {
				return strings.TrimSpace(n.describe(ctx, name, object))
			}
		}
	}
	return ""
}

// openBracket is the offset of the last bracket that is still open, or -1.
func openBracket(code string) int {
	tokens, depth := tokensOf(code), 0
	for i := len(tokens) - 1; i >= 0; i-- {
		if depth += tokens[i].nesting(); depth > 0 {
			return tokens[i].offset
		}
	}
	return -1
}

func (n *Notebook) describe(ctx context.Context, name string, object types.Object) string {
	if imported, ok := object.(*types.PkgName); ok {
		return n.describePackage(imported.Imported())
	}
	declared := object == nil || object.Pkg() != nil && object.Parent() == object.Pkg().Scope() && object.Pkg().Path() == "main"
	if v, kept := n.scope.values[name]; kept && declared {
		text := "var " + name + " " + readable(v.typeText) + "\n\n" + n.scope.state(name)
		if v.lost == "" {
			text += ", " + byteCount(v.size)
		}
		return text + "\n\n" + n.commentOnType(object)
	}
	if d := n.scope.declaration(name); d != nil && declared {
		if d.kind == token.VAR && object != nil {
			return types.ObjectString(object, byName) + "\n\n" + n.scope.state(name) + ":\n" + d.text()
		}
		return d.keyword + d.text()
	}
	if object == nil {
		return n.describePackage(n.packageNamed(ctx, name))
	}
	heading, comment := n.source(object)
	return cmp.Or(heading, types.ObjectString(object, byName)) + "\n\n" + cmp.Or(comment, n.commentOnType(object))
}

func (n *Notebook) commentOnType(variable types.Object) string {
	if variable == nil {
		return ""
	}
	t := variable.Type()
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if t, ok := t.(named); ok {
		_, comment := n.source(t.Obj())
		return comment
	}
	return ""
}

func (n *Notebook) describePackage(pkg *types.Package) string {
	if pkg == nil {
		return ""
	}
	sources, _ := filepath.Glob(filepath.Join(n.Tools.Folder(pkg.Path()), "*.go")) // at worst there is no comment
	comment := ""
	for _, source := range sources {
		file, err := parser.ParseFile(token.NewFileSet(), source, nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil && strings.HasPrefix(file.Doc.Text(), "Package "+pkg.Name()) {
			comment = file.Doc.Text()
		}
	}
	return "package " + pkg.Name() + " // " + pkg.Path() + "\n\n" + comment
}

// source finds an imported object's comment, and for a type its declaration.
func (n *Notebook) source(object types.Object) (declaration, comment string) {
	if object.Pkg() == nil || n.Tools.Folder(object.Pkg().Path()) == "" {
		return "", ""
	}
	at, files := n.Tools.Files.Position(object.Pos()), token.NewFileSet()
	path := filepath.Join(n.Tools.Folder(object.Pkg().Path()), filepath.Base(at.Filename))
	text, err := os.ReadFile(path)
	if err != nil {
		return "", ""
	}
	file, _ := parser.ParseFile(files, path, text, parser.ParseComments) // it has been compiled
	ast.PreorderStack(file, nil, func(node ast.Node, stack []ast.Node) bool {
		if name, ok := node.(*ast.Ident); !ok || name.Name != object.Name() || files.Position(name.Pos()).Line != at.Line {
			return true
		}
		group, _ := stack[max(len(stack)-2, 0)].(*ast.GenDecl)
		switch parent := stack[len(stack)-1].(type) {
		case *ast.FuncDecl:
			comment = parent.Doc.Text()
		case *ast.Field:
			comment = cmp.Or(comment, parent.Doc.Text()+parent.Comment.Text())
		case *ast.ValueSpec:
			comment = cmp.Or(parent.Doc.Text()+parent.Comment.Text(), group.Doc.Text())
		case *ast.TypeSpec:
			comment = cmp.Or(parent.Doc.Text(), group.Doc.Text())
			declaration = "type " + string(text[parent.Pos()-file.FileStart:parent.End()-file.FileStart])
		}
		return true
	})
	return declaration, comment
}
