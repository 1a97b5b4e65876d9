//go:build unix

package runner

import (
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
)

func oneCell() *notebook.Notebook {
	return &notebook.Notebook{Cells: []notebook.Cell{{Type: "code", Source: "%%"}}}
}

func TestAKernelThatNeverStartsIsAnError(t *testing.T) {
	err := Run(t.Context(), oneCell(), Options{Kernel: []string{"sh", "-c", "echo no such module; exit 3"}})
	testkit.Fails(t, err, nil, "the kernel died", "exit status 3", "no such module")
	err = Run(t.Context(), oneCell(), Options{Kernel: []string{"sleep", "600"}, Patience: 300 * time.Millisecond})
	testkit.Fails(t, err, nil, "the kernel hangs")
}

func TestAKernelWhosePortWasTakenIsStartedAgain(t *testing.T) {
	const taken = "echo bind: address already in use; exit 1"
	takenOnce := "if mkdir tried; then " + taken + "; fi; echo second start; exit 3"
	err := Run(t.Context(), oneCell(), Options{Kernel: []string{"sh", "-c", takenOnce}, Dir: t.TempDir()})
	testkit.Fails(t, err, nil, "second start")
	err = Run(t.Context(), oneCell(), Options{Kernel: []string{"sh", "-c", taken}})
	testkit.Fails(t, err, nil, "address already in use")
}
