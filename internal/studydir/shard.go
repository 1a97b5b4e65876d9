package studydir

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Shard is the replications whose number leaves Index when divided by Count.
// Unlike a block of consecutive numbers, it stays valid when Reps is raised.
type Shard struct{ Index, Count int }

// Whole is the one shard of a study that is not split.
var Whole = Shard{Index: 0, Count: 1}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Size is how many of the first reps replications are the shard's.
func (s Shard) Size(reps int) int { return (reps - s.Index + s.Count - 1) / s.Count }

func (s Shard) holds(rep int) bool { return rep%s.Count == s.Index }

// overlaps reports whether two shards may have replications in common.
func (s Shard) overlaps(other Shard) bool { return s == other || s.Count != other.Count }

// ByRep orders rows by the number of their replication.
func ByRep(a, b Row) int { return cmp.Compare(a.Rep, b.Rep) }

// The files of a shard.
const (
	rowsExt  = ".csv"
	probeExt = ".probe"
	lockExt  = ".lock"

	stemPattern = "shard-%d-of-%d"
)

func (s Shard) fileName(ext string) string { return fmt.Sprintf(stemPattern, s.Index, s.Count) + ext }

type shardFile struct {
	shard     Shard
	name, ext string
}

// list returns the files in dir that belong to shards, by name.
func list(dir string) ([]shardFile, error) {
	entries, err := os.ReadDir(dir)
	var files []shardFile
	for _, entry := range entries {
		file := shardFile{name: entry.Name(), ext: filepath.Ext(entry.Name())}
		s := &file.shard
		_, err := fmt.Sscanf(strings.TrimSuffix(file.name, file.ext), stemPattern, &s.Index, &s.Count)
		if err == nil && 0 <= s.Index && s.Index < s.Count && s.fileName(file.ext) == file.name {
			files = append(files, file)
		}
	}
	return files, err
}
