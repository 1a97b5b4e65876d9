"""Writes panel.dta: three made-up countries whose bill rates obey the Euler equation."""
import datetime

import numpy
import pandas

BETA, MEAN, RHO, SIGMA = 0.995, 0.005, 0.5, 0.006
COUNTRIES = {"Aland": (1, "1950"), "Beland": (2, "1960"), "Celand": (4, "1975")}  # risk aversion, first year
rng = numpy.random.default_rng(1)


def country(name, gamma, start):
    quarters = pandas.date_range(start, "2019-12", freq="QS")
    growth = [MEAN]
    for _ in quarters:
        growth.append(MEAN + RHO * (growth[-1] - MEAN) + SIGMA * rng.standard_normal())
    expected = MEAN + RHO * (numpy.array(growth[:-1]) - MEAN)
    bill = numpy.exp(gamma * expected - (gamma * SIGMA) ** 2 / 2) / BETA
    return pandas.DataFrame({"country": name, "qdate": quarters, "cons": 8000 * numpy.exp(numpy.cumsum(growth[1:])), "bill": 100 * (bill - 1)})


panel = pandas.concat(country(name, *settings) for name, settings in COUNTRIES.items())
panel.astype({"country": "category", "cons": "float32", "bill": "float32"}).to_stata(
    "panel.dta", version=118, write_index=False, convert_dates={"qdate": "tq"},
    data_label="Made-up data", time_stamp=datetime.datetime(2000, 1, 1),
    variable_labels={"cons": "Real consumption per head", "bill": "Real bill return, percent a quarter"})
