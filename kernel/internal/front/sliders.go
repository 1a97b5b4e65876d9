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

// takeMove reports whether a message came from sliders. It tells those that have
// ended, as in a notebook that was saved while they were live.
func (f *Front) takeMove(m wire.Message) bool {
	var content struct{ Data move }
	if m.Kind != "comm_msg" || m.Read(&content) != nil || content.Data.Sliders == "" {
		return false
	}
	live := f.sliders.Load()
	if live == nil || live.Sliders != content.Data.Sliders {
		f.closeSliders(m, content.Data.Sliders)
	} else if json.NewEncoder(live).Encode(content.Data.Position) != nil || content.Data.Done {
		f.endSliders(m)
	}
	return true
}

// beginSliders lets them be shown, unless another cell is waiting for its turn.
func (r *run) beginSliders(call link.Call) {
	r.endSliders(r.Message)
	if r.queue.anyWaiting() {
		_ = call.Close() // that is the answer
		return
	}
	if r.sliders.Store(&call); json.NewEncoder(call).Encode(link.Position{}) != nil {
		r.endSliders(r.Message)
	}
}

func (f *Front) endSliders(cause wire.Message) {
	if live := f.sliders.Swap(nil); live != nil {
		_ = live.Close() // the cell may have closed its end
		f.closeSliders(cause, live.Sliders)
	}
}

func (f *Front) closeSliders(cause wire.Message, id string) {
	f.publish(cause, "comm_close", object{"comm_id": id, "data": object{}})
}
