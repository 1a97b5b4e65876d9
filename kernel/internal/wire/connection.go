package wire

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"os"

	"github.com/go-zeromq/zmq4"
)

// Channel is one of a kernel's five sockets.
type Channel int

// The channels.
const (
	Shell Channel = iota
	Control
	Stdin
	IOPub
	Heartbeat
)

// Connection is Jupyter's connection file.
type Connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Scheme    string `json:"signature_scheme"`
	Key       string `json:"key"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	Stdin     int    `json:"stdin_port"`
	IOPub     int    `json:"iopub_port"`
	Heartbeat int    `json:"hb_port"`
}

const signatureScheme = "hmac-sha256"

func (c *Connection) ports() []*int {
	return []*int{&c.Shell, &c.Control, &c.Stdin, &c.IOPub, &c.Heartbeat}
}

// Address is a channel's, for ZeroMQ.
func (c Connection) Address(channel Channel) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, *c.ports()[channel])
	}
	return "tcp://" + net.JoinHostPort(c.IP, fmt.Sprint(*c.ports()[channel]))
}

// ReadConnection reads the file that a client has written for its kernel.
func ReadConnection(path string) (c Connection, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &c)
	}
	if err == nil && c.Scheme != signatureScheme && c.Scheme != "" {
		err = fmt.Errorf("it asks for signatures by %s, and only %s is known", c.Scheme, signatureScheme)
	}
	if err != nil {
		return c, fmt.Errorf("reading the connection file: %w", err)
	}
	return c, nil
}

// writeConnection chooses a key and five free ports on loopback.
func writeConnection(path string) (Connection, error) {
	c := Connection{Transport: "tcp", IP: "127.0.0.1", Scheme: signatureScheme, Key: rand.Text()}
	for _, port := range c.ports() {
		listener, err := net.Listen("tcp", c.IP+":0")
		if err != nil {
			return c, err
		}
		defer func() { _ = listener.Close() }() // held until all five differ
		*port = listener.Addr().(*net.TCPAddr).Port
	}
	return c, os.WriteFile(path, mustMarshal(c), 0o600)
}

// Quiet keeps a socket from logging each peer that leaves.
func Quiet() zmq4.Option { return zmq4.WithLogger(log.New(io.Discard, "", 0)) }
