package biff

import (
	"encoding/binary"
	"unicode/utf16"
)

// Record types.
const (
	recordFormula    = 0x0006
	recordEOF        = 0x000A
	recordDate1904   = 0x0022
	recordFilePass   = 0x002F
	recordContinue   = 0x003C
	recordBoundSheet = 0x0085
	recordMulRK      = 0x00BD
	recordRString    = 0x00D6
	recordXF         = 0x00E0
	recordSST        = 0x00FC
	recordLabelSST   = 0x00FD
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolErr    = 0x0205
	recordString     = 0x0207
	recordRK         = 0x027E
	recordFormat     = 0x041E
	recordBOF        = 0x0809
)

const versionBIFF8 = 0x0600

// record reads the fields of one record and of the Continue records after it.
// Reading past the end gives zeros and sets short.
type record struct {
	kind      int
	data      []byte
	continued [][]byte
	short     bool
}

// walk visits the records of the substream that starts the stream, and passes
// over substreams nested in it, such as embedded charts.
func walk(stream []byte, visit func(*record) error) error {
	var r record
	for depth := 0; ; {
		var ok bool
		if r, stream, ok = nextRecord(stream); !ok {
			return damaged("it ends in the middle of a sheet")
		}
		switch {
		case r.kind == recordBOF:
			if depth++; depth == 1 && r.uint16() != versionBIFF8 {
				return errTooOld
			}
		case depth == 0:
			return damaged("a sheet has no start")
		case r.kind == recordEOF:
			if depth--; depth == 0 {
				return nil
			}
		case depth == 1:
			if err := visit(&r); err != nil {
				return err
			}
			if r.short {
				return damaged("a record of type %#04x is too short", r.kind)
			}
		}
	}
}

func nextRecord(stream []byte) (r record, rest []byte, ok bool) {
	for first := true; len(stream) >= 4; first = false {
		kind, end := int(binary.LittleEndian.Uint16(stream)), 4+int(binary.LittleEndian.Uint16(stream[2:]))
		switch {
		case !first && kind != recordContinue:
			return r, stream, true
		case end > len(stream):
			return r, nil, false
		case first:
			r.kind, r.data, ok = kind, stream[4:end], true
		default:
			r.continued = append(r.continued, stream[4:end])
		}
		stream = stream[end:]
	}
	return r, stream, ok
}

// exhausted moves on to the next Continue record with data, if need be, and
// reports whether there was none.
func (r *record) exhausted() bool {
	for len(r.data) == 0 && len(r.continued) > 0 {
		r.data, r.continued = r.continued[0], r.continued[1:]
	}
	return len(r.data) == 0
}

func (r *record) uint8() int {
	if r.exhausted() {
		r.short = true
		return 0
	}
	b := r.data[0]
	r.data = r.data[1:]
	return int(b)
}

func (r *record) uint16() int    { return r.uint8() | r.uint8()<<8 }
func (r *record) uint32() uint32 { return uint32(r.uint16()) | uint32(r.uint16())<<16 }
func (r *record) uint64() uint64 { return uint64(r.uint32()) | uint64(r.uint32())<<32 }

func (r *record) skip(n uint32) {
	for n > 0 && !r.exhausted() {
		step := min(n, uint32(len(r.data)))
		r.data, n = r.data[step:], n-step
	}
	r.short = r.short || n > 0
}

// text reads an XLUnicodeRichExtendedString, or one of its plainer kin, after
// its count of characters. Where the characters run into a Continue record, that
// starts with a new flag for their width.
func (r *record) text(count int) string {
	const wide, phonetic, rich = 0x01, 0x04, 0x08
	if count == 0 && r.exhausted() { // some writers end an empty string here
		return ""
	}
	flags := r.uint8()
	var runs, extension uint32
	if flags&rich != 0 {
		runs = uint32(r.uint16())
	}
	if flags&phonetic != 0 {
		extension = r.uint32()
	}
	units := make([]uint16, 0, min(count, len(r.data)))
	for len(units) < count && !r.short {
		switch {
		case len(r.data) == 0:
			flags = r.uint8()
		case flags&wide != 0:
			units = append(units, uint16(r.uint16()))
		default:
			units = append(units, uint16(r.uint8()))
		}
	}
	r.skip(4 * runs)
	r.skip(extension)
	return string(utf16.Decode(units))
}
