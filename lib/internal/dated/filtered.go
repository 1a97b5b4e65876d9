package dated

import (
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// ForecastUnits mark a filter's forecast of growth, so that it cannot pass for growth.
const ForecastUnits = "log change, filtered forecast"

// FilterNote marks a series as made by a filter with estimated parameters. Notes
// outlast arithmetic, which Units do not.
const FilterNote = "Made by a Kalman filter whose parameters were estimated."

// filterWarning is for a result that treats such a series as data.
const filterWarning = "A series comes from a Kalman filter whose parameters were estimated. The standard errors and bands here take them as known, " +
	"so they may be too narrow or too wide; those of pspline.FitFiltered allow for them."

// filterWarnings warns if any column is such a series, and passes on the filter's own warnings.
func filterWarnings(columns []series.Series) (warnings []string) {
	for _, s := range columns {
		if !slices.Contains(s.Notes, FilterNote) {
			continue
		}
		for _, note := range append(slices.Clone(s.Notes), "Warning: "+filterWarning) {
			if warning, is := strings.CutPrefix(note, "Warning: "); is && !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}
