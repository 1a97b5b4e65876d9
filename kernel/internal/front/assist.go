package front

import (
	"context"
	"fmt"
	"unicode/utf8"

	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// assist answers a request for completion or help. Jupyter counts characters,
// and package cells bytes.
func (f *Front) assist(ctx context.Context, m wire.Message) (reply object) {
	defer func() {
		if cause := recover(); cause != nil { // no key press may cost the user's variables
			reply = object{"status": "error", "ename": "Error", "evalue": fmt.Sprint(cause), "traceback": []string{}}
		}
	}()
	var request struct {
		Code   string `json:"code"`
		Cursor int    `json:"cursor_pos"`
	}
	_ = m.Read(&request) // then there is nothing to find
	characters := []rune(request.Code)
	before := string(characters[:min(max(request.Cursor, 0), len(characters))])

	f.mu.Lock()
	defer f.mu.Unlock()
	if m.Kind == "inspect_request" {
		data := object{}
		if text := f.notebook.Help(ctx, request.Code, len(before)); text != "" {
			data["text/plain"] = text
		}
		return object{"status": "ok", "found": len(data) > 0, "data": data, "metadata": object{}}
	}
	matches, start := f.notebook.Complete(ctx, request.Code, len(before))
	return object{
		"status": "ok", "matches": append([]string{}, matches...), "metadata": object{},
		"cursor_start": utf8.RuneCountInString(before[:start]), "cursor_end": utf8.RuneCountInString(before),
	}
}
