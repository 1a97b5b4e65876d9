// Package fitted holds the curves that are estimated beside a price: rates and premia
// by state, those of package recursive, and ratios in years of dividends.
package fitted
