package pricingkernel_test

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

const apiListing = "docs/api.txt"

var update = flag.Bool("update", false, "rewrite "+apiListing)

func TestExportedAPIIsAsListed(t *testing.T) {
	var api []string
	for _, p := range publicPackages(t) {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				for _, feature := range features(object) {
					api = append(api, strings.TrimPrefix(p.PkgPath, module+"/")+": "+feature)
				}
			}
		}
	}
	slices.Sort(api)
	if *update {
		testkit.NoError(t, atomicfile.Write(apiListing, []byte(strings.Join(api, "\n")+"\n"), 0o644))
	}
	data, err := os.ReadFile(apiListing)
	testkit.NoError(t, err)
	listed := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(data), "\r", "")), "\n")
	for _, feature := range listed {
		if !slices.Contains(api, feature) {
			t.Errorf("BREAKS USERS: %s", feature)
		}
	}
	for _, feature := range api {
		if !slices.Contains(listed, feature) {
			t.Errorf("new, and for ever; if it is meant, run go test . -update: %s", feature)
		}
	}
}

// features lists what a user may rely on in an exported name, one item a line.
func features(object types.Object) []string {
	qualify := func(p *types.Package) string {
		if p == object.Pkg() {
			return ""
		}
		return p.Name()
	}
	if constant, ok := object.(*types.Const); ok {
		return []string{types.ObjectString(object, qualify) + " = " + constant.Val().String()}
	}
	if function, ok := object.(*types.Func); ok {
		return []string{"func " + object.Name() + signature(function.Signature(), qualify)}
	}
	named, ok := object.Type().(*types.Named)
	if _, isType := object.(*types.TypeName); !isType || !ok {
		return []string{types.ObjectString(object, qualify)}
	}
	list := []string{types.ObjectString(object, qualify)}
	if structure, ok := named.Underlying().(*types.Struct); ok {
		list = fields("type "+object.Name()+" struct", structure, qualify)
	}
	byValue := types.NewMethodSet(named)
	for method := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		receiver := object.Name()
		if byValue.Lookup(object.Pkg(), method.Obj().Name()) == nil {
			receiver = "*" + receiver
		}
		if method.Obj().Exported() {
			list = append(list, fmt.Sprintf("method (%s) %s%s", receiver, method.Obj().Name(), signature(method.Type().(*types.Signature), qualify)))
		}
	}
	return list
}

func fields(prefix string, structure *types.Struct, qualify types.Qualifier) []string {
	list := []string{prefix}
	for field := range structure.Fields() {
		if field.Exported() {
			list = append(list, fmt.Sprintf("%s, %s %s", prefix, field.Name(), types.TypeString(field.Type(), qualify)))
		}
		if embedded, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() {
			list = append(list, fields(prefix, embedded, qualify)[1:]...)
		}
	}
	return list
}

// signature leaves out the names of parameters, on which no caller relies.
func signature(function *types.Signature, qualify types.Qualifier) string {
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var list []*types.Var
		for v := range tuple.Variables() {
			list = append(list, types.NewParam(v.Pos(), v.Pkg(), "", v.Type()))
		}
		return types.NewTuple(list...)
	}
	bare := types.NewSignatureType(nil, nil, nil, unnamed(function.Params()), unnamed(function.Results()), function.Variadic())
	var generic string
	for parameter := range function.TypeParams().TypeParams() {
		generic += fmt.Sprintf("[%s %s]", parameter, types.TypeString(parameter.Constraint(), qualify))
	}
	return generic + strings.TrimPrefix(types.TypeString(bare, qualify), "func")
}
