package main

import (
	"io"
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

func TestDataChoosesOneGroupOfAPanel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "panel.csv")
	testkit.NoError(t, os.WriteFile(path, []byte("iso,item,qdate,x\nA,c,0,1\nB,c,0,2\nB,a=b,0,3\nB,a=b,1,4\n"), 0o600))
	var out strings.Builder
	err := printData(t.Context(), []string{path, "-where", "iso=B", "-where", "item=a=b", "-date-origin", "1960Q1"}, &out, io.Discard)
	if want := "date,x\n1960-01-01,3\n1960-04-01,4\n"; out.String() != want || err != nil {
		t.Errorf("printed %q, %v; want %q", &out, err, want)
	}
	for phrase, args := range map[string][]string{
		"COLUMN=VALUE": {path, "-where", "B"},
		"two groups":   {path, "-where", "iso=A", "-where", "iso=B"},
		"1990Q3":       {path, "-date-origin", "stata"},
	} {
		testkit.Fails(t, printData(t.Context(), args, io.Discard, io.Discard), flags.ErrUsage, phrase)
	}
}
