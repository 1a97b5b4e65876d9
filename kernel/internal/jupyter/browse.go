package jupyter

import (
	"context"
	"html"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// Browse opens the address in the user's browser, where there is a desktop, and
// returns when ctx ends. It fails quietly, since the address is also printed.
func Browse(ctx context.Context, address string) {
	if os.Getenv("WSL_DISTRO_NAME") != "" && browseFromWindows(ctx, address) {
		return
	}
	opener := "xdg-open"
	if runtime.GOOS == "darwin" {
		opener = "open"
	} else if os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
		return
	}
	// A private page keeps the token out of the list of processes. It is in the
	// home folder because browsers packaged as snaps cannot read hidden or
	// temporary folders.
	home, err := os.UserHomeDir()
	if err != nil {
		return
	}
	page, err := os.CreateTemp(home, "pricingkernel-open-*.html")
	if err != nil {
		return
	}
	defer func() { _ = os.Remove(page.Name()) }()
	_, err = page.WriteString(`<meta http-equiv="refresh" content="0;url=` + html.EscapeString(address) + `">`)
	if page.Close() != nil || err != nil {
		return
	}
	// The browser is the user's, and is left running.
	if cmd := exec.Command(opener, page.Name()); cmd.Start() == nil {
		go func() { _ = cmd.Wait() }()
	}
	<-ctx.Done()
}

// browseFromWindows is for WSL, whose files the user's browser cannot open.
func browseFromWindows(ctx context.Context, address string) (opened bool) {
	cmd := exec.CommandContext(ctx, "powershell.exe", "-NoProfile", "-NonInteractive", "-Command", "-")
	cmd.Stdin = strings.NewReader("Start-Process '" + strings.ReplaceAll(address, "'", "%27") + "'\n")
	return cmd.Run() == nil || exec.CommandContext(ctx, "wslview", address).Run() == nil
}
