"""Prices when the chances of leaving good times and depressions are unknown: Table 3 of the appendix in learning.py.

Regime 0 is good and regime 1 is a depression. Growth is drawn from the regime that comes next. The state is the number
of depressions that have ended, and the number of quarters for which each regime has stayed.
"""
import math

import numpy as np
from numba import njit

from common import NoConvergence
from learning import value

# The calibration, as in learning.go. Each Beta prior has seen STAYS[regime] stays and one exit.
BETA, GAMMA, PSI, LEVERAGE = .994, 4., 2., 2.5
MEANS, SIGMAS, STAYS = np.array([.0054, -.0115]), np.array([.0098, .0147]), (383., 15.)
ALPHA, RHO = 1 - GAMMA, 1 - 1 / PSI


def moment(k):
    """E exp(k growth) in each regime."""
    return np.exp(k * MEANS + .5 * (k * SIGMAS) ** 2)


def known_values(q0, q1):
    """ce in both regimes for arrays of known exit probabilities, by Newton's method (equations 116 and 117)."""
    g = MEANS + .5 * ALPHA * SIGMAS ** 2
    q0, q1 = np.broadcast_arrays(q0, q1)
    c0, c1 = np.zeros(q0.shape), np.zeros(q0.shape)
    for _ in range(200):
        v0, v1 = value(c0, BETA, RHO), value(c1, BETA, RHO)
        slope0, slope1 = BETA * np.exp(RHO * (c0 - v0)), BETA * np.exp(RHO * (c1 - v1))
        tilt = np.exp(ALPHA * (v1 - v0 + (g[1] - g[0])))
        sum0, sum1 = 1 - q0 + q0 * tilt, q1 + (1 - q1) * tilt
        gap0, gap1 = v0 + g[0] + np.log(sum0) / ALPHA - c0, v0 + g[0] + np.log(sum1) / ALPHA - c1
        w0, w1 = (1 - q0) / sum0, q1 / sum1
        a, b, c, d = 1 - w0 * slope0, -(1 - w0) * slope1, -w1 * slope0, 1 - (1 - w1) * slope1
        det = a * d - b * c
        step0, step1 = (d * gap0 - b * gap1) / det, (a * gap1 - c * gap0) / det
        c0, c1 = c0 + np.clip(step0, -1, 1), c1 + np.clip(step1, -1, 1)
        if max(np.abs(step0).max(), np.abs(step1).max()) < 1e-11:
            return c0, c1
    raise NoConvergence


def known_prices(q0, q1, drift):
    """ce and PD in the good regime. The drift is ln E exp(dividend growth - LEVERAGE growth)."""
    ce, cash = known_values(q0, q1), BETA * moment(LEVERAGE - GAMMA)
    v = [value(c, BETA, RHO) for c in ce]
    (a, b), (c, d) = [[p * cash[j] * np.exp(drift + (ALPHA - RHO) * (v[j] - ce[i])) for j, p in enumerate(row)]
                      for i, row in enumerate(((1 - q0, q0), (q1, 1 - q1)))]
    return ce[0], (1 - d + b) / ((1 - a) * (1 - d) - b * c) - 1


@njit
def stay_root(ce, a, b):
    """Solves exp(ALPHA ce) = a exp(ALPHA value(ce)) + b by Newton's method."""
    for _ in range(100):
        v = value(ce, BETA, RHO)
        stay = a * math.exp(ALPHA * v)
        step = (math.log(stay + b) / ALPHA - ce) / (1 - stay / (stay + b) * BETA * math.exp(RHO * (ce - v)))
        ce += min(max(step, -1.), 1.)
        if abs(step) < 1e-9:
            break
    return ce


