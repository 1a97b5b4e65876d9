package jupyter

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// Server says what to serve.
type Server struct {
	Dir   string
	First string // the notebook that the address opens
	Port  int    // 0 takes the first free one from 8888
	// Ready is called with the address, token included, once it can be opened.
	Ready func(address string)
}

// Serve runs the server on loopback until ctx ends or the user quits it from
// the browser, and ends its kernels with it.
func (f Frontend) Serve(ctx context.Context, s Server) error {
	port, err := freePort(s.Port)
	if err != nil {
		return err
	}
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return err
	}
	cmd := f.command("--no-browser", "--ip=127.0.0.1", "--port="+strconv.Itoa(port), "--port-retries=0", "--notebook-dir="+dir)
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--allow-root")
	}
	// The user's configuration may set the token, the base address or a
	// certificate. The server notes what holds in this folder.
	runtimeDir, err := os.MkdirTemp("", "pricingkernel-jupyter-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(runtimeDir) }() // scratch files only
	// Other users can read a command line, but not the environment.
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "JUPYTER_TOKEN="+rand.Text(), "JUPYTER_RUNTIME_DIR="+runtimeDir)
	server, err := proc.Start(cmd)
	if err != nil {
		return fmt.Errorf("starting Jupyter: %w", err)
	}
	defer server.Stop(20 * time.Second)

	poll := time.NewTicker(100 * time.Millisecond)
	defer poll.Stop()
	for deadline := time.Now().Add(5 * time.Minute); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-server.Exited():
			if server.Succeeded() {
				return nil
			}
			return fmt.Errorf("the Jupyter server stopped: %w", server.Failure())
		case now := <-poll.C:
			address, err := f.address(ctx, runtimeDir, port, s.First)
			switch {
			case err != nil:
				return err
			case address != "":
				poll.Stop()
				s.Ready(address)
			case now.After(deadline):
				return errors.New("the Jupyter server does not answer; try starting it by hand to see why")
			}
		}
	}
}

// settings are what a server says of itself.
type settings struct {
	Secure  bool   `json:"secure"`
	BaseURL string `json:"base_url"`
	Token   string `json:"token"`
}

// address is where the notebook opens, or "" while the server gives no answer.
func (f Frontend) address(ctx context.Context, runtimeDir string, port int, notebook string) (string, error) {
	var server settings
	notes, _ := fs.Glob(os.DirFS(runtimeDir), "*server-*.json") // the pattern is valid
	if len(notes) == 0 {
		return "", nil
	}
	if data, err := os.ReadFile(filepath.Join(runtimeDir, notes[0])); err != nil || json.Unmarshal(data, &server) != nil {
		return "", nil // it is being written
	}
	at := func(token string, parts ...string) string {
		address := url.URL{Scheme: "http", Host: loopback(port), Path: path.Join("/", server.BaseURL, path.Join(parts...))}
		if server.Secure {
			address.Scheme = "https"
		}
		if token != "" {
			address.RawQuery = url.Values{"token": {token}}.Encode()
		}
		return address.String()
	}
	switch statusOf(ctx, at("", "api/kernels")) {
	case 0:
		return "", nil
	case http.StatusOK:
		return "", errors.New("your Jupyter configuration turns the token off, which would let anyone on this machine run code as you; remove that setting (see `jupyter --paths`)")
	}
	if statusOf(ctx, at(server.Token, "api/contents", notebook)) == http.StatusNotFound {
		notebook = "" // it has been deleted, or the configuration insists on another folder
	}
	switch {
	case f.Lab:
		return at(server.Token, "lab/tree", notebook), nil
	case notebook == "":
		return at(server.Token, "tree"), nil
	}
	return at(server.Token, "notebooks", notebook), nil
}

// statusOf is the server's answer, or 0 while it gives none.
func statusOf(ctx context.Context, address string) int {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return 0
	}
	// The server is our own child on loopback, and its certificate is seldom for that address.
	transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0
	}
	_ = response.Body.Close() // only the status matters
	return response.StatusCode
}

func freePort(wanted int) (int, error) {
	first, last := wanted, wanted
	if wanted == 0 {
		first, last = 8888, 8988
	}
	var err error
	for port := first; port <= last; port++ {
		var listener net.Listener
		if listener, err = net.Listen("tcp", loopback(port)); err == nil {
			return port, listener.Close()
		}
	}
	return 0, fmt.Errorf("%w; choose another with -port", err)
}

func loopback(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }
