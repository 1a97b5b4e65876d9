package studydir

import (
	"bytes"
	"encoding/csv"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
)

// Row is one finished replication.
type Row struct {
	Rep     int
	Values  []float64 // one for each outcome; all NaN after a failure
	Failure string    // why the whole replication failed, on one line
}

// codec turns the rows of one experiment into lines of CSV and back.
type codec struct {
	outcomes int
	header   []byte
	salt     uint32 // starts every checksum, so that another experiment's rows fail it
}

func newCodec(m Manifest) codec {
	var header bytes.Buffer
	columns := slices.Concat([]string{"replication"}, m.Outcomes, []string{"failure", "checksum"})
	_ = csv.NewWriter(&header).WriteAll([][]string{columns}) // a buffer cannot fail
	return codec{outcomes: len(m.Outcomes), header: header.Bytes(), salt: crc32.ChecksumIEEE([]byte(m.identity()))}
}

// appendRow adds one line, with the fewest digits that read back exactly.
func (c codec) appendRow(buffer []byte, row Row) []byte {
	start := len(buffer)
	buffer = strconv.AppendInt(buffer, int64(row.Rep), 10)
	for _, v := range row.Values {
		buffer = strconv.AppendFloat(append(buffer, ','), v, 'g', -1, 64)
	}
	buffer = append(buffer, ',')
	if row.Failure != "" {
		buffer = append(buffer, `"`+strings.ReplaceAll(row.Failure, `"`, `""`)+`"`...)
	}
	sum := crc32.Update(c.salt, crc32.IEEETable, buffer[start:])
	return append(strconv.AppendUint(append(buffer, ','), uint64(sum), 10), '\n')
}

func (c codec) encode(rows []Row) []byte {
	data := slices.Clone(c.header)
	for _, row := range rows {
		data = c.appendRow(data, row)
	}
	return data
}

// parseRow reads one line without its ending, and reports whether it is intact.
func (c codec) parseRow(line []byte) (Row, bool) {
	end := bytes.LastIndexByte(line, ',')
	if end < 0 {
		return Row{}, false
	}
	sum, err := strconv.ParseUint(string(line[end+1:]), 10, 32)
	if err != nil || uint32(sum) != crc32.Update(c.salt, crc32.IEEETable, line[:end]) {
		return Row{}, false
	}
	field, rest, _ := strings.Cut(string(line[:end]), ",")
	row := Row{Values: make([]float64, c.outcomes)}
	if row.Rep, err = strconv.Atoi(field); err != nil || row.Rep < 0 {
		return Row{}, false
	}
	for k := range row.Values {
		field, rest, _ = strings.Cut(rest, ",")
		if row.Values[k], err = strconv.ParseFloat(field, 64); err != nil {
			return Row{}, false
		}
	}
	row.Failure = strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(rest, `"`), `"`), `""`, `"`)
	return row, true
}

// contents is what a shard's file holds.
type contents struct {
	rows    []Row
	damaged []int // lines, counted from 1, that are whole but wrong
	torn    bool  // the last write was cut short
	size    int64 // of the whole lines, in bytes
}

func (c codec) decode(data []byte) contents {
	found := contents{torn: !bytes.HasSuffix(data, []byte("\n")), size: int64(bytes.LastIndexByte(data, '\n') + 1)}
	number := 0
	for line := range bytes.Lines(data[:found.size]) {
		number++
		line = bytes.TrimRight(line, "\r\n")
		if number == 1 && bytes.Equal(line, c.header[:len(c.header)-1]) {
			continue
		}
		row, intact := c.parseRow(line)
		if intact {
			found.rows = append(found.rows, row)
		}
		if !intact || number == 1 {
			found.damaged = append(found.damaged, number)
		}
	}
	return found
}
