package datafile

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/biff"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/delimited"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/xlsx"
)

// deepestNesting allows a workbook, itself a zip, inside a zip inside a gzip.
const deepestNesting = 3

// unpacker opens containers. All that it unpacks from one file shares a budget.
type unpacker struct{ budget grid.Budget }

// sheets returns the worksheets or text files in data, told by its first bytes.
func (u *unpacker) sheets(data []byte, depth int) ([]grid.Sheet, error) {
	starts := func(signature string) bool { return bytes.HasPrefix(data, []byte(signature)) }
	switch {
	case depth > deepestNesting:
		return nil, errors.New("it holds archives within archives; unpack it first")
	case len(data) == 0:
		return nil, errors.New("it is empty; download or save it again")
	case starts(biff.Signature):
		return biff.Open(data)
	case starts("PK\x03\x04") || starts("PK\x05\x06"):
		return u.zipSheets(data, depth)
	case starts("\x1F\x8B"):
		reader, err := gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			data, err = readAll(reader, 0)
		}
		if err != nil {
			return nil, damagedArchive(err)
		}
		if err := u.budget.Spend(len(data), 0); err != nil {
			return nil, err
		}
		return u.sheets(data, depth+1)
	}
	return []grid.Sheet{{Format: "text", Load: func(budget *grid.Budget) (*grid.Grid, error) { return delimited.Read(data, budget) }}}, nil
}

func damagedArchive(cause error) error {
	if errors.Is(cause, grid.ErrTooLarge) {
		return cause
	}
	return fmt.Errorf("the workbook or archive is truncated or damaged (%w); download it again", cause)
}

// readAll reads to the end, or to the limit. The size is a hint.
func readAll(r io.Reader, size int64) ([]byte, error) {
	if size > grid.MaxBytes {
		return nil, grid.ErrTooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, max(size, 0)+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, grid.MaxBytes)); err != nil {
		return nil, err
	}
	switch n, err := io.CopyN(io.Discard, r, 1); {
	case n > 0:
		return nil, grid.ErrTooLarge
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return buffer.Bytes(), nil
}

func (u *unpacker) zipSheets(data []byte, depth int) ([]grid.Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is written to disk
		return nil, damagedArchive(err)
	}
	has := map[string]bool{}
	for _, member := range archive.File {
		// Declared sizes can be trusted: archive/zip stops a member that outgrows its own.
		if err := u.budget.Spend(int(min(member.UncompressedSize64, grid.MaxBytes+1)), 0); err != nil {
			return nil, err
		}
		if member.Flags&1 != 0 {
			return nil, errors.New("the archive is protected by a password; unpack it first")
		}
		has[strings.ToLower(strings.ReplaceAll(member.Name, `\`, "/"))] = true
	}
	switch {
	case has["xl/workbook.xml"]:
		return openWorkbook(archive, data)
	case has["xl/workbook.bin"] || has["content.xml"] || has["index/document.iwa"] || has["[content_types].xml"]:
		return nil, errors.New("it is an office document in a format that is not read (such as .ods, .xlsb, .numbers or .docx); save the data as .xlsx or CSV")
	}
	var sheets []grid.Sheet
	for _, member := range archive.File {
		if member.UncompressedSize64 == 0 || strings.HasPrefix(path.Base(member.Name), ".") { // folders, and what macOS adds
			continue
		}
		inner, err := u.memberSheets(member, depth)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", grid.Quote(member.Name), err)
		}
		sheets = append(sheets, inner...)
	}
	return sheets, nil
}

func (u *unpacker) memberSheets(member *zip.File, depth int) ([]grid.Sheet, error) {
	var data []byte
	reader, err := member.Open()
	if err == nil {
		data, err = readAll(reader, int64(member.UncompressedSize64))
	}
	if err != nil {
		return nil, damagedArchive(err)
	}
	sheets, err := u.sheets(data, depth+1)
	for i := range sheets {
		sheets[i].Name = joinNames(member.Name, sheets[i].Name)
		sheets[i].Format = strings.TrimSuffix(sheets[i].Format, " in a zip") + " in a zip"
	}
	return sheets, err
}

// openWorkbook first verifies the checksums, which excelize does not report.
func openWorkbook(archive *zip.Reader, data []byte) ([]grid.Sheet, error) {
	for _, member := range archive.File {
		reader, err := member.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, reader)
		}
		if err != nil {
			return nil, damagedArchive(err)
		}
	}
	return xlsx.Open(data)
}

func joinNames(outer, inner string) string {
	if outer == "" || inner == "" {
		return outer + inner
	}
	return outer + ": " + inner
}
