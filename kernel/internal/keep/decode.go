package keep

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"unsafe"
)

var (
	errDamaged     = errors.New("its file is damaged")
	errTypeChanged = errors.New("a type in it, or in a variable that it points into, has changed or gone since")
)

// reader takes a file apart. After its first error it gives zeros.
type reader struct {
	data []byte
	err  *error
}

func (r *reader) fail(err error) {
	if r.data = nil; *r.err == nil {
		*r.err = err
	}
}

func (r *reader) bytes(n int) []byte {
	if n > len(r.data) {
		r.fail(errDamaged)
		return nil
	}
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) number() int {
	n, width := binary.Uvarint(r.data)
	if width <= 0 || n > math.MaxInt {
		r.fail(errDamaged)
		return 0
	}
	r.data = r.data[width:]
	return int(n)
}

func (r *reader) signature() uint64 {
	var word [8]byte
	copy(word[:], r.bytes(len(word)))
	return binary.LittleEndian.Uint64(word[:])
}

func (r *reader) section() *reader { return &reader{r.bytes(r.number()), r.err} }

// stored is a block or a map of the file, which is read only if it is reached.
type stored struct {
	signature uint64
	count     int
	content   *reader
	block     region
	made      reflect.Value // the map
}

type decoder struct {
	err          error
	types        map[uint64]reflect.Type
	blocks, maps []stored
	unread       []*stored
}

// decode sets the variables, which may be only some of those in the file.
func decode(data []byte, variables []Variable, heldTypes []any) error {
	end := len(data) - crc32.Size
	if end < 0 || crc32.Checksum(data[:end], checksumTable) != binary.BigEndian.Uint32(data[end:]) {
		return errDamaged
	}
	d := &decoder{types: map[uint64]reflect.Type{}}
	for _, t := range privateTypes {
		d.learn(t)
	}
	for _, pointer := range heldTypes {
		d.learn(reflect.TypeOf(pointer))
	}
	index := d.readIndex(&reader{data[:end], &d.err})
	for _, v := range variables {
		d.learn(v.value().Type())
		entry, found := index[v.Name]
		switch block := entry.reference - firstBlock; {
		case d.err != nil, !found, block >= len(d.blocks):
			return errDamaged
		case entry.signature != signature(v.value().Type()):
			return errTypeChanged
		case block >= 0: // so that pointers to the variable lead to it again
			d.blocks[block].block = regionOf(v.value())
			d.unread = append(d.unread, &d.blocks[block])
		}
	}
	for len(d.unread) > 0 && d.err == nil {
		next := d.unread[len(d.unread)-1]
		d.unread = d.unread[:len(d.unread)-1]
		d.fill(next.content, next.block)
	}
	return d.err
}

func (d *decoder) learn(t reflect.Type) {
	for _, part := range within(t) {
		d.types[signature(part)] = part
	}
}

type indexEntry struct {
	signature uint64
	reference int
}

func (d *decoder) readIndex(r *reader) map[string]indexEntry {
	variables, blocks, maps := r.number(), r.number(), r.number()
	index := map[string]indexEntry{}
	for i := 0; i < variables && d.err == nil; i++ {
		entry := indexEntry{r.signature(), r.number()}
		if entry.reference >= firstBlock {
			r.number() // a variable starts its block
		}
		index[string(r.section().data)] = entry
	}
	for len(d.blocks) < blocks && d.err == nil {
		d.blocks = append(d.blocks, stored{signature: r.signature(), count: r.number(), content: r.section()})
	}
	for len(d.maps) < maps && d.err == nil {
		d.maps = append(d.maps, stored{count: r.number(), content: r.section()})
	}
	return index
}

func (d *decoder) fill(r *reader, block region) {
	if isFlat(block.elem) {
		copy(block.bytes(), r.bytes(int(block.size())))
		return
	}
	for i := 0; i < block.count && d.err == nil; i++ {
		d.value(r, block.at(i))
	}
}

func (d *decoder) value(r *reader, v reflect.Value) {
	switch kind := v.Kind(); {
	case isFlat(v.Type()):
		d.fill(r, regionOf(v))
	case kind == reflect.String:
		v.SetString(string(r.section().data))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(r, field(v, i))
		}
	case kind == reflect.Array:
		d.fill(r, region{regionOf(v).start, v.Type().Elem(), v.Len()})
	default:
		if reference := r.number(); reference != nilReference {
			d.referent(r, v, reference)
		}
	}
}

// referent sets a pointer, slice, map or interface that is not nil.
func (d *decoder) referent(r *reader, v reflect.Value, reference int) {
	switch v.Kind() {
	case reflect.Pointer:
		address, room := d.address(r, reference)
		if reference != singletonReference && room < v.Type().Elem().Size() {
			r.fail(errDamaged)
			return
		}
		*(*unsafe.Pointer)(regionOf(v).start) = address
	case reflect.Slice:
		address, room := d.address(r, reference)
		length, capacity := r.number(), r.number()
		if size := v.Type().Elem().Size(); address == nil || length > capacity || size > 0 && uintptr(capacity) > room/size {
			r.fail(errDamaged)
			return
		}
		v.Set(reflect.SliceAt(v.Type().Elem(), address, capacity).Slice(0, length))
	case reflect.Map:
		d.setMap(r, v, reference-1)
	case reflect.Interface:
		t := d.types[r.signature()]
		if t == nil || !t.Implements(v.Type()) {
			r.fail(errTypeChanged)
			return
		}
		held := reflect.New(t).Elem()
		d.value(r, held)
		v.Set(held)
	default:
		r.fail(errDamaged)
	}
}

// address follows a reference, and says how many bytes lie behind it.
func (d *decoder) address(r *reader, reference int) (address unsafe.Pointer, room uintptr) {
	if reference == emptyReference {
		return unsafe.Pointer(new(struct{})), 0
	}
	offset := r.number()
	if reference == singletonReference && offset < len(singletons) {
		return reflect.ValueOf(singletons[offset]).UnsafePointer(), 0
	}
	if reference < firstBlock || reference-firstBlock >= len(d.blocks) {
		r.fail(errDamaged)
		return nil, 0
	}
	s := &d.blocks[reference-firstBlock]
	if s.block.start == nil {
		elem := d.types[s.signature]
		if elem == nil {
			r.fail(errTypeChanged)
			return nil, 0
		}
		count := min(s.count, len(s.content.data)) // each element takes a byte at least
		s.block = target(reflect.MakeSlice(reflect.SliceOf(elem), count, count))
		d.unread = append(d.unread, s)
	}
	if uintptr(offset) >= s.block.size() {
		r.fail(errDamaged)
		return nil, 0
	}
	return unsafe.Add(s.block.start, offset), s.block.size() - uintptr(offset)
}

func (d *decoder) setMap(r *reader, v reflect.Value, index int) {
	if index >= len(d.maps) {
		r.fail(errDamaged)
		return
	}
	s := &d.maps[index]
	if !s.made.IsValid() {
		s.made = reflect.MakeMap(v.Type())
		for range min(s.count, 1+len(s.content.data)) {
			key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			d.value(s.content, key)
			d.value(s.content, value)
			if !key.Comparable() {
				r.fail(errDamaged)
				return
			}
			s.made.SetMapIndex(key, value)
		}
	}
	if !s.made.CanConvert(v.Type()) {
		r.fail(errDamaged)
		return
	}
	v.Set(s.made.Convert(v.Type()))
}
