package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestCreateKeepsAndWriteReplaces(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	holds := func(want string) {
		t.Helper()
		got, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(dir); string(got) != want || len(entries) != 1 {
			t.Errorf("holds %q among %v, want %q alone", got, entries, want)
		}
	}
	testkit.NoError(t, Create(path, []byte("first"), 0o600))
	testkit.Fails(t, Create(path, []byte("second"), 0o600), fs.ErrExist, path)
	holds("first")
	testkit.NoError(t, Write(path, []byte("third"), 0o644))
	holds("third")
	testkit.Fails(t, Write(filepath.Join(dir, "no", "file"), nil, 0o644), fs.ErrNotExist)
	testkit.Fails(t, Write(dir, nil, 0o644), nil, "not a regular file")
}
