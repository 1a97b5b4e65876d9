package pricingkernel_test

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

const apiListing = "docs/api.txt"

var update = flag.Bool("update", false, "add new lines to "+apiListing)

func TestExportedAPIIsAsListed(t *testing.T) {
	api := commandFeatures(t)
	for _, p := range publicPackages(t) {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				for _, feature := range features(object) {
					api = append(api, strings.TrimPrefix(p.PkgPath, module+"/")+": "+feature)
				}
			}
		}
	}
	testkit.NoError(t, compareListing(apiListing, api, *update))
}

// compareListing requires the file to list exactly the API. With update it adds
// what is new, but only if nothing is gone.
func compareListing(path string, api []string, update bool) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	listed := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(data), "\r", "")), "\n")
	if gone := without(listed, api); len(gone) > 0 {
		return fmt.Errorf("these are gone, which breaks users; restore and deprecate them:\n%s", strings.Join(gone, "\n"))
	}
	added := without(api, listed)
	switch {
	case len(added) == 0:
		return nil
	case update:
		return atomicfile.Write(path, []byte(strings.Join(slices.Sorted(slices.Values(api)), "\n")+"\n"), 0o644)
	}
	return fmt.Errorf("these are new, and for ever; if they are meant, run go test . -update:\n%s", strings.Join(added, "\n"))
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

func TestUpdateAddsLinesAndNeverDropsOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "api.txt")
	testkit.NoError(t, os.WriteFile(path, []byte("kept\nreleased\n"), 0o600))
	testkit.Fails(t, compareListing(path, []string{"kept", "renamed"}, true), nil, "breaks users", "released")
	testkit.NoError(t, compareListing(path, []string{"kept", "released"}, false))

	grown := []string{"released", "kept", "added"}
	testkit.Fails(t, compareListing(path, grown, false), nil, "-update", "added")
	testkit.NoError(t, compareListing(path, grown, true))
	testkit.NoError(t, compareListing(path, grown, false))
}

var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z]+) .*  `)
	flagInHelp    = regexp.MustCompile(`(?m)^  (-[\w-]+)( \S)?`)
)

// commandFeatures lists the commands and their flags, from the help that a user sees.
func commandFeatures(t *testing.T) []string {
	help := func(args ...string) string {
		out, err := exec.Command("go", append([]string{"tool", "pricingkernel", "help"}, args...)...).Output()
		testkit.NoError(t, err)
		return string(out)
	}
	helps := map[string]string{"pricingkernel": help()}
	for _, command := range commandInHelp.FindAllStringSubmatch(helps["pricingkernel"], -1) {
		helps["pricingkernel "+command[1]] = help(command[1])
	}
	var list []string
	for command, text := range helps {
		list = append(list, "command: "+command)
		for _, match := range flagInHelp.FindAllStringSubmatch(text, -1) {
			line := "command: " + command + " " + match[1]
			if match[2] != "" {
				line += " VALUE"
			}
			list = append(list, line)
		}
	}
	return list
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
		if types.Comparable(named) { // a new slice or map field would break a user's ==
			list = append(list, "type "+object.Name()+" is comparable")
		}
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
