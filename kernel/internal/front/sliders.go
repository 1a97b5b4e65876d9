package front

import (
	"encoding/json"

	"github.com/pricingkernel/pricingkernel/kernel/internal/link"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// move is what nb's script sends from the page, as the data of a comm message.
type move struct {
	link.Position
	Sliders string `json:"sliders"`
	Done    bool   `json:"done"`
}

// takeMove reports whether a message came from sliders.
func (f *Front) takeMove(m wire.Message) bool {
	var content struct{ Data move }
	if m.Kind != "comm_msg" || m.Read(&content) != nil || content.Data.Sliders == "" {
		return false
	}
	select {
	case f.moves <- content.Data:
	default: // no cell is running
	}
	return true
}

// beginSliders lets them be shown, unless another cell is waiting for its turn.
func (r *run) beginSliders(call link.Call) {
	r.endSliders()
	for len(r.moves) > 0 {
		<-r.moves // of sliders that have ended
	}
	r.sliders = &call
	if r.queue.anyWaiting() || json.NewEncoder(call).Encode(link.Position{}) != nil {
		r.endSliders()
	}
}

func (r *run) move(m move) {
	if r.sliders == nil || m.Sliders != r.sliders.Sliders {
		return
	}
	if json.NewEncoder(r.sliders).Encode(m.Position) != nil || m.Done {
		r.endSliders()
	}
}

func (r *run) endSliders() {
	if r.sliders != nil {
		_ = r.sliders.Close() // the cell may have closed its end
		r.sliders = nil
	}
}
