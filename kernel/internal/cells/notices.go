package cells

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/libsource"
)

// inspector looks for valid Go that an R or Python user is unlikely to mean.
type inspector struct {
	*checked
	lagged     map[types.Object]bool
	readsDates bool
}

// notices also returns the variables that are left holding a lagged series.
func notices(c *checked, cell *Cell, s scope) (list []string, lagged names) {
	in := inspector{c, map[types.Object]bool{}, strings.Contains(cell.code, ".Dates")}
	for name, v := range s.values {
		if object := c.pkg.Scope().Lookup(name); object != nil {
			in.lagged[object] = v.lagged
		}
	}
	ast.PreorderStack(c.file, nil, func(node ast.Node, stack []ast.Node) bool {
		in.trackLags(node)
		if notice := in.inspect(node, stack); notice != "" && c.placeOf(node.Pos()).cell == cell {
			line, _ := c.placeOf(node.Pos()).lineAndColumn()
			list = append(list, fmt.Sprintf("in line %d, %s", line, strings.ReplaceAll(notice, prime, "")))
		}
		return true
	})
	lagged = names{}
	for object, is := range in.lagged {
		if object != nil && object.Parent() == c.pkg.Scope() {
			lagged[object.Name()] = is
		}
	}
	return slices.Compact(list), lagged
}

func (in inspector) inspect(node ast.Node, stack []ast.Node) string {
	switch node := node.(type) {
	case *ast.BinaryExpr:
		x, y := operand(node.X), operand(node.Y)
		switch {
		case !isBasic(in.info.TypeOf(node.X), types.IsInteger) || !isBasic(in.info.TypeOf(node.Y), types.IsInteger):
		case node.Op == token.QUO && in.meantAsFraction(node, stack):
			return fmt.Sprintf("%s/%s divides whole numbers and drops the remainder%s. Write %s.", x, y, in.result(node), in.fraction(node))
		case node.Op == token.XOR && !in.worksOnBits(node, stack):
			base, exponent := besidePower(node)
			return fmt.Sprintf("%s^%s is not a power in Go%s. Write math.Pow(%s, %s).", x, y, in.result(node), in.asFloat(base), in.asFloat(exponent))
		}
	case *ast.SelectorExpr:
		if node.Sel.Name == "Values" && !in.readsDates && in.isLagged(node.X) {
			return fmt.Sprintf("%s is not shifted, because Lag moves the dates. Line series up by date first, with series.Join.", types.ExprString(node))
		}
	}
	return ""
}

func operand(e ast.Expr) string { return strings.ReplaceAll(types.ExprString(e), " ", "") }

func (in inspector) result(e ast.Expr) string {
	if v := in.info.Types[e].Value; v != nil {
		return ": it is " + v.String()
	}
	return ""
}

func (in inspector) fraction(division *ast.BinaryExpr) string {
	if literal, ok := division.X.(*ast.BasicLit); ok {
		return literal.Value + ".0/" + in.asFloat(division.Y)
	}
	return "float64(" + operand(division.X) + ")/" + in.asFloat(division.Y)
}

func (in inspector) asFloat(e ast.Expr) string {
	if basic, ok := in.info.TypeOf(e).(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 || isLiteral(e) {
		return operand(e)
	}
	return "float64(" + operand(e) + ")"
}

// besidePower finds the 3 and 2 of 5*3^2, which Go reads as (5*3)^2.
func besidePower(power *ast.BinaryExpr) (base, exponent ast.Expr) {
	base, exponent = power.X, power.Y
	for inner, ok := base.(*ast.BinaryExpr); ok; inner, ok = base.(*ast.BinaryExpr) {
		base = inner.Y
	}
	for inner, ok := exponent.(*ast.BinaryExpr); ok; inner, ok = exponent.(*ast.BinaryExpr) {
		exponent = inner.X
	}
	return base, exponent
}

func isLiteral(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		switch node.(type) {
		case *ast.BasicLit, *ast.ParenExpr, *ast.UnaryExpr, *ast.BinaryExpr:
		default:
			return false
		}
	}
	return true
}

