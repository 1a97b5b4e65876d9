package wire

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestSignatures(t *testing.T) {
	s := Session{Key: "Jefe"}
	// RFC 4231, test case 2.
	if got := s.sign([][]byte{[]byte("what do ya want "), []byte("for nothing?")}); string(got) != "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843" {
		t.Errorf("signature %s", got)
	}
	request := s.New("execute_request", Execute{})
	frames := s.frames(s.New("status", Status{"idle"}).Under(request))
	if parsed, err := s.Parse(slices.Insert(frames, 0, []byte("topic"))); err != nil || !parsed.Idle() || parsed.ParentID != request.ID {
		t.Errorf("got %v, %v", parsed, err)
	}
	_, err := Session{Key: "another"}.Parse(frames)
	testkit.Fails(t, err, nil, "signature")
	_, err = s.Parse(frames[:3])
	testkit.Fails(t, err, nil, "malformed")
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`{"msg_type": "status"}`), []byte(`{}`), []byte(`{"execution_state": "idle"}`))
	f.Fuzz(func(t *testing.T, head, parent, content []byte) {
		frames := [][]byte{[]byte(delimiter), nil, head, parent, []byte("{}"), content}
		if m, err := (Session{}).Parse(frames); err == nil && !slices.EqualFunc(Session{}.frames(m), frames, slices.Equal) {
			t.Error("the message is not passed on as it came")
		}
	})
}
