// Package datasets holds U.S. consumption, prices and bill rates to 2022, and
// the S&P composite from 1871 to March 2023. Package datafile reads newer files,
// which can take the place of these, and its CurrentUS builds today's from FRED.
//
// [USQuarterly], [USMonthly] and [USAnnual] give the levels and five derived
// series. With C real consumption per head, P the S&P price, D its dividends
// over the last twelve months, Q the CPI and d the three-month bill's discount
// rate, the derived series for period t are
//
//	ConsumptionGrowth = C[t] / C[t-1]
//	StockReturn       = ∏ (P[m] + D[m]/12) / P[m-1] × Q[t-1]/Q[t], over the months m of t
//	DividendGrowth    = D[t] / D[t-1] × Q[t-1]/Q[t]
//	PriceDividend     = P[t] / D[t]
//	BillReturn        = 1 / (1 - d[t-1] × 91/360) × Q[t-1]/Q[t], for a quarter
//
// where P, D, Q and d at t are those of the period's last month. A month earns
// the cube root of the bill's nominal return, and a year rolls over four bills.
// Rates are gross, real and per period; call Log on a series for log rates.
//
// Three things matter for results. Prices are monthly averages of daily closes,
// which makes returns autocorrelated. Dividends are four-quarter totals, which
// makes their growth smooth. Consumption growth in 2020Q2 and 2020Q3 lies beyond
// ten of its ordinary standard deviations, and dominates any sample it is in.
//
// The S&P data are Robert Shiller's and S&P Dow Jones Indices', and are outside
// this module's licence; see sp500/README.md.
package datasets
