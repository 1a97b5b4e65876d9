package runner

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// kernel is a running Jupyter kernel and our connection to it.
type kernel struct {
	session  session
	process  *proc.Process
	scratch  string
	ports    map[string]int
	sockets  []zmq4.Socket
	shell    zmq4.Socket
	messages chan message // what the kernel publishes
	// alive ends, with the cause, when the kernel dies, hangs or is stopped.
	alive context.Context
	end   context.CancelCauseFunc
}

func startKernel(ctx context.Context, opts Options) (k *kernel, err error) {
	k = &kernel{session: session{id: rand.Text(), key: rand.Text()}, messages: make(chan message)}
	k.alive, k.end = context.WithCancelCause(ctx)
	if err = k.launch(opts); err == nil {
		err = k.connect(opts.Patience)
	}
	if err != nil {
		err = k.explain(err)
		k.stop()
		return nil, fmt.Errorf("starting the kernel: %w", err)
	}
	return k, nil
}

func (k *kernel) launch(opts Options) (err error) {
	if k.scratch, err = os.MkdirTemp("", "pricingkernel-"); err != nil {
		return err
	}
	connectionFile := filepath.Join(k.scratch, "connection.json")
	if err := k.writeConnection(connectionFile); err != nil {
		return err
	}
	cmd := exec.Command(opts.Kernel[0])
	for _, arg := range opts.Kernel[1:] {
		cmd.Args = append(cmd.Args, strings.ReplaceAll(arg, "{connection_file}", connectionFile))
	}
	cmd.Dir = opts.Dir
	// Even a killed kernel then leaves no files behind.
	cmd.Env = append(cmd.Environ(), "TMPDIR="+k.scratch, "GONB_JUPYTER_KERNEL_ID=")
	if k.process, err = proc.Start(cmd); err != nil {
		return err
	}
	go func() {
		<-k.process.Exited()
		k.end(fmt.Errorf("the kernel died: %w", k.process.Failure()))
	}()
	return nil
}

func (k *kernel) writeConnection(path string) error {
	connection := map[string]any{"transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256", "key": k.session.key}
	k.ports = map[string]int{}
	for _, name := range []string{"shell_port", "iopub_port", "stdin_port", "control_port", "hb_port"} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		defer func() { _ = listener.Close() }() // held until all five differ
		k.ports[name] = listener.Addr().(*net.TCPAddr).Port
		connection[name] = k.ports[name]
	}
	data, err := json.Marshal(connection)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

func (k *kernel) connect(patience time.Duration) error {
	silence := time.AfterFunc(patience, func() { k.end(fmt.Errorf("the kernel hangs: it has not answered for %v", patience)) })
	options := []zmq4.Option{
		zmq4.WithDialerRetry(20 * time.Millisecond), zmq4.WithDialerMaxRetries(-1),
		zmq4.WithLogger(log.New(io.Discard, "", 0)),
	}
	k.shell = zmq4.NewDealer(k.alive, options...)
	published, heart := zmq4.NewSub(k.alive, options...), zmq4.NewReq(k.alive, options...)
	k.sockets = []zmq4.Socket{k.shell, published, heart}
	// Dialling a frozen kernel blocks in the handshake, whatever the context.
	dialled := make(chan error, 1)
	go func() {
		dialled <- errors.Join(k.dial(heart, "hb_port"), k.dial(k.shell, "shell_port"), k.dial(published, "iopub_port"),
			published.SetOption(zmq4.OptionSubscribe, ""))
	}()
	select {
	case err := <-dialled:
		if err != nil {
			return err
		}
	case <-k.alive.Done():
		return context.Cause(k.alive)
	}
	go k.receive(published)
	go k.discardReplies()
	go func() {
		defer silence.Stop()
		k.watchHeart(heart, func() { silence.Reset(patience) })
	}()
	return k.awaitSubscription()
}

func (k *kernel) dial(socket zmq4.Socket, port string) error {
	return socket.Dial(fmt.Sprintf("tcp://127.0.0.1:%d", k.ports[port]))
}

// awaitSubscription asks for the kernel's details until an answer is published:
// what is published before the subscription takes hold is lost.
func (k *kernel) awaitSubscription() error {
	for {
		if _, err := k.send("kernel_info_request", struct{}{}); err != nil {
			return err
		}
		select {
		case <-k.messages:
			return nil
		case <-k.alive.Done():
			return context.Cause(k.alive)
		case <-time.After(200 * time.Millisecond):
		}
	}
}

func (k *kernel) send(kind string, content any) (id string, err error) {
	id, frames, err := k.session.request(kind, content)
	if err != nil {
		return "", err
	}
	return id, k.shell.SendMulti(zmq4.NewMsgFrom(frames...))
}

func (k *kernel) receive(socket zmq4.Socket) {
	for {
		raw, err := socket.Recv()
		var received message
		if err == nil {
			received, err = k.session.parse(raw.Frames)
		}
		if err != nil {
			k.end(k.explain(err))
			return
		}
		select {
		case k.messages <- received:
		case <-k.alive.Done():
			return
		}
	}
}

// discardReplies drains the shell socket. Everything in a reply that a notebook
// keeps is also published.
func (k *kernel) discardReplies() {
	for {
		if _, err := k.shell.Recv(); err != nil {
			return
		}
	}
}

func (k *kernel) watchHeart(heart zmq4.Socket, beat func()) {
	for k.alive.Err() == nil {
		err := heart.Send(zmq4.NewMsgString("ping"))
		if err == nil {
			_, err = heart.Recv()
		}
		if err != nil {
			k.end(k.explain(err))
			return
		}
		beat()
		time.Sleep(250 * time.Millisecond)
	}
}

// explain prefers the kernel's own end to the broken socket that it causes.
func (k *kernel) explain(err error) error {
	if k.process == nil {
		return err
	}
	select {
	case <-k.alive.Done():
		return context.Cause(k.alive)
	case <-time.After(2 * time.Second):
		return fmt.Errorf("lost the connection to the kernel: %w", err)
	}
}

func (k *kernel) stop() {
	k.end(errors.New("the kernel was stopped"))
	if k.process != nil {
		k.process.Stop(time.Second)
	}
	for _, socket := range k.sockets {
		_ = socket.Close() // its peer is gone
	}
	_ = os.RemoveAll(k.scratch) // scratch files only
}
