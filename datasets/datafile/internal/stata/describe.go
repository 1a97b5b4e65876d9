package stata

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// The kinds of variable, as formats from 117 code them. One from 1 to
// longestString is a string of that many bytes.
const (
	longestString = 2045
	strL          = 32768
	doubleKind    = 65526
	floatKind     = 65527
	longKind      = 65528
	intKind       = 65529
	byteKind      = 65530
)

var kindSizes = map[int]int{strL: 8, doubleKind: 8, floatKind: 4, longKind: 4, intKind: 2, byteKind: 1}

type variable struct {
	name, label, labelSet string
	kind                  int
	unit                  byte // see timeUnit
}

// reference is the (v,o) that names a long string.
type reference struct{ variable, observation uint64 }

// layout is what differs between formats: the sizes of fields, in bytes.
type layout struct {
	name, format, label int
	count, rows         int // of the numbers of variables and observations
	variableBytes       int // of v in a reference among the data
}

var layouts = map[int]layout{
	113: {name: 33, format: 12, label: 81, count: 2, rows: 4},
	114: {name: 33, format: 49, label: 81, count: 2, rows: 4},
	115: {name: 33, format: 49, label: 81, count: 2, rows: 4},
	117: {name: 33, format: 49, label: 81, count: 2, rows: 4, variableBytes: 4},
	118: {name: 129, format: 57, label: 321, count: 2, rows: 8, variableBytes: 2},
	119: {name: 129, format: 57, label: 321, count: 4, rows: 8, variableBytes: 3},
}

// dataset is all of a file but its data, which the labels follow.
type dataset struct {
	*reader
	layout
	release      int
	tagged       bool // formats from 117 put each section between tags
	observations int
	variables    []variable
	dataStart    int64
	longStrings  map[reference]string
	valueLabels  map[string]map[string]string // by the set's name, then the value
}

func describe(content grid.Content) (*dataset, error) {
	d := &dataset{reader: newReader(content), longStrings: map[reference]string{}, valueLabels: map[string]map[string]string{}}
	if err := d.readHeader(); err != nil {
		return nil, err
	}
	d.readDescriptors()
	d.section("characteristics", d.skipCharacteristics)
	d.section("data", d.skipData)
	d.section("strls", d.readLongStrings)
	d.section("value_labels", d.readValueLabels)
	if d.tagged {
		d.expect("</stata_dta>")
	}
	return d, d.failure()
}

func (d *dataset) section(name string, read func()) {
	if d.tagged {
		d.expect("<" + name + ">")
		defer d.expect("</" + name + ">")
	}
	read()
}

func (d *dataset) readHeader() error {
	var bigEndian, known bool
	if d.tagged = d.takes(taggedSignature); d.tagged {
		d.expect("<header>")
		d.section("release", func() { d.release, _ = strconv.Atoi(d.text(3)) }) // 0 is refused below
		d.section("byteorder", func() { bigEndian = d.text(3) == "MSF" })
	} else {
		d.release, bigEndian = int(d.uint(1)), d.uint(1) == 1
		d.skip(2)
	}
	if d.layout, known = layouts[d.release]; d.err == nil && (!known || d.tagged != (d.release >= 117)) {
		return fmt.Errorf("it is a Stata file of format %d, and only 113 to 119 are read; in Stata, run: saveold data, version(13)", d.release)
	}
	if d.unicode = d.release >= 118; bigEndian {
		d.order = binary.BigEndian
	}
	var variables, observations uint64
	d.section("K", func() { variables = d.uint(d.count) })
	d.section("N", func() { observations = d.uint(d.rows) })
	if max(variables, observations) > grid.MaxCells || variables*observations > grid.MaxCells {
		return grid.ErrTooManyCells
	}
	if d.has(int64(variables) * int64(d.name+d.label)) {
		d.variables, d.observations = make([]variable, variables), int(observations)
	}
	const timeStamp, mapSize = 18, 14 * 8
	if !d.tagged {
		d.skip(int64(d.label + timeStamp))
		return nil
	}
	d.section("label", func() { d.skip(int64(d.uint(min(d.release-116, 2)))) })
	d.section("timestamp", func() { d.skip(int64(d.uint(1))) })
	d.expect("</header>")
	d.section("map", func() { d.skip(mapSize) })
	return nil
}

