// Package studydir reads and writes the folder of a saved study. The format is
// described in docs/studies.md, and every later release must open version 1.
package studydir

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

const (
	formatName    = "pricingkernel-study"
	formatVersion = 1
	manifestFile  = "study.json"
)

// Limits that keep a mistyped count from exhausting memory.
const (
	maxShards = 100_000
	maxReps   = 100_000_000
	maxValues = 500_000_000
)

// Manifest says which experiment a folder holds and how much of it is wanted.
type Manifest struct {
	Name     string   `json:"name"`
	Title    string   `json:"title"`
	Design   string   `json:"design"`
	Seed     uint64   `json:"seed"`
	Outcomes []string `json:"outcomes"`
	Reps     int      `json:"reps"`
	Shards   int      `json:"shards"`
}

// Validate requires an experiment that can be run and saved.
func (m Manifest) Validate() error {
	if len(m.Outcomes) == 0 {
		return errors.New("Study.Outcomes is empty; name each value that a replication returns")
	}
	for k, name := range m.Outcomes {
		if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return fmt.Errorf("Study.Outcomes[%d] is %q; give it a name that fits on one line", k, name)
		}
		if slices.Contains(m.Outcomes[:k], name) {
			return fmt.Errorf("Study.Outcomes[%d] repeats %q; give each outcome its own name", k, name)
		}
	}
	switch most := min(maxReps, maxValues/len(m.Outcomes)); {
	case !utf8.ValidString(m.Name) || !utf8.ValidString(m.Design):
		return errors.New("Study.Name and Study.Design must be UTF-8 text")
	case m.Reps < 1 || m.Reps > most:
		return fmt.Errorf("the number of replications (Reps) is %d; it must be from 1 to %d", m.Reps, most)
	case m.Shards < 1 || m.Shards > maxShards:
		return fmt.Errorf("the number of shards is %d; it must be from 1 to %d", m.Shards, maxShards)
	}
	return nil
}

type format struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// ReadManifest reads the manifest of a folder. If there is none, the error
// wraps [fs.ErrNotExist].
func ReadManifest(dir string) (Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return Manifest{}, refusal("%s holds no saved study: %w", dir, err)
	}
	m, err := parseManifest(data)
	if err != nil {
		return Manifest{}, refusal("%s %w", path, err)
	}
	return m, nil
}

func parseManifest(data []byte) (Manifest, error) {
	const damaged = "is damaged (%w); restore it or choose another folder"
	// The version comes first, since a later one may change any other field.
	var f format
	switch err := json.Unmarshal(data, &f); {
	case err != nil:
		return Manifest{}, fmt.Errorf(damaged, err)
	case f.Format != formatName || f.Version < 1:
		return Manifest{}, errors.New("was not written by pricingkernel; choose another folder")
	case f.Version > formatVersion:
		return Manifest{}, fmt.Errorf("has format version %d, and this release reads up to version %d; upgrade pricingkernel", f.Version, formatVersion)
	}
	var m Manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return Manifest{}, fmt.Errorf(damaged, err)
	}
	if err := m.Validate(); err != nil {
		return Manifest{}, fmt.Errorf(damaged, err)
	}
	return m, nil
}

func (m Manifest) write(dir string) error {
	data, err := json.MarshalIndent(struct {
		format
		Manifest
	}{format{formatName, formatVersion}, m}, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, manifestFile), append(data, '\n'), 0o666)
}

// Check refuses a folder that holds any experiment but m's. It returns the
// manifest that is there, or the zero Manifest if the folder holds no study.
func (m Manifest) Check(dir string) (Manifest, error) {
	// Listed first, because a writer makes the manifest before any rows.
	files, _ := list(dir)
	files = slices.DeleteFunc(files, func(file shardFile) bool { return file.ext != rowsExt })
	saved, err := ReadManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist) && len(files) > 0:
		return Manifest{}, refusal("%s has %s but no %s to say which study it belongs to; restore that file or choose another folder", dir, files[0].name, manifestFile)
	case errors.Is(err, fs.ErrNotExist):
		return Manifest{}, nil
	case err != nil:
		return Manifest{}, err
	}
	if differences := saved.differences(m); len(differences) > 0 {
		return Manifest{}, refusal("%s holds another experiment: %s. Choose another folder", dir, strings.Join(differences, "; "))
	}
	return saved, nil
}

func (m Manifest) differences(wanted Manifest) []string {
	if m.Name != wanted.Name {
		return []string{fmt.Sprintf("its study is %q, not %q", m.Name, wanted.Name)}
	}
	var differences []string
	if m.Seed != wanted.Seed {
		differences = append(differences, fmt.Sprintf("its seed is %d, not %d", m.Seed, wanted.Seed))
	}
	if m.Design != wanted.Design {
		differences = append(differences, fmt.Sprintf("its design is %q, not %q", m.Design, wanted.Design))
	}
	if len(m.Outcomes) != len(wanted.Outcomes) {
		return append(differences, fmt.Sprintf("it has %d outcomes, not %d", len(m.Outcomes), len(wanted.Outcomes)))
	}
	for k, name := range m.Outcomes {
		if name != wanted.Outcomes[k] {
			return append(differences, fmt.Sprintf("its outcome %d is %q, not %q", k, name, wanted.Outcomes[k]))
		}
	}
	return differences
}

// identity is the text that ties each saved row to its experiment.
func (m Manifest) identity() string {
	return strings.Join(slices.Concat([]string{m.Name, m.Design, fmt.Sprint(m.Seed)}, m.Outcomes), "\n") + "\n"
}

func refusal(format string, args ...any) error {
	return fmt.Errorf("%w: %w", fault.ErrBadInput, fmt.Errorf(format, args...))
}
