"""Times the NumPy and Numba baseline, as measure.go times our side.

Usage: baseline.py versions | baseline.py FUNCTION FOLDER SECONDS

Each function below takes the race's columns, does what is not to be timed, and
returns the work as a function that gives the answer. Each imports only the part
of the baseline that it uses, so that no other counts towards its memory.
"""
import json
import os
import platform
import re
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
BASELINE = Path(os.environ.get("PRICINGKERNEL_SHARED", ""), "baseline")
if not (BASELINE / "pspline.py").exists():
    sys.exit("set PRICINGKERNEL_SHARED to the folder that holds baseline/")
sys.path.insert(0, str(BASELINE))

import numpy as np

BATCHES = 5


def band(value, std_err):
    return np.r_[value, std_err[::10]]


def pspline_band(x, at):
    import pspline
    tree = pspline.Lucas()

    def work():
        fit = pspline.Fit(x, tree.sdf(x[1:]))
        return band(fit(at), fit.se(at))
    return work


def pspline_study(samples):
    import pspline
    tree = pspline.Lucas()
    truth = pspline.tabulate(tree)

    def error(x):
        return np.mean((pspline.Fit(x, tree.sdf(x[1:])).fitted() - truth(x))[:-1] ** 2)
    return lambda: [error(x) for x in samples.reshape(400, -1)]


def lucas_default(y, at):
    import bayes
    return lambda: band(*bayes.lucas_auto(at, y, True)[:2])


def npiv_default(y, z, w1, w2, at, mean):
    import bayes
    w = np.c_[w1, w2]
    return lambda: band(*bayes.npiv_default(at, y, z, w)[:2])


# The tuning of the papers' estimators, as in bayes.go.
BANDWIDTH, LUCAS_ALPHA, LUCAS_NOISE, LINE = 0.1, 1e-4, 0.0176, [-108, 160]
NPIV_ALPHA, NPIV_NOISE, NPIV_VARIANCE, PARABOLA = 0.3, 0.039, 200, [4 / 9, -7 / 9, 7 / 9]
FIRST_STAGE_VARIANCE, NOISE_DF, NOISE_SQUARES = 0.27 ** 2, 5, 0.12


def ridge_band(ridge, penalty, prior_mean, scale=1):
    value, variance = ridge.fit(penalty)
    return band(prior_mean + value, np.sqrt(scale * variance))


def lucas_classical_dense(y, at):
    import bayes
    return lambda: bayes.Lucas(y, BANDWIDTH).classical(at)[0]


def lucas_classical(y, at):
    import bayes
    return lambda: bayes.FastLucas(y, BANDWIDTH).classical(at)[0]


def lucas_tikhonov_dense(y, at):
    import bayes
    return lambda: band(*bayes.Lucas(y, BANDWIDTH).tikhonov(at, bayes.poly(LINE), bayes.expo(1.), LUCAS_ALPHA, LUCAS_NOISE))


def lucas_tikhonov(y, at):
    import bayes

    def work():
        posterior = bayes.FastLucas(y, BANDWIDTH).tikhonov(at, bayes.poly(LINE), bayes.expo(1.), LUCAS_NOISE, 0, bayes.expo_mul)
        return band(*posterior(LUCAS_ALPHA)[:2])
    return work


def lucas_gprior_dense(y, at):
    import bayes
    return lambda: band(*bayes.Lucas(y, BANDWIDTH).gprior(at, bayes.poly(LINE), LUCAS_ALPHA, LUCAS_NOISE))


def lucas_gprior(y, at):
    import bayes
    line = bayes.poly(LINE)
    return lambda: ridge_band(bayes.FastLucas(y, BANDWIDTH).gridge(at, line), LUCAS_ALPHA, line(at), LUCAS_NOISE / LUCAS_ALPHA)


def npiv_conjugate_dense(y, z, w1, w2, at, mean):
    import bayes
    return lambda: band(*bayes.npiv_conjugate(
        at, y, mean, FIRST_STAGE_VARIANCE, bayes.poly(PARABOLA), NPIV_VARIANCE, NPIV_ALPHA, NOISE_DF, NOISE_SQUARES)[:2])


def npiv_conjugate(y, z, w1, w2, at, mean):
    import bayes
    parabola = bayes.poly(PARABOLA)

    def work():
        ridge = bayes.known_ridge(at, y, mean, FIRST_STAGE_VARIANCE, parabola, bayes.gauss(1., NPIV_VARIANCE))
        noise = (NOISE_SQUARES + ridge.quad(1.)) / (NOISE_DF + len(y) - 2)
        return ridge_band(ridge, 1 + NPIV_ALPHA * len(y), parabola(at), noise)
    return work


def npiv_kernel_dense(y, z, w1, w2, at, mean):
    import bayes
    w = np.c_[w1, w2]
    return lambda: band(*bayes.npiv_kernel(
        at, y, z, w, bayes.thumb(w), bayes.poly(PARABOLA), bayes.gauss(1., NPIV_VARIANCE), NPIV_ALPHA, NPIV_NOISE))


