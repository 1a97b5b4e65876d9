// Package accuracy holds the studies behind docs/accuracy.md that belong to no one
// paper: how often the library's bands cover, and how often its tests reject.
package accuracy

import "github.com/pricingkernel/pricingkernel/lib/study"

// Studies lists them.
func Studies() []study.Study {
	return []study.Study{splines().Study(), splineOptions().Study(), prices().Study(), euler().Study(), forecasts().Study(), recursivePrices().Study(), rates().Study()}
}
