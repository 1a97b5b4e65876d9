// Package front is the kernel that Jupyter talks to. It stands before gonb, which
// builds and runs every cell, and adds what needs a view of the cell as typed, of
// the queue or of the reply: plain cells, notices and remedies, stopping at an
// error, completion, and sliders.
package front

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/go-zeromq/zmq4"

	"github.com/pricingkernel/pricingkernel/kernel/internal/cells"
	"github.com/pricingkernel/pricingkernel/kernel/internal/link"
	"github.com/pricingkernel/pricingkernel/kernel/internal/toolchain"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// Options say where everything is.
type Options struct {
	ConnectionFile string
	Library        string
	Go             string
	Tools          string // holds gonb and goimports
	Shims          string // holds the go command that takes the shortcut, and the sweeper
}

// Front is a running kernel.
type Front struct {
	wire.Session
	sockets  map[wire.Channel]zmq4.Socket
	queue    queue
	engine   *engine
	link     *link.Listener
	sliders  atomic.Pointer[link.Call] // those that are live
	shutDown context.CancelFunc

	// Completion looks at the notebook while a cell runs.
	mu       sync.Mutex
	notebook cells.Notebook

	runFolder string
	count     int // of the cells in the history
	unlisted  int // of the others
}

// Serve is the kernel, until it is told to shut down or ctx ends. An interrupt
// may come as a message or on the channel.
func Serve(ctx context.Context, opts Options, interrupts <-chan os.Signal) (err error) {
	connection, err := wire.ReadConnection(opts.ConnectionFile)
	if err != nil {
		return err
	}
	f := &Front{Session: wire.Session{ID: rand.Text(), Key: connection.Key}}
	ctx, f.shutDown = context.WithCancel(ctx)
	defer f.shutDown()
	f.queue.arrived = make(chan struct{}, 1)

	scratch, err := newScratch(opts.Shims)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scratch.sweep()) }()
	f.runFolder = runFolder(scratch.folder)
	f.notebook = cells.Notebook{
		Folder: filepath.Join(scratch.folder, "values"),
		Tools:  &toolchain.Toolchain{Go: opts.Go, Goimports: filepath.Join(opts.Tools, "goimports"), Library: opts.Library},
	}
	if err := os.Mkdir(f.notebook.Folder, 0o700); err != nil {
		return err
	}
	if f.link, err = link.Listen(); err != nil {
		return err
	}
	defer func() { _ = f.link.Close() }() // no cell is left to call
	f.engine = newEngine(opts, scratch, f.link.Setting())
	defer f.engine.stop()

	if err := f.listen(connection); err != nil {
		return err
	}
	f.mu.Lock() // completion needs gonb's folder
	go f.serve(ctx, wire.Shell)
	go f.serve(ctx, wire.Control)
	go f.serve(ctx, wire.Stdin)
	go func() {
		for range interrupts {
			f.queue.interrupt()
		}
	}()
	_ = f.startEngine(ctx) // the first cell tries again, and can say why it fails
	f.mu.Unlock()
	for request := f.queue.next(ctx); request != nil; request = f.queue.next(ctx) {
		f.execute(ctx, request)
	}
	return nil
}

// listen opens sockets that last as long as the process.
func (f *Front) listen(c wire.Connection) error {
	ctx := context.Background()
	f.sockets = map[wire.Channel]zmq4.Socket{wire.IOPub: zmq4.NewPub(ctx, wire.Quiet())}
	for _, channel := range []wire.Channel{wire.Shell, wire.Control, wire.Stdin, wire.Heartbeat} {
		f.sockets[channel] = zmq4.NewRouter(ctx, wire.Quiet())
	}
	for channel, socket := range f.sockets {
		if err := socket.Listen(c.Address(channel)); err != nil {
			return err
		}
	}
	go func() {
		heart := f.sockets[wire.Heartbeat]
		for ping, err := heart.Recv(); err == nil; ping, err = heart.Recv() {
			_ = heart.SendMulti(ping) // that client has left
		}
	}()
	return nil
}

func (f *Front) serve(ctx context.Context, channel wire.Channel) {
	for raw, err := f.sockets[channel].Recv(); err == nil; raw, err = f.sockets[channel].Recv() {
		if m, err := f.Parse(raw.Frames); err != nil {
			fmt.Fprintln(os.Stderr, "pricingkernel: ignored", err)
		} else {
			f.handle(ctx, channel, m)
		}
	}
}

type object = map[string]any

// handle answers everything but a cell at once, even while one runs.
func (f *Front) handle(ctx context.Context, channel wire.Channel, m wire.Message) {
	answer := func(content object) { f.answer(channel, m, content) }
	switch m.Kind {
	case "execute_request":
		f.queue.add(m)
	case "complete_request", "inspect_request":
		go func() { answer(f.assist(ctx, m)) }()
	case "kernel_info_request":
		answer(kernelInfo())
	case "is_complete_request":
		answer(object{"status": "unknown"})
	case "history_request":
		answer(object{"status": "ok", "history": []string{}})
	case "comm_info_request":
		answer(object{"status": "ok", "comms": object{}})
	case "interrupt_request":
		f.queue.interrupt()
		answer(object{"status": "ok"})
	case "shutdown_request":
		var request struct{ Restart bool }
		_ = m.Read(&request) // it shuts down in any case
		answer(object{"status": "ok", "restart": request.Restart})
		f.shutDown()
	case "comm_open", "comm_msg", "input_reply":
		if !f.takeMove(m) {
			f.engine.pass(channel, m)
		}
	}
}

func kernelInfo() object {
	return object{
		"status": "ok", "protocol_version": wire.Version, "implementation": "pricingkernel", "implementation_version": "1",
		"banner":        "Go with pricingkernel, on gonb",
		"language_info": object{"name": "go", "version": runtime.Version(), "mimetype": "text/x-go", "file_extension": ".go"},
		"help_links":    []object{{"text": "Go", "url": "https://go.dev/"}, {"text": "gonb", "url": "https://github.com/janpfeifer/gonb"}},
	}
}

// answer replies to a request that may have overtaken a running cell.
func (f *Front) answer(channel wire.Channel, request wire.Message, content object) {
	f.queue.aside(func(running *wire.Message) {
		f.publish(request, "status", wire.Status{State: "busy"})
		f.reply(channel, request, content)
		f.publish(request, "status", wire.Status{State: "idle"})
		if running != nil {
			f.publish(*running, "status", wire.Status{State: "busy"})
		}
	})
}

func (f *Front) reply(channel wire.Channel, request wire.Message, content object) {
	kind := request.Kind[:len(request.Kind)-len("request")] + "reply"
	f.send(channel, f.New(kind, content).Under(request))
}

func (f *Front) publish(request wire.Message, kind string, content any) {
	f.send(wire.IOPub, f.New(kind, content).Under(request))
}

func (f *Front) send(channel wire.Channel, m wire.Message) {
	if channel == wire.IOPub {
		m.Route = [][]byte{[]byte(m.Kind)}
	}
	_ = f.Send(f.sockets[channel], m) // a client may leave at any time
}
