package main

import (
	"context"
	"encoding/binary"
	"os"
	"path/filepath"
)

// columns are a race's data by name. Each travels to the other processes as a
// file of little-endian float64s, so that every side gets the same bits.
type columns map[string][]float64

func (c columns) write(dir string) error {
	for name, values := range c {
		data, err := binary.Append(nil, binary.LittleEndian, values)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// save writes the data, if there are any, to a new folder under root.
func (s source) save(ctx context.Context, root string) (dir string, err error) {
	if dir, err = os.MkdirTemp(root, ""); err != nil || s == nil {
		return dir, err
	}
	data, err := s(ctx)
	if err != nil {
		return "", err
	}
	return dir, data.write(dir)
}

func readColumns(dir string) (columns, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	c := columns{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		c[entry.Name()] = make([]float64, len(data)/8)
		if _, err := binary.Decode(data, binary.LittleEndian, c[entry.Name()]); err != nil {
			return nil, err
		}
	}
	return c, nil
}
