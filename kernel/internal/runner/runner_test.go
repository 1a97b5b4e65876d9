//go:build unix

package runner

import (
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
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
