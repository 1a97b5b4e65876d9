package wire

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/pricingkernel/pricingkernel/kernel/internal/proc"
)

// Kernel is a running Jupyter kernel and our connection to it.
type Kernel struct {
	Session
	Process  *proc.Process
	Received chan Received
	// Alive ends, with the cause, when the kernel dies, hangs or is stopped.
	Alive context.Context

	name    string
	end     context.CancelCauseFunc
	sockets map[Channel]zmq4.Socket
}

// Received is a message from the kernel.
type Received struct {
	Message
	Channel Channel
}

// Launch says how to start a kernel.
type Launch struct {
	Name           string        // for messages, such as "the kernel"
	Command        *exec.Cmd     // which names the connection file
	ConnectionFile string        // to be written
	Patience       time.Duration // how long the kernel may be silent
	Started        func(*proc.Process)
}

// Start returns once the kernel answers.
func Start(ctx context.Context, l Launch) (*Kernel, error) {
	// Another program may take a port between our choosing it and the kernel's listening on it.
	const attempts = 3
	for attempt := 1; ; attempt++ {
		k, err := startOnce(ctx, l)
		if err == nil || attempt == attempts || !strings.Contains(err.Error(), syscall.EADDRINUSE.Error()) {
			return k, err
		}
		used := l.Command
		l.Command = &exec.Cmd{Path: used.Path, Args: used.Args, Dir: used.Dir, Env: used.Env}
	}
}

func startOnce(ctx context.Context, l Launch) (*Kernel, error) {
	connection, err := writeConnection(l.ConnectionFile)
	if err != nil {
		return nil, err
	}
	k := &Kernel{Session: Session{ID: rand.Text(), Key: connection.Key}, Received: make(chan Received), name: l.Name}
	if k.Process, err = proc.Start(l.Command); err != nil {
		return nil, fmt.Errorf("starting %s: %w", k.name, err)
	}
	if l.Started != nil {
		l.Started(k.Process)
	}
	k.Alive, k.end = context.WithCancelCause(ctx)
	go func() {
		<-k.Process.Exited()
		k.end(fmt.Errorf("%s died: %w", k.name, k.Process.Failure()))
	}()
	if err := k.connect(connection, l.Patience); err != nil {
		err = k.explain(err)
		k.Stop(time.Second)
		return nil, fmt.Errorf("starting %s: %w", k.name, err)
	}
	return k, nil
}

func (k *Kernel) connect(c Connection, patience time.Duration) error {
	var beats atomic.Int64
	go k.endIfSilent(&beats, patience)
	// A request for input goes to the socket that is named like the shell's.
	options := []zmq4.Option{zmq4.WithDialerRetry(20 * time.Millisecond), zmq4.WithDialerMaxRetries(-1), zmq4.WithID(zmq4.SocketIdentity(k.ID)), Quiet()}
	k.sockets = map[Channel]zmq4.Socket{IOPub: zmq4.NewSub(k.Alive, options...), Heartbeat: zmq4.NewReq(k.Alive, options...)}
	for _, channel := range []Channel{Shell, Control, Stdin} {
		k.sockets[channel] = zmq4.NewDealer(k.Alive, options...)
	}
	// Dialling a frozen kernel blocks in the handshake, whatever the context.
	dialled := make(chan error, 1)
	go func() {
		var err error
		for channel, socket := range k.sockets {
			err = errors.Join(err, socket.Dial(c.Address(channel)))
		}
		dialled <- errors.Join(err, k.sockets[IOPub].SetOption(zmq4.OptionSubscribe, ""))
	}()
	select {
	case err := <-dialled:
		if err != nil {
			return err
		}
	case <-k.Alive.Done():
		return context.Cause(k.Alive)
	}
	for _, channel := range []Channel{Shell, Control, Stdin, IOPub} {
		go k.receive(channel)
	}
	go k.countBeats(&beats)
	return k.awaitSubscription()
}

// awaitSubscription asks for the kernel's details until an answer is published:
// what is published before the subscription takes hold is lost.
func (k *Kernel) awaitSubscription() error {
	for {
		if err := k.Send(Shell, k.New("kernel_info_request", struct{}{})); err != nil {
			return err
		}
		for again := time.After(200 * time.Millisecond); again != nil; {
			select {
			case received := <-k.Received:
				if received.Channel == IOPub {
					return nil
				}
			case <-k.Alive.Done():
				return context.Cause(k.Alive)
			case <-again:
				again = nil
			}
		}
	}
}

// Send sends a message to the kernel.
func (k *Kernel) Send(channel Channel, m Message) error {
	m.Route = nil
	if err := k.Session.Send(k.sockets[channel], m); err != nil {
		return k.explain(err)
	}
	return nil
}

func (k *Kernel) receive(channel Channel) {
	for {
		raw, err := k.sockets[channel].Recv()
		var m Message
		if err == nil {
			m, err = k.Parse(raw.Frames)
		}
		if err != nil {
			k.end(k.explain(err))
			return
		}
		select {
		case k.Received <- Received{m, channel}:
		case <-k.Alive.Done():
			return
		}
	}
}

const pulse = 250 * time.Millisecond

func (k *Kernel) countBeats(beats *atomic.Int64) {
	for heart := k.sockets[Heartbeat]; k.Alive.Err() == nil; time.Sleep(pulse) {
		err := heart.Send(zmq4.NewMsgString("ping"))
		if err == nil {
			_, err = heart.Recv()
		}
		if err != nil {
			k.end(k.explain(err))
			return
		}
		beats.Add(1)
	}
}

// endIfSilent counts pulses and not time, so that a machine may sleep.
func (k *Kernel) endIfSilent(beats *atomic.Int64, patience time.Duration) {
	for silent := time.Duration(0); silent < patience && k.Alive.Err() == nil; silent += pulse {
		if time.Sleep(pulse); beats.Swap(0) > 0 {
			silent = 0
		}
	}
	k.end(fmt.Errorf("%s hangs: it has not answered for %v", k.name, patience))
}

// explain prefers the kernel's own end to the broken socket that it causes.
func (k *Kernel) explain(err error) error {
	select {
	case <-k.Alive.Done():
		return context.Cause(k.Alive)
	case <-time.After(2 * time.Second):
		return fmt.Errorf("lost the connection to %s: %w", k.name, err)
	}
}

// Stop ends the kernel and all that it has started, by force after grace.
func (k *Kernel) Stop(grace time.Duration) {
	k.end(fmt.Errorf("%s was stopped", k.name))
	k.Process.Stop(grace)
	for _, socket := range k.sockets {
		_ = socket.Close() // its peer is gone
	}
}
