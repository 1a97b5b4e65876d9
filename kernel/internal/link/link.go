// Package link is the line from a running cell to the kernel's front, over which
// package nb shows things and follows sliders.
//
// Each request has a connection of its own, on loopback, and carries a key that
// only the kernel's cells know.
package link

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"io"
	"net"
	"os"
	"strings"
)

// Variable holds the front's address and key in a cell's environment.
const Variable = "PRICINGKERNEL_FRONT"

// Request is one of the two things that a cell can ask.
type Request struct {
	Display *Display `json:",omitempty"` // to show this, after all that has been printed
	Sliders string   `json:",omitempty"` // to be told the positions of the sliders with this id
}

// Display is an output, in each form that a front end may choose from.
type Display struct {
	Data     map[string]any
	Metadata map[string]any
	ID       string // it replaces an earlier display with this id
}

// Position is where sliders stand. The first one sent has no values, and only
// says that the sliders may be shown; after the last, the connection ends.
type Position struct {
	Values []float64 `json:"values"`
}

// Present reports a cell that runs behind the front.
func Present() bool { return os.Getenv(Variable) != "" }

// Ask sends a request, and returns the connection that the answers come on.
func Ask(request Request) (net.Conn, error) {
	address, key, _ := strings.Cut(os.Getenv(Variable), " ")
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return nil, err
	}
	message, err := json.Marshal(request)
	if err == nil {
		_, err = conn.Write(append([]byte(key), message...))
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

// Show returns when the front has published the display.
func Show(d Display) error {
	conn, err := Ask(Request{Display: &d})
	if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, conn)
	return errors.Join(err, conn.Close())
}

// Call is a request that awaits its answers, and the end of its connection.
type Call struct {
	Request
	net.Conn
}

// Listener is the front's end.
type Listener struct {
	net.Listener
	Calls chan Call
	key   string
}

// Listen takes calls until the listener is closed.
func Listen() (*Listener, error) {
	socket, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	l := &Listener{socket, make(chan Call), rand.Text()}
	go func() {
		for conn, err := l.Accept(); !errors.Is(err, net.ErrClosed); conn, err = l.Accept() {
			if err == nil {
				go l.read(conn)
			}
		}
	}()
	return l, nil
}

// Setting is what a cell's environment needs.
func (l *Listener) Setting() string { return Variable + "=" + l.Addr().String() + " " + l.key }

func (l *Listener) read(conn net.Conn) {
	call, key := Call{Conn: conn}, make([]byte, len(l.key))
	_, err := io.ReadFull(conn, key)
	if err != nil || subtle.ConstantTimeCompare(key, []byte(l.key)) == 0 || json.NewDecoder(conn).Decode(&call.Request) != nil {
		_ = conn.Close() // not one of our cells
		return
	}
	l.Calls <- call
}
