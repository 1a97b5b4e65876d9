// Package wire speaks Jupyter's messaging protocol over ZeroMQ: its messages, its
// connection files, and the client's side of a kernel.
package wire

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-zeromq/zmq4"
)

// Version is that of the protocol.
const Version = "5.3"

// delimiter parts routing frames from the message.
const delimiter = "<IDS|MSG>"

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// Message keeps its parts as they came, so that it can be passed on unharmed.
type Message struct {
	Kind, ID, ParentID string
	Content            json.RawMessage
	Route              [][]byte // says who sent it, or is to get it

	header, parent, metadata json.RawMessage
	buffers                  [][]byte
}

// Under makes the message an answer to a request, or one of its outputs.
func (m Message) Under(request Message) Message {
	m.parent, m.ParentID, m.Route = request.header, request.ID, request.Route
	return m
}

// Read fills v from the content.
func (m Message) Read(v any) error {
	if err := json.Unmarshal(m.Content, v); err != nil {
		return fmt.Errorf("a malformed %s: %w", m.Kind, err)
	}
	return nil
}

// Session makes, signs and checks the messages of one connection.
type Session struct{ ID, Key string }

// New makes a message. The content must be something that JSON can hold.
func (s Session) New(kind string, content any) Message {
	m := Message{Kind: kind, ID: rand.Text(), Content: mustMarshal(content), parent: []byte("{}"), metadata: []byte("{}")}
	m.header = mustMarshal(header{
		ID: m.ID, Type: kind, Session: s.ID, Username: "pricingkernel",
		Date: time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), Version: Version,
	})
	return m
}

func mustMarshal(v any) []byte {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return data
}

// Send signs a message and sends it.
func (s Session) Send(socket zmq4.Socket, m Message) error {
	return socket.SendMulti(zmq4.NewMsgFrom(s.frames(m)...))
}

func (s Session) frames(m Message) [][]byte {
	signed := [][]byte{m.header, m.parent, m.metadata, m.Content}
	return slices.Concat(m.Route, [][]byte{[]byte(delimiter), s.sign(signed)}, signed, m.buffers)
}

// Parse checks a message's signature and reads its headers.
func (s Session) Parse(frames [][]byte) (Message, error) {
	start := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if start < 0 || len(frames) < start+6 {
		return Message{}, errors.New("a malformed message")
	}
	signature, signed := frames[start+1], frames[start+2:start+6]
	if s.Key != "" && !hmac.Equal(signature, s.sign(signed)) {
		return Message{}, errors.New("a message with the wrong signature")
	}
	var head, parent header
	if err := errors.Join(json.Unmarshal(signed[0], &head), json.Unmarshal(signed[1], &parent)); err != nil {
		return Message{}, fmt.Errorf("a malformed header: %w", err)
	}
	return Message{
		Kind: head.Type, ID: head.ID, ParentID: parent.ID, Content: signed[3], Route: frames[:start],
		header: signed[0], parent: signed[1], metadata: signed[2], buffers: frames[start+6:],
	}, nil
}

// sign follows Jupyter, in which an empty key turns signing off.
func (s Session) sign(frames [][]byte) []byte {
	if s.Key == "" {
		return nil
	}
	mac := hmac.New(sha256.New, []byte(s.Key))
	for _, frame := range frames {
		mac.Write(frame)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// Execute is the content of an execute_request.
type Execute struct {
	Code         string   `json:"code"`
	Silent       bool     `json:"silent"`
	StoreHistory bool     `json:"store_history"`
	Expressions  struct{} `json:"user_expressions"`
	AllowStdin   bool     `json:"allow_stdin"`
	StopOnError  bool     `json:"stop_on_error"`
}

// Status is the content of a status message.
type Status struct {
	State string `json:"execution_state"`
}

// Idle reports the message with which a kernel ends its outputs to a request.
func (m Message) Idle() bool {
	var status Status
	return m.Kind == "status" && m.Read(&status) == nil && status.State == "idle"
}
