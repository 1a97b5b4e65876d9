package memo

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// fingerprint spells out values in full, unexported fields included, so that
// equal bytes mean equal values.
type fingerprint struct {
	bytes     []byte
	cellTypes map[string]bool // names of types that the notebook declares
	depth     int
}

const maxDepth = 200

var errOutside = errors.New("an open file or connection, whose content could change unnoticed")

var contextType = reflect.TypeFor[context.Context]()

// add appends a value with its type.
func (f *fingerprint) add(v reflect.Value) error {
	if !v.IsValid() {
		f.text("nil")
		return nil
	}
	if v.Type().Implements(contextType) {
		return nil // a context can stop the work but not change its result
	}
	f.text(v.Type().String())
	return f.value(v)
}

func (f *fingerprint) value(v reflect.Value) error {
	if f.depth++; f.depth > maxDepth {
		return fmt.Errorf("a %s that contains itself", v.Type())
	}
	defer func() { f.depth-- }()
	if t := v.Type(); t.PkgPath() == "os" && (t.Name() == "File" || t.Name() == "Root" || t.Name() == "dirFS") || t.PkgPath() == "internal/poll" {
		return errOutside
	}
	if t := v.Type(); t.PkgPath() == "main" && f.cellTypes != nil {
		name, _, _ := strings.Cut(t.Name(), "[")
		f.cellTypes[name] = true
	}
	switch kind := v.Kind(); {
	case v.CanFloat():
		f.float(v.Float())
	case v.CanInt():
		f.number(uint64(v.Int()))
	case v.CanUint():
		f.number(v.Uint())
	case v.CanComplex():
		f.float(real(v.Complex()))
		f.float(imag(v.Complex()))
	case kind == reflect.Bool:
		f.text(fmt.Sprint(v.Bool()))
	case kind == reflect.String:
		f.text(v.String())
	case kind == reflect.Slice, kind == reflect.Array:
		return f.each(v.Len(), v.Index)
	case kind == reflect.Struct:
		return f.each(v.NumField(), v.Field)
	case kind == reflect.Map:
		return f.entries(v)
	case kind == reflect.Pointer, kind == reflect.Interface:
		return f.add(v.Elem())
	case !v.IsNil():
		return fmt.Errorf("a %s, which cannot be compared between runs", v.Type())
	}
	return nil
}

func (f *fingerprint) each(n int, element func(int) reflect.Value) error {
	f.number(uint64(n))
	for i := range n {
		if err := f.value(element(i)); err != nil {
			return err
		}
	}
	return nil
}

// entries appends a map's entries in sorted order, since Go's is random.
func (f *fingerprint) entries(v reflect.Value) error {
	var entries [][]byte
	for key, value := range v.Seq2() {
		entry := fingerprint{cellTypes: f.cellTypes, depth: f.depth}
		pair := [2]reflect.Value{key, value}
		if err := entry.each(2, func(i int) reflect.Value { return pair[i] }); err != nil {
			return err
		}
		entries = append(entries, entry.bytes)
	}
	slices.SortFunc(entries, bytes.Compare)
	f.number(uint64(len(entries)))
	f.bytes = append(f.bytes, bytes.Join(entries, nil)...)
	return nil
}

// float treats -0 as 0 and all NaNs as one, as encodings do.
func (f *fingerprint) float(v float64) {
	if math.IsNaN(v) {
		v = math.NaN()
	} else if v == 0 {
		v = 0
	}
	f.number(math.Float64bits(v))
}

func (f *fingerprint) number(n uint64) { f.bytes = binary.LittleEndian.AppendUint64(f.bytes, n) }

func (f *fingerprint) text(s string) {
	f.number(uint64(len(s)))
	f.bytes = append(f.bytes, s...)
}
