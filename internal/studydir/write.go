package studydir

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
)

// syncEvery bounds what a power cut can lose. A killed process loses no row.
const syncEvery = 5 * time.Second

// Writer appends the replications of one shard, which it has to itself.
type Writer struct {
	codec codec
	lock  *flock.Flock

	mu       sync.Mutex
	file     *os.File
	lastSync time.Time
	err      error // once a write is torn, nothing may follow it
}

// Open makes the caller the only writer of a shard, mends what a crash left,
// and returns the shard's saved rows. A refusal leaves the folder as it was.
//
// The shards of a split study have no replication in common, so each also saves
// a probe: its own computation of replication 0, which must agree with the rest.
func Open(ctx context.Context, dir string, m Manifest, shard Shard, probe *Row) (w *Writer, rows []Row, err error) {
	err = underFolderLock(ctx, dir, m, func(before Manifest) error {
		lock, err := lockShard(dir, shard)
		if err != nil {
			return err
		}
		w = &Writer{codec: newCodec(m), lock: lock, lastSync: time.Now()}
		// The shards of one split may be started in any order, so a low count
		// must not hide the unfinished work of a higher one.
		recorded := m
		if shard != Whole && before.Shards == m.Shards {
			recorded.Reps = max(m.Reps, before.Reps)
		}
		saved, err := Read(dir, m, shard)
		if err != nil {
			return err
		}
		if probe != nil && len(saved.Seen) > 0 && saved.Seen[0].Rep == probe.Rep {
			if err := Verify(dir, m, saved.Seen[0], *probe); err != nil {
				return err
			}
		}
		if err := recorded.update(dir, before); err != nil {
			return err
		}
		rows = saved.Rows
		return w.start(dir, shard, saved, probe)
	})
	if err != nil && w != nil {
		return nil, nil, errors.Join(err, w.lock.Unlock())
	}
	return w, rows, err
}

// Plan readies a folder for shards that will run elsewhere, and returns those
// that have work to do.
func Plan(ctx context.Context, dir string, m Manifest) (unfinished []Gap, err error) {
	if _, err := m.Check(dir); err != nil {
		return nil, err
	}
	err = underFolderLock(ctx, dir, m, func(before Manifest) error {
		saved, err := Read(dir, m, Whole)
		if err != nil {
			return err
		}
		if err := m.update(dir, before); err != nil {
			return err
		}
		for shard, found := range saved.files {
			if shard.Count != m.Shards {
				if err := newCodec(m).mend(dir, shard, found); err != nil {
					return err
				}
				delete(saved.files, shard)
			}
		}
		unfinished = saved.Gaps(m)
		return nil
	})
	return unfinished, err
}

// Verify refuses a folder in which a replication differs from what the running
// code computes.
func Verify(dir string, m Manifest, saved, fresh Row) error {
	switch how, mayBeTipped := disagreement(m.Outcomes, saved, fresh); {
	case how == "":
		return nil
	case mayBeTipped:
		return refusal("what %s holds and what the code now computes differ (%s). The rounding of another processor can cause that, but so can other code. "+
			"If the code is the same, run the missing shards in another folder, copy their files into this one and merge", dir, how)
	default:
		return refusal("%s holds another experiment: what was saved and what the code now computes differ (%s). "+
			"The code or its data have changed, or the replication depends on more than its random stream. Choose another folder", dir, how)
	}
}

func underFolderLock(ctx context.Context, dir string, m Manifest, do func(before Manifest) error) (err error) {
	lock, err := lockFolder(ctx, dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	before, err := m.Check(dir)
	if err != nil {
		return err
	}
	if err := checkOtherSplits(dir, m.Shards); err != nil {
		return err
	}
	return do(before)
}

func (m Manifest) update(dir string, before Manifest) error {
	if m.Reps == before.Reps && m.Shards == before.Shards && m.Title == before.Title {
		return nil
	}
	return m.write(dir)
}

func (w *Writer) start(dir string, shard Shard, saved Saved, probe *Row) (err error) {
	if probe != nil {
		if err := atomicfile.Write(filepath.Join(dir, shard.fileName(probeExt)), w.codec.encode([]Row{*probe}), 0o666); err != nil {
			return err
		}
	}
	if _, exists := saved.files[shard]; !exists {
		saved.files[shard] = contents{torn: true}
	}
	for other, found := range saved.files {
		if err := w.codec.mend(dir, other, found); err != nil {
			return err
		}
	}
	w.file, err = os.OpenFile(filepath.Join(dir, shard.fileName(rowsExt)), os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// mend leaves a shard's file with its header and its intact rows.
func (c codec) mend(dir string, shard Shard, found contents) error {
	path := filepath.Join(dir, shard.fileName(rowsExt))
	switch {
	case found.clean():
		return nil
	case len(found.damaged) > 0:
		// The lines may be a user's edits or another study's results.
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if err := atomicfile.Write(fmt.Sprintf("%s.%08x.damaged", path, crc32.ChecksumIEEE(data)), data, 0o666); err != nil {
			return err
		}
	case found.size > 0:
		return os.Truncate(path, found.size) // needs no room on a full disk
	}
	return atomicfile.Write(path, c.encode(found.rows), 0o666)
}

// Append saves a row. Several goroutines may call it at once.
func (w *Writer) Append(row Row) error {
	line := w.codec.appendRow(make([]byte, 0, 32+24*len(row.Values)), row)
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err != nil {
		return w.err
	}
	_, err := w.file.Write(line)
	if err == nil && time.Since(w.lastSync) > syncEvery {
		err, w.lastSync = w.file.Sync(), time.Now()
	}
	w.err = saveError(err)
	return w.err
}

// Close flushes the rows to disk and releases the shard.
func (w *Writer) Close() error {
	return saveError(errors.Join(w.file.Sync(), w.file.Close(), w.lock.Unlock()))
}

func saveError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot save the study: %w; once that is mended, the same command resumes it", err)
}
