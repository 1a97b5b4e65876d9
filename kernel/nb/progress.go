package nb

import (
	"context"
	"fmt"
	"html"
	"os"
	"os/signal"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Context is the context to give to long work. It ends when the kernel is
// interrupted, or on Ctrl-C in a terminal.
func Context() context.Context { return interruptible() }

var interruptible = sync.OnceValue(func() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt ends work that ignores ctx
	return ctx
})

// Progress is [Context] with a live bar, which shrinks to one line when the work
// is done:
//
//	economy := nb.Must(model.Solve(nb.Progress("Solving")))
//
// A loop of your own moves the bar by calling progress.Report with this context.
func Progress(label string) context.Context {
	b := &bar{label: label, id: gonbui.UniqueId()}
	return progress.With(Context(), b.advance)
}

type bar struct {
	label, id string
	drawn     time.Time
	finished  bool
}

func (b *bar) advance(done, total int) {
	finished := done >= total
	if finished && b.finished || !finished && time.Since(b.drawn) < 200*time.Millisecond {
		return
	}
	b.drawn, b.finished = time.Now(), finished
	line := fmt.Sprintf("%s: %d of %d", b.label, done, total)
	meter := fmt.Sprintf(`<progress value="%d" max="%d"></progress> `, done, total)
	if finished {
		line, meter = b.label+": done", ""
	}
	if !gonbui.IsNotebook {
		if finished {
			fmt.Fprintln(os.Stderr, line)
		}
		return
	}
	display{
		text:     line,
		html:     `<small style="opacity:.7">` + meter + html.EscapeString(line) + `</small>`,
		metadata: map[string]any{"pricingkernel": "progress"},
	}.sendAs(b.id)
}
