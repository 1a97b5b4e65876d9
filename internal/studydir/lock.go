package studydir

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// The system releases these locks when their process dies, so none goes stale.
// Their files are never removed, since two processes could then lock two files
// of one name.
const folderLockFile = "study.lock"

func newLock(dir, name string) *flock.Flock {
	// NFS grants an exclusive lock only on a file that is open for writing.
	return flock.New(filepath.Join(dir, name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
}

// lockFolder waits for the lock under which writers start.
func lockFolder(ctx context.Context, dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	lock := newLock(dir, folderLockFile)
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return nil, lockError(dir, err)
	}
	return lock, nil
}

// lockShard takes the lock that a shard's writer holds for as long as it runs.
func lockShard(dir string, shard Shard) (*flock.Flock, error) {
	lock := newLock(dir, shard.fileName(lockExt))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, lockError(dir, err)
	}
	if !locked {
		return nil, refusal("another process is writing shard %v in %s; wait for it to end, or stop it", shard, dir)
	}
	return lock, nil
}

// checkOtherSplits refuses to start beside a writer that splits the study
// differently. Writers start under the folder's lock, so none can slip past.
func checkOtherSplits(dir string, shards int) error {
	files, err := list(dir)
	if err != nil {
		return err
	}
	for _, file := range files {
		if file.ext != lockExt || file.shard.Count == shards {
			continue
		}
		lock, err := lockShard(dir, file.shard)
		if err != nil {
			return err
		}
		if err := lock.Unlock(); err != nil {
			return err
		}
	}
	return nil
}

// Cray's DVS answers a request for a lock with the Linux kernel's own ENOTSUPP.
const errCrayUnsupported = syscall.Errno(524)

func lockError(dir string, err error) error {
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, errCrayUnsupported) {
		return fmt.Errorf("the file system of %s grants no file locks (%w), which keep two writers apart. Choose a folder on another, such as the cluster's scratch space; "+
			"or run each shard in a folder on the node's own disk and copy its files here, since merging needs no lock", dir, err)
	}
	return err
}
