package keep

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"unsafe"
)

// region is a run of elements in memory: a variable, the target of a pointer, or
// a slice up to its capacity.
type region struct {
	start unsafe.Pointer
	elem  reflect.Type
	count int
}

func (r region) from() uintptr { return uintptr(r.start) }
func (r region) to() uintptr   { return r.from() + r.size() }
func (r region) size() uintptr { return uintptr(r.count) * r.elem.Size() }

func (r region) at(i int) reflect.Value {
	return reflect.NewAt(r.elem, unsafe.Add(r.start, uintptr(i)*r.elem.Size())).Elem()
}

func (r region) bytes() []byte { return unsafe.Slice((*byte)(r.start), r.size()) }

// regionOf is the memory of an addressable value.
func regionOf(v reflect.Value) region { return region{unsafe.Pointer(v.UnsafeAddr()), v.Type(), 1} }

// target is the memory that a pointer or a slice refers to.
func target(v reflect.Value) region {
	if v.Kind() == reflect.Slice {
		return region{v.UnsafePointer(), v.Type().Elem(), v.Cap()}
	}
	return region{v.UnsafePointer(), v.Type().Elem(), 1}
}

// field is a struct's field, to read and to set whatever the case of its name.
func field(v reflect.Value, i int) reflect.Value { return regionOf(v.Field(i)).at(0) }

// addressable copies what a map or an interface holds, so that it has fields.
func addressable(v reflect.Value) reflect.Value {
	held := reflect.New(v.Type()).Elem()
	held.Set(v)
	return held
}

// survey is everything that one variable reaches.
type survey struct {
	variable Variable
	regions  []region
	pointees []region // the regions that a pointer leads to
	maps     map[unsafe.Pointer]reflect.Value
	held     map[reflect.Type]bool // types found in interfaces
	problem  string                // the first thing that cannot be kept
	inline   int                   // bytes in strings and maps

	unread []region
	// Slices of one array mostly end together, which tells what has been read.
	readFrom map[regionEnd]uintptr
}

type regionEnd struct {
	to   uintptr
	elem reflect.Type
}

func surveyOf(v Variable) *survey {
	s := &survey{variable: v, maps: map[unsafe.Pointer]reflect.Value{}, held: map[reflect.Type]bool{}, readFrom: map[regionEnd]uintptr{}}
	s.add(regionOf(v.value()))
	for len(s.unread) > 0 {
		r := s.unread[len(s.unread)-1]
		s.unread = s.unread[:len(s.unread)-1]
		for i := range r.count {
			s.visit(r.at(i))
		}
	}
	for t := range s.held {
		if _, ok := spell(t); !ok {
			s.refuse(fmt.Sprintf("a %v, a type that only its own package can make", t))
		}
	}
	return s
}

func (s *survey) add(r region) {
	end := regionEnd{r.to(), r.elem}
	read, seen := s.readFrom[end]
	if r.size() == 0 || seen && read <= r.from() {
		return
	}
	s.readFrom[end], s.regions = r.from(), append(s.regions, r)
	if seen {
		r.count = int((read - r.from()) / r.elem.Size())
	}
	if !isFlat(r.elem) {
		s.unread = append(s.unread, r)
	}
}

func (s *survey) visit(v reflect.Value) {
	if isFlat(v.Type()) {
		return
	}
	if what := processBound(v); what != "" {
		s.refuse(what)
		return
	}
	switch v.Kind() {
	case reflect.String:
		s.inline += v.Len()
	case reflect.Struct:
		for i := range v.NumField() {
			s.visit(field(v, i))
		}
	case reflect.Array:
		for i := range v.Len() {
			s.visit(v.Index(i))
		}
	case reflect.Pointer:
		if !v.IsNil() && singletonIndex(v) < 0 {
			s.add(target(v))
			s.pointees = append(s.pointees, target(v))
		}
	case reflect.Slice:
		s.add(target(v))
	case reflect.Map:
		s.visitMap(v)
	case reflect.Interface:
		s.visitInterface(v)
	}
}

func (s *survey) visitMap(v reflect.Value) {
	if _, seen := s.maps[v.UnsafePointer()]; seen || v.IsNil() {
		return
	}
	s.maps[v.UnsafePointer()] = v
	s.inline += v.Len() * int(v.Type().Key().Size()+v.Type().Elem().Size())
	for entry := v.MapRange(); entry.Next(); {
		s.visit(addressable(entry.Key()))
		s.visit(addressable(entry.Value()))
	}
}

func (s *survey) visitInterface(v reflect.Value) {
	if v.IsNil() {
		return
	}
	s.visit(addressable(v.Elem()))
	if t := v.Elem().Type(); !slices.Contains(privateTypes, t) {
		s.held[t] = true
	}
}

func (s *survey) refuse(what string) { s.problem = cmp.Or(s.problem, what) }

func (s *survey) size() int {
	total := s.inline
	for _, block := range merge(s.regions) {
		total += int(block.size())
	}
	return total
}

func (s *survey) heldTypes() []string {
	var list []string
	for t := range s.held {
		text, _ := spell(t) // a type that cannot be spelt was refused
		list = append(list, text)
	}
	slices.Sort(list)
	return list
}

// pointsInto reports a pointer or a map that leads into the other's memory.
func (s *survey) pointsInto(other *survey) bool {
	blocks := merge(other.regions)
	for address := range s.maps {
		if _, shared := other.maps[address]; shared {
			return true
		}
	}
	return slices.ContainsFunc(s.pointees, func(r region) bool {
		_, found := locate(blocks, r.from())
		return found && r.size() > 0
	})
}

// merge joins overlapping regions into blocks, in the order of their addresses.
// Where types differ one lies within the other, and the larger describes both.
func merge(regions []region) []region {
	var blocks []region
	for _, r := range slices.SortedStableFunc(slices.Values(regions), func(a, b region) int { return cmp.Compare(a.from(), b.from()) }) {
		if len(blocks) == 0 || blocks[len(blocks)-1].to() <= r.from() {
			blocks = append(blocks, r)
			continue
		}
		block := &blocks[len(blocks)-1]
		size := max(block.to(), r.to()) - block.from()
		if r.elem.Size() > block.elem.Size() {
			block.elem = r.elem
		}
		block.count = int(size / block.elem.Size())
	}
	return blocks
}

// locate finds the block that holds an address.
func locate(blocks []region, address uintptr) (index int, found bool) {
	return slices.BinarySearchFunc(blocks, address, func(block region, address uintptr) int {
		if block.to() <= address {
			return -1
		}
		return max(cmp.Compare(block.from(), address), 0)
	})
}

// sharing sorts variables into groups that have no memory in common.
func sharing(surveys []*survey) [][]*survey {
	var all []region
	group := make([]int, len(surveys))
	for i, s := range surveys {
		all, group[i] = append(all, s.regions...), i
	}
	blocks := merge(all)
	owners := map[unsafe.Pointer]int{}
	for i, s := range surveys {
		parts := slices.Collect(maps.Keys(s.maps))
		for _, r := range s.regions {
			block, _ := locate(blocks, r.from())
			parts = append(parts, blocks[block].start)
		}
		for _, part := range parts {
			if owner, owned := owners[part]; !owned {
				owners[part] = i
			} else if joined := group[owner]; joined != group[i] {
				for k := range group {
					if group[k] == joined {
						group[k] = i
					}
				}
			}
		}
	}
	groups := make([][]*survey, len(surveys))
	for i, s := range surveys {
		groups[group[i]] = append(groups[group[i]], s)
	}
	return slices.DeleteFunc(groups, func(members []*survey) bool { return members == nil })
}
