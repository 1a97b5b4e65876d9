package learning

import (
	"sync"
	"sync/atomic"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// countingInvestor learns the transition probabilities.
type countingInvestor struct {
	economy *TransitionEconomy
	prefs   *recursion.Prefs
	lottery recursion.Lottery
	regime  Regime
	counts  Counts

	memory *quoteMemory
	key    pageKey
	page   *quotePage // of key
}

func (i *countingInvestor) observe(happened event) {
	i.counts, i.regime = i.counts.after(i.regime, happened.regime), happened.regime
}

func (i *countingInvestor) state() []float64 {
	exits := i.economy.Model.exits(i.regime, i.counts)
	return exits[:]
}

func (i *countingInvestor) quote() *quote {
	key, line := pageKey{i.regime, i.counts}, i.counts.GoodStays%pageSize
	if key.GoodStays -= line; i.page == nil || key != i.key {
		i.key, i.page = key, i.memory.page(key)
	}
	q := i.page[line].Load()
	if q == nil {
		m := &i.economy.Model
		exits := m.exits(i.regime, i.counts)
		q = new(newQuote(i.economy.prices(i.prefs, &i.lottery, i.regime, i.counts), m.drift(exits[Good], exits[Depression])))
		i.page[line].Store(q)
	}
	return q
}

// quoteMemory remembers the prices of states, which many paths share. A page
// holds consecutive numbers of good stays, so most quarters need no look-up.
type quoteMemory struct {
	pages sync.Map // of pageKey to *quotePage
	count atomic.Int64
}

const (
	pageSize  = 64
	mostPages = 8192 // about 90 MB if all are full
)

type (
	pageKey struct {
		regime Regime
		Counts
	}
	quotePage [pageSize]atomic.Pointer[quote]
)

func (m *quoteMemory) page(key pageKey) *quotePage {
	page, found := m.pages.Load(key)
	if !found {
		if m.count.Add(1) > mostPages {
			return new(quotePage)
		}
		page, _ = m.pages.LoadOrStore(key, new(quotePage))
	}
	return page.(*quotePage)
}
