// Package fitted holds the curves that are estimated beside a price: rates and premia
// by state, and those of package recursive.
package fitted
