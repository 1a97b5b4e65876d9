package datafile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/layout"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// Read reads the table in a file of any supported format.
func Read(path string, opts Options) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", fault.ErrBadInput, err)
	}
	defer func() { _ = file.Close() }() // only read
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = errors.New("it is a folder; name a file in it")
	}
	if err != nil {
		return nil, refuse(path, err)
	}
	if !info.Mode().IsRegular() || info.Size() == 0 { // a pipe
		return Parse(filepath.Base(path), file, opts)
	}
	content, err := grid.ContentAt(file, info.Size())
	if err != nil {
		return nil, refuse(filepath.Base(path), err)
	}
	return read(filepath.Base(path), content, opts)
}

// Parse is [Read] for content that is not in a file. The name appears in
// messages and as the source of each series.
func Parse(name string, content io.Reader, opts Options) (*File, error) {
	if content == nil {
		return nil, refuse(name, errors.New("the reader is nil"))
	}
	kept, err := grid.Spool(content)
	if err != nil {
		return nil, refuse(name, err)
	}
	return read(name, kept, opts)
}

func refuse(name string, cause error) error {
	return fmt.Errorf("%w: %s: %w", fault.ErrBadInput, name, cause)
}

func read(name string, content grid.Content, opts Options) (*File, error) {
	settings, err := opts.forLayout()
	if err != nil {
		return nil, refuse(name, err)
	}
	sheets, err := new(unpacker).sheets(content, 0)
	if err != nil {
		return nil, refuse(name, err)
	}
	book := catalogue{sheets: sheets, opts: settings}
	file, err := book.read(opts.Sheet)
	if err != nil {
		return nil, refuse(name, err)
	}
	for f := file; f != nil; f = f.Unlisted {
		f.Name = name
	}
	return file, nil
}

func newFile(table *layout.Table, sheet grid.Sheet, name string, others []string) *File {
	file := &File{Format: sheet.Format, Sheet: name, Others: others, Dates: table.Dates, Notes: table.Notes, Warnings: table.Warnings}
	for _, column := range table.Columns {
		file.Columns = append(file.Columns, Column{Name: column.Name, Heading: column.Heading, Values: column.Values, Labels: column.Labels})
	}
	if table.Unlisted != nil {
		file.Unlisted = newFile(table.Unlisted, sheet, name, nil)
	}
	if len(others) > 0 {
		const mostListed = 30
		file.Notes = append([]string{fmt.Sprintf("Read %s. The option Sheet (-sheet) chooses another of: %s.",
			grid.Quote(name), layout.QuoteAll(others, mostListed))}, file.Notes...)
	}
	return file
}