// meantAsFraction tells 1/4 from the n/2 of an index.
func (in inspector) meantAsFraction(division *ast.BinaryExpr, stack []ast.Node) bool {
	x, y, quotient := in.info.Types[division.X].Value, in.info.Types[division.Y].Value, in.info.Types[division].Value
	if quotient != nil && constant.Compare(constant.BinaryOp(quotient, token.MUL, y), token.EQL, x) {
		return false // nothing is dropped
	}
	if x != nil && constant.Compare(x, token.EQL, constant.MakeInt64(1)) {
		return true
	}
	// Climb to what the arithmetic is for.
	var whole ast.Expr = division
	for ; isArithmetic(stack[len(stack)-1]) && !isBasic(in.info.TypeOf(whole), types.IsFloat); stack = stack[:len(stack)-1] {
		if outer, ok := stack[len(stack)-1].(*ast.BinaryExpr); ok && (outer.Op == token.REM || outer.Op == token.MUL && operand(outer.Y) == operand(division.Y)) {
			return false // as in n/4*4, which rounds down on purpose
		}
		whole = stack[len(stack)-1].(ast.Expr)
	}
	if isBasic(in.info.TypeOf(whole), types.IsFloat) {
		return true
	}
	switch use := stack[len(stack)-1].(type) {
	case *ast.CallExpr:
		if function := in.info.Types[use.Fun]; function.IsType() {
			_, hasUnits := in.info.TypeOf(division).(*types.Named) // as a time.Duration has
			return isBasic(function.Type, types.IsFloat) && !hasUnits
		}
		return isLiteral(division) && takesAnything(in.info.TypeOf(use.Fun))
	case *ast.AssignStmt:
		return isLiteral(division) && use.Tok == token.DEFINE
	case *ast.ValueSpec:
		return isLiteral(division) && use.Type == nil
	}
	return false
}

func isArithmetic(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.ParenExpr, *ast.UnaryExpr:
		return true
	case *ast.BinaryExpr:
		return node.Op.Precedence() >= token.ADD.Precedence()
	}
	return false
}

// takesAnything reports a function such as fmt.Println.
func takesAnything(t types.Type) bool {
	signature, ok := t.(*types.Signature)
	if !ok || !signature.Variadic() {
		return false
	}
	last, ok := signature.Params().At(signature.Params().Len() - 1).Type().(*types.Slice)
	return ok && types.IsInterface(last.Elem())
}

var bitwise = regexp.MustCompile(`<<|>>|[&|]|\b0[xXbBoO]`)

// worksOnBits reports a ^ among masks and shifts, or on a type other than int.
func (in inspector) worksOnBits(xor *ast.BinaryExpr, stack []ast.Node) bool {
	var whole ast.Expr = xor
	for ; isArithmetic(stack[len(stack)-1]); stack = stack[:len(stack)-1] {
		whole = stack[len(stack)-1].(ast.Expr)
	}
	sized := func(e ast.Expr) bool {
		return in.info.Types[e].Value == nil && !types.Identical(in.info.TypeOf(e), types.Typ[types.Int]) ||
			!isLiteral(e) && isBasic(in.info.TypeOf(e), types.IsUnsigned)
	}
	return sized(xor.X) || sized(xor.Y) || bitwise.MatchString(types.ExprString(whole))
}

func (in inspector) trackLags(node ast.Node) {
	var left, right []ast.Expr
	switch node := node.(type) {
	case *ast.AssignStmt:
		left, right = node.Lhs, node.Rhs
	case *ast.ValueSpec:
		for _, name := range node.Names {
			left = append(left, name)
		}
		right = node.Values
	}
	for i, target := range left {
		if name, ok := target.(*ast.Ident); ok && right != nil {
			in.lagged[in.info.ObjectOf(name)] = len(left) == len(right) && in.isLagged(right[i])
		}
	}
}

// isLagged reports a series that comes from Lag, with nothing since that could
// have lined it up with another.
func (in inspector) isLagged(e ast.Expr) bool {
	if t := in.info.TypeOf(e); t == nil || t.String() != libsource.Module+"/lib/series.Series" {
		return false
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return in.lagged[in.info.Uses[e]]
	case *ast.CallExpr:
		method, ok := e.Fun.(*ast.SelectorExpr)
		pointwise := !slices.ContainsFunc(e.Args, func(arg ast.Expr) bool { return !isBasic(in.info.TypeOf(arg), types.IsNumeric|types.IsString) })
		return ok && (method.Sel.Name == "Lag" || pointwise && in.isLagged(method.X))
	}
	return false
}
