"""Writes the files beside it. It needs pandas, openpyxl, XlsxWriter and xlwt."""
import datetime

import openpyxl
import pandas
import xlsxwriter
import xlwt

SHEETS = {
    "starts": pandas.date_range("1885-11-01", periods=4, freq="MS"),
    "ends": pandas.date_range("1885-11-01", periods=4, freq="M"),
    "across 1900": pandas.date_range("1899-11-01", periods=6, freq="MS"),
    "ends across 1900": pandas.date_range("1899-11-01", periods=6, freq="M"),
    "weekdays": pandas.bdate_range("1896-05-26", periods=7),
}
SHEETS = {name: [datetime.datetime(d.year, d.month, d.day) for d in days] for name, days in SHEETS.items()}
FORMULAS = [["year", "x", "twice"], [1990, 1.5, 3], [1991, 2.5, "=2*B3"], [1992, 0, 0]]
TABLES = {name: [["date", "x"]] + [[day, i + 1] for i, day in enumerate(days)] for name, days in SHEETS.items()}
TABLES["formulas"] = FORMULAS


def cells(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))


book = openpyxl.Workbook()
book.remove(book.active)
for name, rows in TABLES.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.save("openpyxl.xlsx")

with xlsxwriter.Workbook("xlsxwriter.xlsx", {"default_date_format": "yyyy-mm-dd"}) as book:
    for name, rows in TABLES.items():
        sheet = book.add_worksheet(name)
        for r, c, value in cells(rows):
            sheet.write(r, c, value)

book, date, plain = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd"), xlwt.easyxf()
for name, rows in TABLES.items():
    sheet = book.add_sheet(name)
    for r, c, value in cells(rows):
        is_formula = str(value).startswith("=")
        sheet.write(r, c, xlwt.Formula(value[1:]) if is_formula else value, date if isinstance(value, datetime.datetime) else plain)
book.save("xlwt.xls")

panel = pandas.DataFrame({
    "country": pandas.Categorical(["Aland", "Aland", "Beland", "Beland"]),
    "iso": ["ALA", "ALA", "BEL", "BEL"],
    "qdate": pandas.to_datetime(["1959-10-01", "1960-01-01"] * 2),
    "c": pandas.Series([1.1, 1.2, 2.1, None], dtype="float32"),
})
for version in 114, 118:
    panel.to_stata(f"panel{version}.dta", version=version, write_index=False, convert_dates={"qdate": "tq"},
                   variable_labels={"c": "Real consumption"}, time_stamp=datetime.datetime(2000, 1, 1),
                   **({"convert_strl": ["iso"]} if version > 114 else {}))
