package memo

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
)

// Folder is where results are kept. Deleting it loses only time.
func Folder() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "pricingkernel", "results"), err
}

// Load returns the result filed under key, unless it is absent or damaged.
func Load[T any](folder, key string) (value T, ok bool) {
	entry, err := os.ReadFile(filepath.Join(folder, key))
	if err != nil || len(entry) < sha256.Size {
		return value, false
	}
	stored, encoded := entry[:sha256.Size], entry[sha256.Size:]
	if !bytes.Equal(stored, checksum(key, encoded)) {
		return value, false
	}
	value, err = decode[T](encoded)
	return value, err == nil
}

// Save files a result under key, if it would come back exactly as it is.
func Save[T any](folder, key string, value T) error {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(box[T]{value}); err != nil {
		return err
	}
	restored, err := decode[T](encoded.Bytes())
	if err != nil {
		return err
	}
	var before, after fingerprint
	if before.add(reflect.ValueOf(value)) != nil || after.add(reflect.ValueOf(restored)) != nil || !bytes.Equal(before.bytes, after.bytes) {
		return fmt.Errorf("a %T does not come back whole from disk, as when it has functions or fields in lower case", value)
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, key), append(checksum(key, encoded.Bytes()), encoded.Bytes()...), 0o600)
}

// box lets gob encode a nil pointer, which it refuses at the top level.
type box[T any] struct{ Value T }

func decode[T any](encoded []byte) (T, error) {
	var b box[T]
	err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&b)
	return b.Value, err
}

// checksum covers the key too, so that an entry under the wrong name is damaged.
func checksum(key string, encoded []byte) []byte {
	digest := sha256.New()
	digest.Write([]byte(key))
	digest.Write(encoded)
	return digest.Sum(nil)
}
