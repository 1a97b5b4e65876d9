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
// docs/formats.md lists every form that is read.
//
// # Dates
//
// Day first and month first are each applied to the whole column, and the one that
// gives a regular calendar wins. If both do, or neither, the file is refused, except
// that dates with dots go to day first. 1990:3 and 1990.1 are settled in the same way.
// Two-digit years are placed so that the dates run on without a jump and lie in the
// past, with a warning.
//
// A column of plain numbers dates the rows if its heading says so, or if it forms a
// calendar and comes first, has no heading or has eight digits. Row numbers give way
// to it. Otherwise the table is a cross-section.
//
// Spreadsheets count days from 1899, Stata from 1960 and R from 1970, and writers of
// workbooks differ by a day before March 1900. The origin is taken that puts the dates
// on month starts, month ends or weekdays. Month ends up to 1967, as bare serials in
// text, are also Stata's month starts, and are refused without DateOrigin. A time such
// as 23:00 UTC moves to the next day if that gives month starts.
//
// In daily data, up to ten empty rows or absent weekdays in a row are holidays. A longer
// run is a gap.
//
// # Numbers
//
// If every number with a separator looks like 1,234 or 1.234, the delimiter decides:
//
//	           1,234                                    1.234
//	commas     1234, warned; refused if most end in 0   1.234
//	semicolons 1.234, warned                            refused; 1.234, warned, if most end in 0
//	tabs       refused; 1.234, warned, if most end in 0 1.234
//
// Outside French's files, −99.99 is missing only if no other value comes near it. Codes
// such as −99, −999, −66 and 9999 that stand apart are kept with a warning, as are zeros
// at the start or end of a positive column.
//
// # Panels and sheets
//
// A table whose dates repeat across groups is refused. If its periods are bare numbers
// after the first column, it is read as plain columns with a warning, and Series refuses.
// Groups that follow each other in time are refused if their column has a name such as
// country or permno, or stands before the data and they jump where it changes.
//
// Hidden sheets come last. Where reading changes a table's shape, the file's own columns,
// such as Jan, still answer to their names.
package datafile
