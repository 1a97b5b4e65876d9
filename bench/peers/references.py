"""Prints numbers that the Go tests hold as references, in the order of those tests.

Usage: references.py PACKAGE...
"""
import importlib
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]


def read(path):
    return np.genfromtxt(ROOT / path, delimiter=",", names=True)


def show(label, *values):
    print(f"{label}:", *(f"{v:.10g}" for part in values for v in np.ravel(part)))


def print_pspline(pspline):
    x, at = read("lib/pspline/testdata/threshold_sample.csv")["x"], np.array([0, .1, .2])
    for method, penalty in (("two-stage", 1), ("two-stage", None), ("structural", None), ("unweighted", 100),
                            ("unweighted", None), ("default", None)):
        fit = pspline.Fit(x, pspline.discount(x[1:]), method, penalty)
        s = fit.solution
        show(f"{method}, penalty {penalty}", s.penalty, s.edf, fit.at(at), fit.std_err(at)[1],
             s.gcv or fit.radius(), fit.gain)


def print_solve(solve):
    for rho in (-.139, .8):
        show(f"rho {rho}, exact", solve.exact_ratio(np.array([solve.MEAN, .1]), rho))
        show("at the mean", solve.perturbation(rho, 3)(solve.MEAN), solve.projection(rho, 3, 3)(solve.MEAN),
             [chain(rho, 9)[4] for chain in (solve.tauchen, solve.tauchen_hussey, solve.rouwenhorst)])
        ratios = [solve.perturbation(rho, order) for order in (3, 4)] + [solve.projection(rho, 3, w) for w in (3, 10)]
        show("squared errors", [solve.squared_error(ratio, rho) for ratio in ratios])
    ratio, radius = solve.threshold()
    show("threshold", radius, ratio(np.array([0, .1, 1e-12])))
    t, at = np.arange(200), np.array([0, .05])
    path = solve.MEAN + .05 * np.sin(.35 * t) + .03 * np.sin(.1 * t * t)
    for order in (1, 3):
        show(f"PEA of order {order}", [solve.parameterized_expectations(path, order, rho)(at) for rho in (None, .8)])


def print_lucas(lucas):
    y, at = read("lib/lucas/testdata/sample.csv")["y"], np.array([.9, 1, 1.1])
    dense = lucas.Dense(y)
    show("classical", dense.classical(at), *dense.classical_errors(at))
    for alpha in (.3, 1e-5):
        show(f"Tikhonov {alpha}", *dense.tikhonov(at, alpha, lucas.NOISE))
    show("Hilbert", *dense.tikhonov(at, 1e-5, lucas.NOISE, hilbert=True))
    show("g-prior", *dense.gprior(at, 1e-5, lucas.NOISE))
    show("Student", *dense.student(at, 1e-5, 5, .12, 4))
    show("default", *lucas.default(at, y))


def print_npiv(npiv):
    data, at = read("lib/npiv/testdata/sample.csv"), np.array([-.3, 0, .4])
    y, z, w = data["y"], data["z"], np.c_[data["w1"], data["w2"]]
    near, centre = npiv.Prior(npiv.polynomial(.25, 0, .95), .5), .1 * w.sum(1)
    show("conjugate near", *npiv.conjugate_dense(at, y, centre, near))
    show("conjugate far", *npiv.conjugate_dense(at, y, centre, npiv.FAR))
    show("independent", *npiv.independent_dense(at, y, centre, near))
    show("kernel", *npiv.kernel_dense(at, y, z, w, .4, npiv.FAR))
    show("default", *npiv.default(at, y, z, w))


def print_recursive(recursive):
    g = np.diff(np.log(read("datasets/us/us_quarterly.csv")["nds_pc"][:277]))  # 1947Q1 to 2016Q1
    for gamma, psi, states, penalty in ((25, 1, [g], None), (25, 1.5, [g], None), (10, .5, [g], 1e4),
                                        (25, 1.5, [g[1:], g[:-1]], None)):
        fit = recursive.Fit(recursive.Equations(states[0], 3 * states[0] - .01, .99, gamma, psi), states, penalty)
        show(f"gamma {gamma}, psi {psi}, {len(states)} states, penalty", fit.penalty)
        for name, pair in fit.estimates(*[.005] * len(states)).items():
            show(f"  {name}", pair)


