package keep

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"hash/maphash"
	"io"
	"maps"
	"reflect"
	"slices"
	"time"
	"unsafe"
)

// A file is a list of variables, a list of blocks and a list of maps, then a
// checksum. A reference to memory is one of these, the last followed by an
// offset and counting on through the blocks.
const (
	nilReference = iota
	emptyReference
	singletonReference
	firstBlock
)

var checksumTable = crc32.MakeTable(crc32.Castagnoli)

type encoder struct {
	blocks []region
	maps   []reflect.Value // in the order of their addresses
}

func newEncoder(group []*survey) encoder {
	var regions []region
	found := map[unsafe.Pointer]reflect.Value{}
	for _, s := range group {
		regions = append(regions, s.regions...)
		maps.Copy(found, s.maps)
	}
	return encoder{merge(regions), slices.SortedFunc(maps.Values(found), compareAddresses)}
}

func compareAddresses(a, b reflect.Value) int { return cmp.Compare(a.Pointer(), b.Pointer()) }

func encode(file io.Writer, group []*survey) error {
	checksum := crc32.New(checksumTable)
	out := bufio.NewWriter(io.MultiWriter(file, checksum))
	newEncoder(group).write(out, group)
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := file.Write(checksum.Sum(nil))
	return err
}

var digestSeed = maphash.MakeSeed()

// digest changes when the variable's value does, or the memory that holds it.
func (s *survey) digest() uint64 {
	var digest maphash.Hash
	digest.SetSeed(digestSeed)
	e := newEncoder([]*survey{s})
	e.write(&digest, nil)
	for _, block := range e.blocks {
		maphash.WriteComparable(&digest, block.from())
	}
	for _, m := range e.maps {
		maphash.WriteComparable(&digest, m.Pointer())
	}
	return digest.Sum64()
}

// write ignores errors: a hash has none, and a buffer keeps them for Flush.
func (e encoder) write(out io.Writer, group []*survey) {
	section := func(head, body []byte) {
		_, _ = out.Write(number(head, len(body)))
		_, _ = out.Write(body)
	}
	_, _ = out.Write(number(number(number(nil, len(group)), len(e.blocks)), len(e.maps)))
	for _, s := range group {
		own := regionOf(s.variable.value())
		section(e.reference(appendType(nil, own.elem), own), []byte(s.variable.Name))
	}
	for _, block := range e.blocks {
		section(number(appendType(nil, block.elem), block.count), e.elements(block))
	}
	for _, m := range e.maps {
		section(number(nil, m.Len()), e.entries(m))
	}
}

func (e encoder) elements(block region) (out []byte) {
	if isFlat(block.elem) {
		return block.bytes()
	}
	for i := range block.count {
		out = e.value(out, block.at(i))
	}
	return out
}

// entries are sorted, since Go's order is random and a digest must not be.
func (e encoder) entries(m reflect.Value) []byte {
	var entries [][]byte
	for entry := m.MapRange(); entry.Next(); {
		entries = append(entries, e.value(e.value(nil, addressable(entry.Key())), addressable(entry.Value())))
	}
	slices.SortFunc(entries, bytes.Compare)
	return bytes.Join(entries, nil)
}

func (e encoder) value(out []byte, v reflect.Value) []byte {
	if isFlat(v.Type()) || processBound(v) != "" { // the second only in a digest
		return append(out, regionOf(v).bytes()...)
	}
	switch v.Kind() {
	case reflect.String:
		return append(number(out, v.Len()), v.String()...)
	case reflect.Struct:
		if v.Type() == timeType { // its stopwatch reading counts from the start of this process
			v = addressable(reflect.ValueOf(v.Interface().(time.Time).Round(0)))
		}
		for i := range v.NumField() {
			out = e.value(out, field(v, i))
		}
		return out
	case reflect.Array:
		for i := range v.Len() {
			out = e.value(out, v.Index(i))
		}
		return out
	}
	if v.IsNil() {
		return number(out, nilReference)
	}
	switch v.Kind() {
	case reflect.Pointer:
		if index := singletonIndex(v); index >= 0 {
			return number(number(out, singletonReference), index)
		}
		return e.reference(out, target(v))
	case reflect.Slice:
		return number(number(e.reference(out, target(v)), v.Len()), v.Cap())
	case reflect.Map:
		index, _ := slices.BinarySearchFunc(e.maps, v, compareAddresses)
		return number(out, 1+index)
	}
	return e.value(appendType(number(out, 1), v.Elem().Type()), addressable(v.Elem()))
}

func (e encoder) reference(out []byte, r region) []byte {
	if r.size() == 0 {
		return number(out, emptyReference)
	}
	index, _ := locate(e.blocks, r.from())
	return number(number(out, firstBlock+index), int(r.from()-e.blocks[index].from()))
}

func number(out []byte, n int) []byte { return binary.AppendUvarint(out, uint64(n)) }

func appendType(out []byte, t reflect.Type) []byte {
	return binary.LittleEndian.AppendUint64(out, signature(t))
}
