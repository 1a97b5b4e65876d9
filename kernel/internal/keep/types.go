package keep

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"hash/fnv"
	"io"
	"io/fs"
	"math/rand"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// singletons are known by their address, so a copy would not do.
var singletons = []any{
	time.Local, time.UTC, io.EOF, io.ErrUnexpectedEOF, fs.ErrNotExist, fs.ErrExist, fs.ErrPermission, fs.ErrInvalid, fs.ErrClosed,
	context.Canceled, errors.ErrUnsupported, strconv.ErrRange, strconv.ErrSyntax,
	fault.ErrBadInput, fault.ErrNoFinitePrice, fault.ErrNotIdentified, fault.ErrNoConvergence,
}

func singletonIndex(pointer reflect.Value) int {
	return slices.IndexFunc(singletons, func(s any) bool { return reflect.ValueOf(s).UnsafePointer() == pointer.UnsafePointer() })
}

// privateTypes are often found in interfaces, and no cell could name them.
var privateTypes = []reflect.Type{
	plainErrorType,
	reflect.TypeOf(fmt.Errorf("%w", io.EOF)),
	reflect.TypeOf(fmt.Errorf("%w%w", io.EOF, io.EOF)),
	reflect.TypeOf(errors.Join(io.EOF)),
	reflect.TypeOf(context.DeadlineExceeded),
	reflect.TypeOf(rand.NewSource(0)),
}

var (
	plainErrorType = reflect.TypeOf(io.EOF)
	timeType       = reflect.TypeFor[time.Time]()
	contextType    = reflect.TypeFor[context.Context]()
)

// processBound names a value that means nothing in another process.
func processBound(v reflect.Value) string {
	switch kind := v.Kind(); {
	case kind == reflect.String, kind == reflect.Array, kind != reflect.Struct && v.IsNil():
		return ""
	case kind == reflect.Func:
		return "a function"
	case kind == reflect.Chan:
		return "a channel"
	case kind == reflect.UnsafePointer:
		return "an unsafe pointer"
	case kind == reflect.Interface && v.Elem().Type().Implements(contextType):
		return "a context"
	case v.Type() == plainErrorType && singletonIndex(v) < 0 && isLinkedIn(v.UnsafePointer()):
		return "an error variable, which errors.Is would no longer recognize"
	case kind == reflect.Struct:
		return handles[v.Type().PkgPath()+"."+v.Type().Name()]
	}
	return ""
}

var handles = map[string]string{
	"os.File": "an open file", "os.Root": "an open folder", "os.Process": "a process", "internal/poll.FD": "a connection",
	"time.Timer": "a timer", "time.Ticker": "a timer", "internal/abi.Type": "a reflect.Type",
}

// isLinkedIn tells the program's own data from the heap, which lies far away.
func isLinkedIn(address unsafe.Pointer) bool {
	here, there := uintptr(unsafe.Pointer(&singletons)), uintptr(address)
	return max(here, there)-min(here, there) < 1<<26
}

var flatTypes = map[reflect.Type]bool{}

// isFlat reports a type that is nothing but its bytes.
func isFlat(t reflect.Type) bool {
	switch kind := t.Kind(); {
	case kind <= reflect.Complex128:
		return true
	case kind == reflect.Array:
		return t.Len() == 0 || isFlat(t.Elem())
	case kind != reflect.Struct:
		return false
	}
	flat, known := flatTypes[t]
	if !known {
		flat = !slices.ContainsFunc(parts(t), func(part reflect.Type) bool { return !isFlat(part) })
		flatTypes[t] = flat
	}
	return flat
}

// parts are the types that t is made of.
func parts(t reflect.Type) (list []reflect.Type) {
	switch t.Kind() {
	case reflect.Map:
		return []reflect.Type{t.Key(), t.Elem()}
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return []reflect.Type{t.Elem()}
	case reflect.Struct:
		for i := range t.NumField() {
			list = append(list, t.Field(i).Type)
		}
	}
	return list
}

// within lists t and, once each, every type that it is made of.
func within(t reflect.Type) []reflect.Type {
	list := []reflect.Type{t}
	for i := 0; i < len(list); i++ {
		for _, part := range parts(list[i]) {
			if !slices.Contains(list, part) {
				list = append(list, part)
			}
		}
	}
	return list
}

var signatures = map[reflect.Type]uint64{}

// signature is the same in two programs only if the type is.
func signature(t reflect.Type) uint64 {
	if known, ok := signatures[t]; ok {
		return known
	}
	digest := fnv.New64a()
	for _, part := range within(t) {
		if !strings.HasPrefix(part.String(), "main.") { // whose path is another in a %test cell
			fmt.Fprintln(digest, part.PkgPath())
		}
		fmt.Fprintln(digest, part, part.Kind(), part.Size(), parts(part))
		for i := 0; part.Kind() == reflect.Struct && i < part.NumField(); i++ {
			fmt.Fprintln(digest, part.Field(i).Name)
		}
	}
	signatures[t] = digest.Sum64()
	return signatures[t]
}

// Package is how the text of a type names a package: by its path, which the
// kernel turns into an import.
func Package(path string) string { return "«" + path + "»" }

// Nameable reports whether a cell can refer to a type of another package.
func Nameable(path, name string) bool {
	return token.IsExported(name) && !strings.Contains("/"+path+"/", "/internal/")
}

// spell writes a type as a cell would, if a cell can.
func spell(t reflect.Type) (text string, ok bool) {
	if t.Name() != "" {
		return spellName(strings.TrimPrefix(t.PkgPath()+"."+t.Name(), "."))
	}
	var inner []string
	for i, part := range parts(t) {
		text, ok := spell(part)
		if !ok {
			return "", false
		}
		if t.Kind() == reflect.Struct {
			text, ok = spellField(t.Field(i), text)
		}
		if inner = append(inner, text); !ok {
			return "", false
		}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return "*" + inner[0], true
	case reflect.Slice:
		return "[]" + inner[0], true
	case reflect.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), inner[0]), true
	case reflect.Map:
		return fmt.Sprintf("map[%s]%s", inner[0], inner[1]), true
	case reflect.Struct:
		return "struct{" + strings.Join(inner, "; ") + "}", true
	}
	return "interface{}", t == reflect.TypeFor[any]()
}

func spellField(f reflect.StructField, typeText string) (text string, ok bool) {
	if text = typeText; !f.Anonymous {
		text = f.Name + " " + text
	}
	if f.Tag != "" {
		text += " " + strconv.Quote(string(f.Tag))
	}
	return text, f.IsExported() || f.PkgPath == "main"
}

// spellName rewrites a name such as main.Pair[int,math/big.Int].
func spellName(name string) (text string, ok bool) {
	for name != "" {
		end := strings.IndexAny(name+",", "[],* ")
		word := name[:max(end, 1)]
		name = name[len(word):]
		if dot := strings.LastIndex(word, "."); dot > 0 {
			path, local := strings.ReplaceAll(word[:dot], "%2e", "."), word[dot+1:]
			if word = Package(path) + "." + local; path == "main" {
				word = local
			}
			if !token.IsIdentifier(local) || path != "main" && !Nameable(path, local) {
				return "", false
			}
		}
		text += word
	}
	return text, true
}
