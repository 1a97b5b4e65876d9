package check

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Names returns a copy of the user's n distinct names, or prefix0, prefix1, ...
// if there are none.
func Names(given []string, n int, prefix string) ([]string, error) {
	if len(given) == 0 {
		names := make([]string, n)
		for i := range names {
			names[i] = prefix + strconv.Itoa(i)
		}
		return names, nil
	}
	if len(given) != n {
		return nil, BadInput("Names has %d entries; give %d, or none", len(given), n)
	}
	for i, name := range given {
		if slices.Contains(given[:i], name) {
			return nil, BadInput("Names has %q twice; each name must differ", name)
		}
	}
	return slices.Clone(given), nil
}

// Enum names a constant that counts from 0, and any other value as in Method(9).
func Enum[T ~int](v T, names ...string) string {
	if v >= 0 && int(v) < len(names) && names[v] != "" {
		return names[v]
	}
	return fmt.Sprintf("%s(%d)", reflect.TypeFor[T]().Name(), int(v))
}

// List prints one number for each variable.
func List(values []float64) string {
	texts := make([]string, len(values))
	for k, v := range values {
		texts[k] = fmt.Sprintf("%.4g", v)
	}
	return strings.Join(texts, ", ")
}
