package setup

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
)

// manifestFile records the digest of each file as we copied it, which tells an
// old tutorial from an edited one.
const manifestFile = ".tutorials.json"

// HoldsTutorials reports a folder that the tutorials were copied to.
func HoldsTutorials(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

// CopyTutorials puts the tutorials and their data in dir, and returns their
// names. It brings an untouched copy up to date, and never changes any other file.
func (in *Installation) CopyTutorials(dir string) ([]string, error) {
	tutorials, err := fs.Sub(in.source, "notebooks")
	if err != nil {
		return nil, err
	}
	// The patterns are fixed and valid. They are those that source.go embeds.
	notebooks, _ := fs.Glob(tutorials, "[0-9][0-9]-*.ipynb")
	data, _ := fs.Glob(tutorials, "data/*")
	names := slices.Concat(notebooks, data)

	copied := map[string]string{}
	if manifest, err := os.ReadFile(filepath.Join(dir, manifestFile)); err == nil && json.Unmarshal(manifest, &copied) != nil || copied == nil {
		copied = map[string]string{} // damaged: every file that differs counts as edited
	}
	for _, name := range names {
		content, err := fs.ReadFile(tutorials, name)
		if err != nil {
			return nil, err
		}
		path := filepath.Join(dir, filepath.FromSlash(name))
		current, err := refresh(path, content, copied[name])
		if err != nil {
			return nil, fmt.Errorf("copying the tutorials (-dir chooses another folder): %w", err)
		}
		if current {
			copied[name] = digest(content)
		} else if copied[name] != digest(content) {
			fmt.Fprintf(in.log, "Kept your %s. Rename it to get this version's.\n", path)
		}
	}
	manifest, err := json.MarshalIndent(copied, "", " ")
	if err != nil {
		return nil, err
	}
	return names, atomicfile.Write(filepath.Join(dir, manifestFile), manifest, 0o644)
}

// refresh writes content to path unless the user has changed what is there, and
// reports whether path now holds it.
func refresh(path string, content []byte, copiedDigest string) (current bool, err error) {
	existing, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return false, err
		}
		return true, atomicfile.Create(path, content, 0o644)
	case err != nil:
		return false, err
	case slices.Equal(existing, content):
		return true, nil
	case digest(existing) == copiedDigest:
		return true, atomicfile.Write(path, content, 0o644)
	}
	return false, nil
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
