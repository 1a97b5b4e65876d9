package main

import (
	"context"
	"fmt"
	"io"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

const completionReady = "Completion (Tab) and help (Shift+Tab) are ready; restart a running kernel to get them."

func install(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	set := flags.New("install", "usage: pricingkernel install [-completion]\nRegisters the kernel for any Jupyter front end, under JUPYTER_DATA_DIR if that is set.")
	completion := set.Bool("completion", false, "also build gopls, for completion and help in cells (a few minutes)")
	if err := flags.ParseOnly(set, args); err != nil {
		return err
	}
	in, err := installKernel(ctx, stdout, stderr)
	switch {
	case err != nil:
		return err
	case *completion:
		fmt.Fprintln(stderr, "Building gopls")
		if err := in.BuildCompletion(ctx); err != nil {
			return err
		}
		fmt.Fprintln(stdout, completionReady)
	case !in.HasCompletion():
		fmt.Fprintln(stdout, "For completion in cells, run `pricingkernel install -completion`.")
	}
	return nil
}

func installKernel(ctx context.Context, stdout, stderr io.Writer) (*setup.Installation, error) {
	in, err := findInstallation(ctx, stderr)
	if err != nil {
		return nil, err
	}
	if err := in.Prepare(ctx); err != nil {
		return nil, err
	}
	if err := in.Compile(ctx); err != nil {
		return nil, err
	}
	folder, err := in.Register()
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(stdout, "The kernel %s is registered in %s\n", setup.KernelName, folder)
	return in, nil
}

func uninstall(_ context.Context, args []string, stdout, _ io.Writer) error {
	set := flags.New("uninstall", "usage: pricingkernel uninstall\nRemoves the kernel, its tools, the private Jupyter and cached results.")
	if err := flags.ParseOnly(set, args); err != nil {
		return err
	}
	removed, err := setup.Uninstall()
	for _, path := range removed {
		fmt.Fprintln(stdout, "Removed", path)
	}
	if err == nil {
		fmt.Fprintln(stdout, "Your notebooks, studies and data are untouched, and so are system packages and this command's own file.")
	}
	return err
}
