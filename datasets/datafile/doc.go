// Package datafile reads the files that economists download, as they come: from
// FRED, FRED-MD and FRED-QD, Robert Shiller, Goyal and Welch, Kenneth French and
// the Bureau of Economic Analysis, and tables that people type or save.
//
//	file, err := datafile.Read("A794RX0Q048SBEA.csv", datafile.Options{})
//	consumption, err := file.Series("A794RX0Q048SBEA")
//
// The format (delimited text, .xlsx, .xls, Stata, zip or gzip) is told from the
// content. The table is found by its structure: the column that holds dates, the
// rows that have one, and the words above them. What a single cell leaves open,
// such as 1/2/2000 or 1,234, is settled from the whole column or table. The option
// Where takes one country or security from a panel.
//
// A file is either read or refused. What was skipped or worked out is in
// [File.Notes], and what had to be assumed is in [File.Warnings]. A refusal wraps
// fault.ErrBadInput and names the line, the cause and the remedy, which is often
// one of the [Options]. Files are refused past 256 MB unpacked or 20 million cells.
//
// [File.Stocks] and the With methods of datasets.US put newer files in the place
// of the bundled data. [FRED] downloads a series by its id, and [CurrentUS] builds
// a whole datasets.US from today's series.
//
// docs/formats.md lists every form and rule.
package datafile
