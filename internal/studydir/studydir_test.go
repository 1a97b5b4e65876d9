package studydir

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

var example = Manifest{Name: "a", Design: "b", Seed: 1, Outcomes: []string{"x"}, Reps: 4, Shards: 1}

func TestChecksumIsAsDocumented(t *testing.T) {
	// Python: zlib.crc32(b"a\nb\n1\nx\n" + b"3,0.5,")
	if got := string(newCodec(example).appendRow(nil, Row{Rep: 3, Values: []float64{0.5}})); got != "3,0.5,,3253004102\n" {
		t.Errorf("got %q", got)
	}
}

func TestCounterWaitsForWholeLines(t *testing.T) {
	dir, counts := t.TempDir(), ""
	data := newCodec(example).encode([]Row{{0, []float64{1}, ""}, {1, []float64{2}, ""}, {9, []float64{3}, ""}})
	counter := NewCounter(dir, example)
	for size := range len(data) + 1 {
		testkit.NoError(t, os.WriteFile(filepath.Join(dir, Whole.fileName(rowsExt)), data[:size], 0o600))
		count := counter.Count()
		if size > 0 && data[size-1] == '\n' {
			counts += string(rune('0' + count))
		}
	}
	if counts != "0122" { // the header, two rows, and one beyond Reps
		t.Errorf("counts after each line are %s", counts)
	}
}

func TestPlanMendsAnEarlierSplit(t *testing.T) {
	dir, m := t.TempDir(), example
	testkit.NoError(t, m.write(dir))
	data := newCodec(m).encode([]Row{{0, []float64{1}, ""}, {2, []float64{1}, ""}})
	testkit.NoError(t, os.WriteFile(filepath.Join(dir, Whole.fileName(rowsExt)), append(data, "junk\n"...), 0o600))
	m.Shards = 2
	gaps, err := Plan(t.Context(), dir, m)
	testkit.NoError(t, err)
	saved, err := Read(dir, m, Whole)
	testkit.NoError(t, err)
	if len(gaps) != 1 || gaps[0].Shard != (Shard{1, 2}) || !saved.Clean || len(saved.Rows) != 2 {
		t.Errorf("gaps %v, saved %+v", gaps, saved)
	}
}

func FuzzRows(f *testing.F) {
	f.Add(uint64(0), `a "b", c`, []byte("replication,x,failure,checksum\r\n0,1,,2\n1,"))
	f.Add(math.Float64bits(math.Copysign(0, -1)), "", []byte{})
	f.Add(uint64(1), `"`, []byte("\n,\n"))
	c := newCodec(example)
	f.Fuzz(func(t *testing.T, bits uint64, failure string, junk []byte) {
		row := Row{Rep: 7, Values: []float64{math.Float64frombits(bits)}, Failure: strings.ReplaceAll(failure, "\n", " ")}
		found := c.decode(append(c.encode([]Row{row}), junk...))
		got := found.rows[0]
		sameValue := math.Float64bits(got.Values[0]) == bits || math.IsNaN(got.Values[0]) && math.IsNaN(row.Values[0])
		if got.Rep != row.Rep || got.Failure != row.Failure || !sameValue {
			t.Errorf("wrote %+v, read %+v", row, got)
		}
		if again := c.decode(c.encode(c.decode(junk).rows)); !again.clean() {
			t.Errorf("mending left %+v", again)
		}
	})
}

func FuzzManifest(f *testing.F) {
	f.Add([]byte(`{"format":"pricingkernel-study","version":1,"outcomes":["x"],"reps":3,"shards":2}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := parseManifest(data); err == nil && len(Saved{}.Gaps(m)) != min(m.Reps, m.Shards) {
			t.Errorf("an empty folder of %+v does not lack every shard", m)
		}
	})
}

func TestAFileSystemWithoutLocksIsNamed(t *testing.T) {
	for _, errno := range []syscall.Errno{syscall.ENOLCK, syscall.ENOSYS, 524} {
		err := lockError("/nfs/results", &os.PathError{Op: "flock", Path: "study.lock", Err: errno})
		testkit.Fails(t, err, errno, "/nfs/results", "Choose a folder on another")
	}
}
