package main

import (
	"context"
	"fmt"
	"io"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

func install(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	set := flags.New("install", "usage: pricingkernel install\nRegisters the kernel for any Jupyter front end, under JUPYTER_DATA_DIR if that is set.")
	set.Bool("completion", false, "deprecated: completion and help are part of the kernel")
	if err := flags.ParseOnly(set, args); err != nil {
		return err
	}
	in, err := findInstallation(ctx, stderr)
	if err != nil {
		return err
	}
	return installKernel(ctx, in, stdout)
}

func installKernel(ctx context.Context, in *setup.Installation, stdout io.Writer) error {
	if err := in.Prepare(ctx); err != nil {
		return err
	}
	if err := in.Compile(ctx); err != nil {
		return err
	}
	folder, err := in.Register()
	if err == nil {
		fmt.Fprintf(stdout, "The kernel %s is registered in %s\n", setup.KernelName, folder)
	}
	return err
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