def npiv_kernel(y, z, w1, w2, at, mean):
    import bayes
    w, parabola = np.c_[w1, w2], bayes.poly(PARABOLA)

    def work():
        ridge = bayes.op_ridge(at, y, z, bayes.smoother(w, bayes.thumb(w)), parabola, bayes.gauss(1., NPIV_VARIANCE))
        return ridge_band(ridge, NPIV_NOISE + NPIV_ALPHA * len(y), parabola(at))
    return work


# The grids of the first two economies are cut from the baseline's defaults, which
# are several times slower, to where prices are still right to about 1e-6.
QUARTERS = (0, 100, 200, 400)


def prices(by_quarter):
    return [by_quarter[t][key] for t in QUARTERS for key in ("PC", "rf", "sd_log_M")]


def learning_mean():
    import learning
    learning.mean_learning(N=3, ts=(0,))  # compiles
    return lambda: prices(learning.mean_learning(N=2000, ts=QUARTERS))


def learning_transitions():
    import learning
    learning.transitions(N1=20, N2=20, K=2, M=4)  # compiles

    def work():
        out = learning.transitions(N1=600, N2=1000, K=20, M=16)
        return [out[key][regime] for regime in (0, 1) for key in ("PC", "PD", "rf")]
    return work


def learning_variance():
    from learning_variance import iid_variance
    iid_variance(N=2, ts=(0,), avg=None)  # compiles
    return lambda: prices(iid_variance(ts=QUARTERS, avg=None)["at"])


def recursive_fit(growth, dividends):
    import models

    def work():
        fit = models.Fit(growth, .99, 25, 1.5, dividends).report([.005])
        names = "long_yield entropy value price_dividend risk_free premium".split()
        return [float(np.squeeze(part[name])) for name in names for part in (fit, fit["se"])]
    return work


def usual_prices(at):
    return [at[key][0] for key in ("wealth_consumption", "price_dividend", "risk_free", "premium")]


def long_run_risk(name):
    import models
    parameters = getattr(models, name)
    return lambda: usual_prices(models.LongRunRisk(**parameters).at([0], [parameters["sigma"] ** 2]))


def economy_by():
    return long_run_risk("BY2004")


def economy_bky():
    return long_run_risk("BKY2012")


def economy_linear():
    import models
    accurate = economy_bky()

    def work():
        accurate()  # without which the error is unknown
        return usual_prices(models.LogLinear(**models.BKY2012).at([0], [models.BKY2012["sigma"] ** 2]))
    return work


def economy_habit(grid=None):
    import models

    def work():
        wealth, market = (models.Habit(**claim, grid=grid) for claim in (models.CC1999, models.CC1999_DIVIDEND))
        steady = np.array([market.mean])
        return usual_prices(dict(market.at(steady), wealth_consumption=wealth.ratio(steady)))
    return work


def economy_coarse():
    import models
    return economy_habit(models.coarse_grid())


def economy_barro():
    import models
    return lambda: usual_prices(models.Markov(**models.barro()).at())


def economy_moments():
    import models
    solved = models.LongRunRisk(**models.BKY2012)

    def work():
        each = models.moments(*models.annual(solved, 12, 87, 1000))
        return [np.median(each[key]) for key in ("growth", "growth_sd", "excess", "excess_sd", "risk_free", "log_pd_sd")]
    return work


def beliefs_test(growth, returns, bill):
    import beliefs

    def work():
        out = beliefs.beliefs(np.log(np.c_[growth, returns]), theta="bond", bond=np.log(bill), draws=999)
        return [-out["alpha"], out["beta"], out["belief_mean"], out["block"], out["score_mean"], out["sup"],
                out["empiricist"]["sd_mean"], out["canonical"]["sd_mean"]]
    return work


def versions():
    import numba
    import scipy
    maps = Path("/proc/self/maps")
    blas = re.search(r"libopenblas\S*?(\d+\.\d+\.\d+)", maps.read_text()) if maps.exists() else None
    return (f"Python {platform.python_version()} with NumPy {np.__version__}, SciPy {scipy.__version__}, "
            f"Numba {numba.__version__}" + (f" and OpenBLAS {blas[1]}" if blas else ""))


def measure(work, budget):
    def batch(length):
        start, start_cpu, calls = time.perf_counter(), time.process_time(), 0
        while calls == 0 or time.perf_counter() - start < length:
            answer = work()
            calls += 1
        return (time.perf_counter() - start) / calls, (time.process_time() - start_cpu) / calls, answer

    runs = [batch(0)]
    runs += [batch(budget / BATCHES) for _ in range(min(BATCHES, int(3 * budget / runs[0][0])))]
    seconds, cpu, answers = zip(*runs)
    status = Path("/proc/self/status")
    peak = int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) if status.exists() else 0
    return {"Seconds": min(seconds), "CPU": min(cpu), "PeakKB": peak, "Answer": [float(v) for v in answers[-1]]}


def main(function, folder=None, budget=None):
    if function == "versions":
        print(versions())
        return
    columns = {path.name: np.fromfile(path, "<f8") for path in Path(folder).iterdir()}
    print(json.dumps(measure(globals()[function](**columns), float(budget))))


if __name__ == "__main__":
    main(*sys.argv[1:])