def print_economy(economy):
    monthly = {}
    for name, p in (("Bansal-Yaron", economy.BANSAL_YARON), ("Bansal-Kiku-Yaron", economy.BANSAL_KIKU_YARON)):
        for solver in (economy.LongRunRisk, economy.LogLinear):
            label = f"{name}, {solver.__name__}"
            e = monthly[label] = solver(p)
            show(label, e.at(0, e.variance), e.at(-.003, 2 * e.variance), e.stability)
    for name, p in (("habit, wealth", economy.HABIT_WEALTH), ("habit, market", economy.HABIT_MARKET)):
        e = monthly[name] = economy.Habit(p)
        show(name, e.at(e.mean), e.at(e.mean - 2))
    show("17 points", [economy.CoarseHabit(economy.HABIT_WEALTH, series).at(e.mean)[0] for series in (False, True)])
    monthly["Barro"], annual = economy.barro(), economy.mehra_prescott()
    show("Mehra-Prescott", np.transpose(annual.prices))
    show("Barro", np.transpose(monthly["Barro"].prices)[0])
    show("Mehra-Prescott, moments", *economy.annual_moments(annual, 1, 87, 4000).values())
    for name, e in monthly.items():
        show(f"{name}, moments", *economy.annual_moments(e, 12, 87, 4000).values())


def print_beliefs(beliefs):
    data = read("lib/gmm/testdata/economy.csv")
    y, bill = np.log(np.c_[data["consrat"], data["ret"]]), np.log(data["bond"])
    fits = {source: beliefs.Fit(y, bill, source) for source in ("window", "bill", "earlier")}
    fits["system C"] = beliefs.Fit(y, bill, (-2, .997), biased=0, constant_variance=True)
    fits["all"] = beliefs.Fit(y, bill, "all", lags=2, window=100, extra=[np.sin(np.arange(len(y)) / 10)])
    for name, fit in fits.items():
        show(name, -fit.theta[0], fit.theta[1], fit.believed[0], fit.scores[0], abs(fit.scores[2:]).max(),
             fit.price_of_risk())
    show("bootstrap", *fits["bill"].test(9999))
    sample = read("lib/regress/testdata/sample.csv")
    show("block lengths", [beliefs.block_length(sample[name]) for name in ("r", "x1", "x2")])


def print_ivx(ivx):
    data = read("lib/gmm/testdata/economy.csv")
    show("slopes and errors", *ivx.ivx(data["ret"], np.c_[data["bond"], data["consrat"]], 12))


def print_learning(learning):
    import learning_depression as depression
    import learning_model
    import learning_transitions
    import learning_unit as unit
    import learning_variance as variance
    import regimes
    for psi in (2, .5):
        show(f"mean, psi {psi}", learning.unknown_mean(4000, (0, 400), psi))
    show("model", learning_model.unknown_model([.01, .5, .99]))
    for prices in (regimes.Regimes(4, False).prices(*regimes.EXITS, regimes.dividend_drift(*regimes.EXITS)),
                   depression.known(regimes.MEANS[1], regimes.SIGMAS[1])):
        show("known regimes", regimes.wealth(np.array(prices[:2])), prices[2:])
    show("transitions", learning_transitions.unknown_transitions((1500, 2000), 40, 32)[0])
    show("depression mean", depression.unknown_mean(lagged=True, jensen=False))
    show("depression variance", depression.unknown_variance(mean_too=False))
    show("depression mean and variance", depression.unknown_variance(mean_too=True))
    show("depression mean, other timing", depression.unknown_mean(lagged=False, jensen=True))
    show("psi = 1", unit.discrete())
    show("continuous time", unit.continuous(40), unit.continuous(400)[2])
    show("variance", variance.unknown_variance(variance.prior(0, rows=241, nodes=161), 2500, (0, 40)))
    show("mean and variance", variance.unknown_variance(variance.prior(), 1500, (0, 40, 400)))
    show("welfare", [unit.welfare(quarters) for quarters in (40, 100, 200, 400, 800)])


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    printers = {name.removeprefix("print_"): f for name, f in globals().items() if name.startswith("print_")}
    if not sys.argv[1:] or not set(sys.argv[1:]) <= printers.keys():
        sys.exit(f"{__doc__}\nThe packages are {', '.join(printers)}.")
    for package in sys.argv[1:]:
        printers[package](importlib.import_module(package))
