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
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/stata"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/xlsx"
)

// deepestNesting allows a workbook, itself a zip, inside a zip inside a gzip.
const deepestNesting = 3

// unpacker opens containers. All that it unpacks from one file shares a budget.
type unpacker struct{ budget grid.Budget }

// sheets returns the tables or text files in the content, told by its first bytes.
func (u *unpacker) sheets(content grid.Content, depth int) ([]grid.Sheet, error) {
	const longestSignature = 16
	head, err := content.Head(longestSignature)
	starts := func(signature string) bool { return bytes.HasPrefix(head, []byte(signature)) }
	switch {
	case err != nil:
		return nil, err
	case depth > deepestNesting:
		return nil, errors.New("it holds archives within archives; unpack it first")
	case len(head) == 0:
		return nil, errors.New("it is empty; download or save it again")
	case starts(biff.Signature):
		data, err := content.Bytes()
		if err != nil {
			return nil, err
		}
		return biff.Open(data)
	case starts("PK\x03\x04") || starts("PK\x05\x06"):
		return u.zipSheets(content, depth)
	case starts("\x1F\x8B"):
		return u.gzipSheets(content, depth)
	case stata.Is(head):
		return []grid.Sheet{stata.Sheet(content)}, nil
	}
	return []grid.Sheet{{Format: "text", Load: func(budget *grid.Budget) (*grid.Grid, error) { return delimited.Read(content, budget) }}}, nil
}

func damagedArchive(cause error) error {
	return fmt.Errorf("the workbook or archive is truncated or damaged (%w); download it again", cause)
}

// verify reads packed content through, keeping none of it, and returns its size.
func verify(open func() (io.Reader, error)) (int64, error) {
	var size int64
	stream, err := open()
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(stream, grid.MaxBytes+1))
	}
	if err != nil {
		return 0, damagedArchive(err)
	}
	return size, nil
}

func (u *unpacker) gzipSheets(packed grid.Content, depth int) ([]grid.Sheet, error) {
	open := func() (io.Reader, error) {
		stream, err := packed.Open()
		if err != nil {
			return nil, err
		}
		return gzip.NewReader(stream)
	}
	size, err := verify(open)
	if err == nil {
		err = u.budget.Spend(int(size), 0)
	}
	if err != nil {
		return nil, err
	}
	return u.sheets(grid.Content{Size: size, Open: open}, depth+1)
}

func openZip(content grid.Content) (*zip.Reader, error) {
	stream, err := content.Open()
	file, seeks := stream.(io.ReaderAt)
	if err == nil && !seeks {
		var data []byte
		data, err = content.Bytes()
		file = bytes.NewReader(data)
	}
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(file, content.Size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is written to disk
		return nil, damagedArchive(err)
	}
	return archive, nil
}

func (u *unpacker) zipSheets(content grid.Content, depth int) ([]grid.Sheet, error) {
	archive, err := openZip(content)
	if err != nil {
		return nil, err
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
		has[xlsx.PartName(member.Name)] = true
	}
	switch {
	case has[xlsx.MainPart]:
		return xlsx.Open(archive)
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
	open := func() (io.Reader, error) { return member.Open() }
	size, err := verify(open)
	if err != nil {
		return nil, err
	}
	sheets, err := u.sheets(grid.Content{Size: size, Open: open}, depth+1)
	for i := range sheets {
		sheets[i].Name = joinNames(member.Name, sheets[i].Name)
		sheets[i].Format = strings.TrimSuffix(sheets[i].Format, " in a zip") + " in a zip"
	}
	return sheets, err
}

func joinNames(outer, inner string) string {
	if outer == "" || inner == "" {
		return outer + inner
	}
	return outer + ": " + inner
}