@njit(fastmath=True)
def sweep(stays, exits, utility, payoff, drift, utility_moment, cash_moment):
    """ce and PD in one regime, backward over its count of stays, which is frozen in the last row.

    Columns are counts of the other regime. `utility` and `payoff` are what leaving brings.
    """
    count, columns = utility.shape
    ce, ratio, kappa = np.empty((count, columns)), np.empty((count, columns)), ALPHA - RHO
    q = exits / (stays + count - 1 + exits)
    for m in range(columns):
        c = stay_root(math.log(utility[-1, m]) / ALPHA, (1 - q) * utility_moment, q * utility[-1, m])
        discount = BETA * math.exp(-kappa * c)
        stay = (1 - q) * cash_moment * math.exp(kappa * value(c, BETA, RHO) + drift[-1, m])
        ce[-1, m], ratio[-1, m] = c, discount * (stay + q * payoff[-1, m]) / (1 - discount * stay)
    for n in range(count - 2, -1, -1):
        q = exits / (stays + n + exits)
        for m in range(columns):
            v = value(ce[n + 1, m], BETA, RHO)
            ce[n, m] = math.log((1 - q) * utility_moment * math.exp(ALPHA * v) + q * utility[n, m]) / ALPHA
            stay = (1 - q) * cash_moment * math.exp(kappa * v + drift[n + 1, m]) * (1 + ratio[n + 1, m])
            ratio[n, m] = BETA * math.exp(-kappa * ce[n, m]) * (stay + q * payoff[n, m])
    return ce, ratio


def count_nodes(stays, last, size):
    """Counts near Chebyshev points in ln(stays + count), and the matrix that interpolates from them to 0..last."""
    x = np.log1p(np.arange(last + 1) / stays)
    points = x[-1] * (1 - np.cos(np.pi * np.arange(size) / (size - 1))) / 2
    nodes = np.unique(np.round(stays * np.expm1(points)).astype(int))
    gaps = (x[nodes, None] - x[nodes]) * 4 / x[-1] + np.eye(len(nodes))
    with np.errstate(all="ignore"):
        spread = 1 / gaps.prod(1) / (x[:, None] - x[nodes])
        spread /= spread.sum(1, keepdims=True)
    spread[nodes] = np.eye(len(nodes))
    return nodes, spread


def unknown_transitions(last_counts, depressions, size):
    """PC, PD and the risk-free rate at the prior, in each regime. Learning stops after so many depressions."""
    (n0, spread0), (n1, spread1) = (count_nodes(stays, last, size) for stays, last in zip(STAYS, last_counts))
    utility_moment, cash_moment, kappa = moment(ALPHA), moment(LEVERAGE - GAMMA), ALPHA - RHO

    def chances(exits0, exits1):
        return (exits0 / (STAYS[0] + n0 + exits0))[:, None], exits1 / (STAYS[1] + n1 + exits1)

    def drift(q0, q1):
        return (1 - LEVERAGE) * (MEANS[0] + q0 / (q0 + q1) * (MEANS[1] - MEANS[0]))

    def solve(regime, exits, spread, own_drift, other_ce, other_ratio, other_drift):
        v = spread @ value(other_ce, BETA, RHO)
        utility = utility_moment[1 - regime] * np.exp(ALPHA * v)
        payoff = cash_moment[1 - regime] * np.exp(kappa * v + spread @ (other_drift + np.log1p(other_ratio)))
        return sweep(STAYS[regime], exits, utility, payoff, spread @ own_drift,
                     utility_moment[regime], cash_moment[regime])

    final = chances(1. + depressions, 1. + depressions)
    drift0 = drift(*final)
    ce0, ratio0 = known_prices(*final, drift0)
    for exits in np.arange(depressions, 0., -1):
        recovered, drift1 = ce0[0, 0], drift(*chances(exits + 1, exits))
        ce1, ratio1 = (x[n1].T for x in solve(1, exits, spread1, drift1.T, ce0.T, ratio0.T, drift0.T))
        drift0 = drift(*chances(exits, exits))
        ce0, ratio0 = (x[n0] for x in solve(0, exits, spread0, drift0, ce1, ratio1, drift1))

    def prices(ce, ratio, depression_chance, *ce_ahead):
        discount = BETA * moment(-GAMMA) * np.exp(kappa * (value(np.array(ce_ahead), BETA, RHO) - ce))
        bond = discount @ [1 - depression_chance, depression_chance]
        return BETA / (1 - BETA) * math.exp(RHO * ce), ratio, -math.log(bond)

    return [prices(ce0[0, 0], ratio0[0, 0], 1 / (STAYS[0] + 1), spread0[1] @ ce0[:, 0], ce1[0, 0]),
            prices(ce1[0, 0], ratio1[0, 0], STAYS[1] / (STAYS[1] + 1), recovered, spread1[1] @ ce1[0])]


def race_transitions():
    unknown_transitions((20, 20), 2, 4)  # compiles
    return lambda: np.ravel(unknown_transitions((600, 1000), 20, 16))  # cut to about our accuracy
