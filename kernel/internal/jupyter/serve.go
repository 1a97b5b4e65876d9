package jupyter

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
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
	cmd := f.command("--no-browser", "--ip=127.0.0.1", "--port="+strconv.Itoa(port), "--port-retries=0")
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--allow-root")
	}
	// Other users can read a command line, but not the environment.
	token := rand.Text()
	cmd.Dir = s.Dir
	cmd.Env = append(cmd.Environ(), "JUPYTER_TOKEN="+token)
	server, err := proc.Start(cmd)
	if err != nil {
		return fmt.Errorf("starting Jupyter: %w", err)
	}
	defer server.Stop(20 * time.Second)

	address := url.URL{Scheme: "http", Host: loopback(port), Path: "/notebooks/" + s.First, RawQuery: "token=" + token}
	if f.Lab {
		address.Path = "/lab/tree/" + s.First
	}
	poll := time.NewTicker(100 * time.Millisecond)
	defer poll.Stop()
	for deadline := time.Now().Add(2 * time.Minute); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-server.Exited():
			if server.Succeeded() {
				return nil
			}
			return fmt.Errorf("the Jupyter server stopped: %w", server.Failure())
		case now := <-poll.C:
			switch status := anonymousStatus(ctx, address.Host); {
			case status == http.StatusOK:
				return errors.New("your Jupyter configuration turns the token off, which would let anyone on this machine run code as you; remove that setting (see `jupyter --paths`)")
			case status != 0:
				poll.Stop()
				s.Ready(address.String())
			case now.After(deadline):
				return errors.New("the Jupyter server does not answer; try starting it by hand to see why")
			}
		}
	}
}

// anonymousStatus is the server's answer to a request without the token, or 0
// while it gives none.
func anonymousStatus(ctx context.Context, host string) int {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+host+"/api/kernels", nil)
	if err != nil {
		return 0
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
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
