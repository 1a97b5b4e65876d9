//go:build unix

package runner

import (
	"io"
	"slices"
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

func oneCell(source notebook.Text) *notebook.Notebook {
	return &notebook.Notebook{Cells: []notebook.Cell{{Type: "code", Source: source}}}
}

func TestAKernelThatNeverStartsIsAnError(t *testing.T) {
	err := Run(t.Context(), oneCell("%%"), Options{Kernel: []string{"sh", "-c", "echo no such module; exit 3"}})
	testkit.Fails(t, err, nil, "the kernel died", "exit status 3", "no such module")
	err = Run(t.Context(), oneCell("%%"), Options{Kernel: []string{"sleep", "600"}, Patience: 300 * time.Millisecond})
	testkit.Fails(t, err, nil, "the kernel hangs")
}

func TestAKernelThatDiesOrFreezesIsAnError(t *testing.T) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	in, err := setup.Find(t.Context(), nil, io.Discard)
	testkit.NoError(t, err)
	testkit.NoError(t, in.Prepare(t.Context()))
	opts := Options{Kernel: in.KernelCommand(false), Patience: 5 * time.Second}
	for signal, message := range map[notebook.Text]string{"SIGKILL": "the kernel died", "SIGSTOP": "the kernel hangs"} {
		cell := oneCell("%%\nsyscall.Kill(os.Getppid(), syscall." + signal + ")\ntime.Sleep(time.Hour)")
		testkit.Fails(t, Run(t.Context(), cell, opts), nil, "cell 1", message)
	}
}

func TestSignatures(t *testing.T) {
	s := session{key: "Jefe"}
	// RFC 4231, test case 2.
	if got := s.sign([][]byte{[]byte("what do ya want "), []byte("for nothing?")}); string(got) != "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843" {
		t.Errorf("signature %s", got)
	}
	_, frames, err := s.request("status", struct{}{})
	testkit.NoError(t, err)
	if parsed, err := s.parse(slices.Insert(frames, 0, []byte("topic"))); err != nil || parsed.kind != "status" {
		t.Errorf("got %v, %v", parsed, err)
	}
	_, err = session{key: "another"}.parse(frames)
	testkit.Fails(t, err, nil, "signature")
	_, err = s.parse(frames[:3])
	testkit.Fails(t, err, nil, "malformed")
}
