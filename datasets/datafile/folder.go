package datafile

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

var downloadExtensions = []string{".csv", ".txt", ".xls", ".xlsx", ".zip", ".gz"}

// downloadsIn returns the paths of the data files in a folder, newest first.
func downloadsIn(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var files []os.FileInfo
	for _, entry := range slices.Backward(entries) {
		info, err := os.Stat(filepath.Join(folder, entry.Name()))
		if err == nil && info.Mode().IsRegular() && slices.Contains(downloadExtensions, strings.ToLower(filepath.Ext(entry.Name()))) {
			files = append(files, info)
		}
	}
	slices.SortStableFunc(files, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var paths []string
	for _, info := range files {
		paths = append(paths, filepath.Join(folder, info.Name()))
	}
	return paths, err
}

// shillersIn returns the path of the newest of Shiller's monthly workbooks in a
// folder, or "".
func shillersIn(folder string) string {
	paths, _ := downloadsIn(folder) // readFolder reports it
	for _, path := range paths {
		if name := strings.ToLower(filepath.Base(path)); strings.Contains(name, "ie_data") && !strings.ContainsAny(name[:1], ".~") {
			return path
		}
	}
	return ""
}

// readFolder finds each of usIDs as a column of any table in a folder. Of several
// copies it takes the one that ends last, and then the longest.
func readFolder(ctx context.Context, folder string) (map[string]series.Series, error) {
	paths, err := downloadsIn(folder)
	if err != nil {
		return nil, fmt.Errorf("%w: the option Folder: %w", fault.ErrBadInput, err)
	}
	found, problems := map[string]series.Series{}, map[string]string{}
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tables, err := tablesOf(path)
		for _, id := range usIDs {
			if err != nil && strings.Contains(strings.ToUpper(filepath.Base(path)), id) {
				problems[id] = " (" + err.Error() + ")"
			}
			for _, table := range tables {
				column, ok := table.firstOf(id)
				if !ok {
					continue
				}
				switch s, err := table.series(column); {
				case err != nil:
					problems[id] = " (" + err.Error() + ")"
				case s.Frequency() != frequencyOf(id):
					problems[id] = fmt.Sprintf(" (%s has it %v, not %v)", table.Name, s.Frequency(), frequencyOf(id))
				case supersedes(s, found[id]):
					s.Source = fredSource + ", in " + table.Name
					found[id] = s
				}
			}
		}
	}
	var missing strings.Builder
	for _, id := range usIDs {
		if _, ok := found[id]; !ok {
			fmt.Fprintf(&missing, "\n  %s%s: %s?id=%s", id, problems[id], fredURL, id)
		}
	}
	if missing.Len() > 0 {
		return nil, fmt.Errorf("%w: %s lacks %d of the %d series; download these into it:%s", fault.ErrBadInput, folder, len(usIDs)-len(found), len(usIDs), &missing)
	}
	return found, nil
}

func supersedes(s, other series.Series) bool {
	later := s.End().Sub(other.End())
	return other.Values == nil || later > 0 || later == 0 && len(s.Values) > len(other.Values)
}

// tablesOf reads all of a file, since FRED puts each frequency in a sheet or a
// member of its own.
func tablesOf(path string) ([]*File, error) {
	first, err := Read(path, Options{})
	if err != nil {
		return nil, err
	}
	tables := []*File{first}
	for _, name := range first.Others {
		if table, err := Read(path, Options{Sheet: name}); err == nil { // others are notes
			tables = append(tables, table)
		}
	}
	return tables, nil
}
