package biff

import (
	"encoding/binary"
	"slices"
	"unicode/utf16"
)

// pack lays out fields as a record does, little-endian.
func pack(fields ...any) (data []byte) {
	for _, field := range fields {
		if text, ok := field.(string); ok {
			field = []byte(text)
		} else if n, ok := field.(int); ok {
			field = uint16(n)
		}
		var err error
		if data, err = binary.Append(data, binary.LittleEndian, field); err != nil {
			panic(err)
		}
	}
	return data
}

func rec(kind int, fields ...any) []byte {
	data := pack(fields...)
	return pack(kind, len(data), data)
}

func substream(records ...[]byte) []byte {
	return slices.Concat(rec(recordBOF, versionBIFF8, 0x10), slices.Concat(records...), rec(recordEOF))
}

// stream is a workbook with the given global records and one sheet, "Data".
func stream(globals [][]byte, sheet ...[]byte) []byte {
	head := func(offset int) []byte {
		return substream(append(slices.Clone(globals), rec(recordBoundSheet, uint32(offset), 0, "\x04\x00Data"))...)
	}
	return append(head(len(head(0))), substream(sheet...)...)
}

// compound wraps a stream of up to 64,000 bytes in a compound file ([MS-CFB]):
// a header, one sector of the allocation table, one of the directory, the stream.
func compound(name string, stream []byte) []byte {
	const sector, miniCutoff = 512, 4096
	const fatMark, end, free = uint32(0xFFFFFFFD), uint32(0xFFFFFFFE), uint32(0xFFFFFFFF)
	pad := func(data []byte, size int, fill byte) []byte {
		return append(data, slices.Repeat([]byte{fill}, size-len(data))...)
	}
	stream = pad(slices.Clone(stream), max(miniCutoff, (len(stream)+sector-1)/sector*sector), 0)
	header := pack(Signature, [16]byte{}, 0x3E, 3, 0xFFFE, 9, 6, [6]byte{}, []uint32{0, 1, 1, 0, miniCutoff, end, 0, end, 0, 0})
	fat := []uint32{fatMark, end}
	for i := 1; i < len(stream)/sector; i++ {
		fat = append(fat, uint32(2+i))
	}
	entry := func(name string, kind uint8, child, start uint32, size int) []byte {
		return pack(pad(pack(utf16.Encode([]rune(name))), 64, 0), 2*len(name)+2, kind, uint8(1), free, free, child, [36]byte{}, start, uint64(size))
	}
	directory := append(entry("Root Entry", 5, 1, end, 0), entry(name, 2, free, 2, len(stream))...)
	return slices.Concat(pad(header, sector, 0xFF), pad(pack(fat, end), sector, 0xFF), pad(directory, sector, 0), stream)
}
