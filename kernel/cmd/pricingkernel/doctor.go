package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/jupyter"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/runner"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

func doctor(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	set := flags.New("doctor", "usage: pricingkernel doctor\nChecks the set-up, changing nothing, and says how to mend it.")
	if err := flags.ParseOnly(set, args); err != nil {
		return err
	}
	in, err := findInstallation(ctx, stderr)
	if err != nil {
		return err
	}
	findings := append(in.Check(ctx), checkJupyter(ctx, in))
	if !slices.ContainsFunc(findings, fatal) {
		findings = append(findings, tryCell(ctx, in))
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, f := range findings {
		printFinding(stdout, f)
	}
	if slices.ContainsFunc(findings, fatal) {
		return errors.New("the set-up needs mending; see above (in a checkout, the command is `go tool pricingkernel`)")
	}
	return nil
}

func fatal(f setup.Finding) bool { return f.Problem != nil && !f.Optional }

func printFinding(w io.Writer, f setup.Finding) {
	if f.Problem == nil {
		fmt.Fprintf(w, "ok      %s: %s\n", f.Part, f.Detail)
		return
	}
	verdict := "BROKEN"
	if f.Optional {
		verdict = "note"
	}
	problem := strings.ReplaceAll(f.Problem.Error(), "\n", "\n        ")
	fmt.Fprintf(w, "%-7s %s: %s\n        Remedy: %s\n", verdict, f.Part, problem, f.Remedy)
}

func checkJupyter(ctx context.Context, in *setup.Installation) setup.Finding {
	finding := setup.Finding{Part: "Jupyter", Optional: true, Remedy: "run `pricingkernel`, or " + jupyter.Advice}
	frontend, found := jupyter.Find(ctx, in.JupyterEnvironment())
	if finding.Detail = strings.Join(frontend.Command, " "); !found {
		finding.Problem = errors.New("none that starts is on the PATH; `run` and editors such as VS Code work without it")
	} else if frontend.Outdated {
		finding.Problem, finding.Remedy = errors.New("the private JupyterLab has known security flaws"), "run `pricingkernel`, which upgrades it"
	}
	return finding
}

// tryCell catches what no single check does: modules that cannot be downloaded,
// a scratch folder that forbids programs, a library that does not compile.
func tryCell(ctx context.Context, in *setup.Installation) setup.Finding {
	book := notebook.Notebook{Cells: []notebook.Cell{
		{Type: "code", Source: "growth := datasets.USQuarterly().ConsumptionGrowth"},
		{Type: "code", Source: "growth"},
	}}
	return setup.Finding{
		Part: "a trial cell", Detail: "compiled, kept a variable and drew a figure",
		Problem: runner.Run(ctx, &book, runner.Options{Kernel: in.KernelCommand(), CellTimeout: defaultCellTimeout}),
		Remedy: "if a download failed, connect to the network or check `go env GOPROXY`; if permission was denied, set TMPDIR to a folder " +
			"where programs may run; otherwise undo changes to the library, or run `go clean -cache` and `pricingkernel install`",
	}
}
