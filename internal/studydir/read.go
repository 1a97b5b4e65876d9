package studydir

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Saved is what a folder holds of one shard.
type Saved struct {
	Rows []Row // the shard's wanted replications, in order
	// Seen is every intact replication that was read, wanted or not, in order.
	Seen []Row
	// Clean reports that no file needs mending.
	Clean bool
	// Doubt is a disagreement between two files that rounding may explain.
	Doubt string

	files map[Shard]contents
}

// Read returns what the folder holds of a shard of m, whichever way the study
// was split when the rows were written. It changes nothing, and needs no lock.
func Read(dir string, m Manifest, shard Shard) (Saved, error) {
	files, err := list(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Saved{}, err
	}
	saved := Saved{Clean: true, files: map[Shard]contents{}}
	codec := newCodec(m)
	union := union{outcomes: m.Outcomes, byRep: map[int]sighting{}}
	probes := 0
	for _, file := range files {
		// One probe speaks for the rest, except in a merge of copied folders.
		isProbe := file.ext == probeExt && (probes == 0 || shard == Whole)
		if !isProbe && (file.ext != rowsExt || !shard.overlaps(file.shard)) {
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, file.name))
		if err != nil {
			return Saved{}, err
		}
		found := codec.decode(data)
		if err := union.add(file.name, found.rows, isProbe); err != nil {
			return Saved{}, refusal("%s mixes two experiments: %w. That is more than the rounding of another processor explains, so the code or its data "+
				"differed. Move the files of one experiment to another folder, and run the shards that are then missing", dir, err)
		}
		if isProbe {
			probes += len(found.rows)
			continue
		}
		saved.files[file.shard] = found
		saved.Clean = saved.Clean && found.clean()
	}
	saved.Doubt = union.doubt
	for _, rep := range slices.Sorted(maps.Keys(union.byRep)) {
		seen := union.byRep[rep]
		saved.Seen = append(saved.Seen, seen.row)
		if !seen.isProbe && rep < m.Reps && shard.holds(rep) {
			saved.Rows = append(saved.Rows, seen.row)
		}
	}
	return saved, nil
}

// union keeps one copy of each replication, and requires any others to agree.
type union struct {
	outcomes []string
	byRep    map[int]sighting
	doubt    string
}

type sighting struct {
	row     Row
	file    string
	isProbe bool
}

func (u *union) add(file string, rows []Row, isProbe bool) error {
	for _, row := range rows {
		earlier, seen := u.byRep[row.Rep]
		if seen {
			switch how, mayBeTipped := disagreement(u.outcomes, earlier.row, row); {
			case how == "":
			case mayBeTipped:
				u.doubt = fmt.Sprintf("%s and %s disagree: %s. The rounding of another processor can cause that, but so can other code; check that one program made both.", earlier.file, file, how)
			default:
				return fmt.Errorf("%s and %s disagree: %s", earlier.file, file, how)
			}
		}
		if !seen || earlier.isProbe && !isProbe {
			u.byRep[row.Rep] = sighting{row, file, isProbe}
		}
	}
	return nil
}

// Gap is a shard that stands in the way of a merge.
type Gap struct {
	Shard   Shard
	Problem string
}

// Gaps lists the shards of m that are missing, unfinished or damaged, then the
// damaged ones of other splits. The folder must have been read as a [Whole].
func (s Saved) Gaps(m Manifest) []Gap {
	have := make([]int, m.Shards)
	for _, row := range s.Rows {
		have[row.Rep%m.Shards]++
	}
	var gaps []Gap
	for index, count := range have {
		shard := Shard{index, m.Shards}
		file, exists := s.files[shard]
		progress := fmt.Sprintf("%d of %d replications", count, shard.Size(m.Reps))
		switch {
		case len(file.damaged) > 0:
			gaps = append(gaps, Gap{shard, file.damage(shard) + ", with " + progress + " intact"})
		case count == shard.Size(m.Reps):
		case !exists:
			gaps = append(gaps, Gap{shard, "is missing: there is no " + shard.fileName(rowsExt)})
		case file.torn:
			gaps = append(gaps, Gap{shard, "is unfinished: " + shard.fileName(rowsExt) + " is cut short after " + progress})
		default:
			gaps = append(gaps, Gap{shard, "is unfinished: " + shard.fileName(rowsExt) + " has " + progress})
		}
	}
	byName := func(a, b Shard) int { return strings.Compare(a.String(), b.String()) }
	for _, shard := range slices.SortedFunc(maps.Keys(s.files), byName) {
		if file := s.files[shard]; shard.Count != m.Shards && len(file.damaged) > 0 {
			gaps = append(gaps, Gap{shard, file.damage(shard)})
		}
	}
	return gaps
}

func (c contents) clean() bool { return !c.torn && len(c.damaged) == 0 }

func (c contents) damage(shard Shard) string {
	text := fmt.Sprintf("is damaged at line %d of %s", c.damaged[0], shard.fileName(rowsExt))
	if more := len(c.damaged) - 1; more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

// Complete returns a folder that has all m.Reps replications, or names the shards
// that lack some.
func Complete(dir string, m Manifest) (Saved, error) {
	saved, err := Read(dir, m, Whole)
	if err != nil {
		return Saved{}, err
	}
	gaps := saved.Gaps(m)
	if len(gaps) == 0 {
		return saved, nil
	}
	var lines strings.Builder
	for _, gap := range gaps {
		fmt.Fprintf(&lines, "\n  shard %v %s", gap.Shard, gap.Problem)
	}
	return Saved{}, refusal("%s is incomplete, with %d of %d replications:%s\nRun those shards again; they keep what is intact",
		dir, len(saved.Rows), m.Reps, &lines)
}

// Counter follows how many replications a folder holds while others write to
// it. It reads each line once, however often it is asked.
type Counter struct {
	dir     string
	reps    int
	codec   codec
	offsets map[string]int64
	seen    map[int]bool
}

// NewCounter returns a counter of the first m.Reps replications.
func NewCounter(dir string, m Manifest) *Counter {
	return &Counter{dir: dir, reps: m.Reps, codec: newCodec(m), offsets: map[string]int64{}, seen: map[int]bool{}}
}

// Count is for showing progress only, so it passes over what it cannot read.
func (c *Counter) Count() int {
	files, _ := list(c.dir)
	for _, file := range files {
		if file.ext != rowsExt {
			continue
		}
		found := c.codec.decode(readFrom(filepath.Join(c.dir, file.name), c.offsets[file.name]))
		c.offsets[file.name] += found.size
		for _, row := range found.rows {
			if row.Rep < c.reps {
				c.seen[row.Rep] = true
			}
		}
	}
	return len(c.seen)
}

func readFrom(path string, offset int64) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // it was only read
	data, _ := io.ReadAll(io.NewSectionReader(file, offset, math.MaxInt64-offset))
	return data
}
