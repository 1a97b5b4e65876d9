package runner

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
)

// delimiter parts routing frames from the message in Jupyter's wire format.
const delimiter = "<IDS|MSG>"

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// message is what we use of a message from the kernel.
type message struct {
	kind     string
	parentID string
	content  json.RawMessage
}

// session signs and checks the messages of one connection.
type session struct{ id, key string }

// request returns a new message's id and frames.
func (s session) request(kind string, content any) (id string, frames [][]byte, err error) {
	id = rand.Text()
	head, errHead := json.Marshal(header{
		ID: id, Type: kind, Session: s.id, Username: "pricingkernel",
		Date: time.Now().UTC().Format(time.RFC3339Nano), Version: "5.3",
	})
	body, errBody := json.Marshal(content)
	signed := [][]byte{head, []byte("{}"), []byte("{}"), body}
	return id, append([][]byte{[]byte(delimiter), s.sign(signed)}, signed...), errors.Join(errHead, errBody)
}

func (s session) parse(frames [][]byte) (message, error) {
	start := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if start < 0 || len(frames) < start+6 {
		return message{}, errors.New("the kernel sent a malformed message")
	}
	signature, signed := frames[start+1], frames[start+2:start+6]
	if !hmac.Equal(signature, s.sign(signed)) {
		return message{}, errors.New("a message from the kernel has the wrong signature")
	}
	var head, parent header
	if err := errors.Join(json.Unmarshal(signed[0], &head), json.Unmarshal(signed[1], &parent)); err != nil {
		return message{}, fmt.Errorf("the kernel sent a malformed header: %w", err)
	}
	return message{kind: head.Type, parentID: parent.ID, content: signed[3]}, nil
}

func (s session) sign(frames [][]byte) []byte {
	mac := hmac.New(sha256.New, []byte(s.key))
	for _, frame := range frames {
		mac.Write(frame)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}