func (d *dataset) readDescriptors() {
	each := func(section string, read func(v *variable)) {
		d.section(section, func() {
			for i := range d.variables {
				read(&d.variables[i])
			}
		})
	}
	each("variable_types", func(v *variable) {
		const oldByteKind = 251 // and int, long, float and double follow it
		if d.tagged {
			v.kind = int(d.uint(2))
		} else if v.kind = int(d.uint(1)); v.kind >= oldByteKind {
			v.kind = byteKind - (v.kind - oldByteKind)
		}
		if d.err == nil && kindSizes[v.kind] == 0 && (v.kind == 0 || v.kind > longestString) {
			d.err = fmt.Errorf("there is no type %d", v.kind)
		}
	})
	each("varnames", func(v *variable) { v.name = d.text(d.name) })
	d.section("sortlist", func() { d.skip(int64(len(d.variables)+1) * int64(d.count)) })
	each("formats", func(v *variable) { v.unit = timeUnit(d.text(d.format)) })
	each("value_label_names", func(v *variable) { v.labelSet = d.text(d.name) })
	each("variable_labels", func(v *variable) { v.label = d.text(d.label) })
}

func (d *dataset) skipCharacteristics() {
	for d.tagged && d.takes("<ch>") {
		d.skip(int64(d.uint(4)))
		d.expect("</ch>")
	}
	for more := !d.tagged; more; { // the expansion fields, which end with a type of 0
		more = d.uint(1) != 0
		d.skip(int64(d.uint(4)))
	}
}

func (d *dataset) skipData() {
	var rowSize int64
	for _, v := range d.variables {
		if size, fixed := kindSizes[v.kind]; fixed {
			rowSize += int64(size)
		} else {
			rowSize += int64(v.kind)
		}
	}
	d.dataStart = d.at
	d.skip(rowSize * int64(d.observations))
}

// readLongStrings keeps the start of each, which is all that names a group.
func (d *dataset) readLongStrings() {
	for d.tagged && d.takes("GSO") {
		name := reference{d.uint(4), d.uint(d.rows)}
		d.skip(1) // whether it is binary
		size := int64(d.uint(4))
		d.longStrings[name] = d.text(int(min(size, longestString)))
		d.skip(size - min(size, longestString))
	}
}

func (d *dataset) readValueLabels() {
	const padding = 3
	for d.tagged && d.takes("<lbl>") || !d.tagged && d.err == nil && d.at < d.size {
		size, name := int(d.uint(4)), d.text(d.name)
		d.skip(padding)
		if d.valueLabels[name] = d.labelTable(d.bytes(size)); d.tagged {
			d.expect("</lbl>")
		}
	}
}

// labelTable reads a value_label_table: a count, the length of the text, the
// offsets, the values and the text.
func (d *dataset) labelTable(table []byte) map[string]string {
	const word = 4
	field := func(i int) uint32 { return d.order.Uint32(table[word*i:]) }
	if len(table) < 2*word || int64(field(0))*2*word > int64(len(table)-2*word) {
		d.err = errors.Join(d.err, errors.New("a table of labels is too short"))
		return nil
	}
	count := int(field(0))
	text, labels := table[2*word*(count+1):], map[string]string{}
	for i := range count {
		const longestLabel = 256
		label := text[min(int64(field(2+i)), int64(len(text))):]
		labels[strconv.Itoa(int(int32(field(2+count+i))))] = d.decode(label[:min(len(label), longestLabel)])
	}
	return labels
}
