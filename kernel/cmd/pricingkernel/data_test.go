package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

func TestDataPrintsCleanCSV(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rates.txt")
	testkit.NoError(t, os.WriteFile(path, []byte("Rates\nDate;a;b\n1/3/2000;1.250;?\n1/2/2000;?;2\n"), 0o600))
	run := func(args ...string) (stdout, stderr string, err error) {
		var out, messages strings.Builder
		err = printData(t.Context(), args, &out, &messages)
		return out.String(), messages.String(), err
	}

	stdout, stderr, err := run("-missing", "?", path, "-date-order", "dmy", "-decimal=comma")
	if want := "date,a,b\n2000-02-01,,2\n2000-03-01,1250,\n"; stdout != want || err != nil {
		t.Errorf("printed %q, %v; want %q", stdout, err, want)
	}
	if !strings.Contains(stderr, `line 1 "Rates"`) || !strings.Contains(stderr, "monthly") {
		t.Errorf("reported %q", stderr)
	}

	stdout, _, err = run(path)
	if testkit.Fails(t, err, fault.ErrBadInput, "rates.txt", "-date-order"); stdout != "" {
		t.Errorf("a refused file printed %q", stdout)
	}
	for _, args := range [][]string{{}, {path, path}, {path, "-decimal", "dot"}} {
		_, _, err = run(args...)
		testkit.Fails(t, err, flags.ErrUsage)
	}
}
