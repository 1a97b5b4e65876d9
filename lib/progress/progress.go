package progress

import (
	"context"
	"sync"
)

type listenerKey struct{}

// With returns a context whose long work calls listen as it advances. Calls
// never overlap. A nil listen silences the work, which suits steps nested in a
// larger job.
func With(ctx context.Context, listen func(done, total int)) context.Context {
	if listen == nil {
		return context.WithValue(ctx, listenerKey{}, (*listener)(nil))
	}
	return context.WithValue(ctx, listenerKey{}, &listener{listen: listen})
}

// Report tells the context's listener that done of total steps are finished.
func Report(ctx context.Context, done, total int) {
	if l, _ := ctx.Value(listenerKey{}).(*listener); l != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.listen(done, total)
	}
}

type listener struct {
	mu     sync.Mutex
	listen func(done, total int)
}
