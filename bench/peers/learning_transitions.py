"""Prices when the chances of leaving good times and depressions are unknown: Table 3 of the appendix in learning.py.

Growth is drawn from the regime that comes next. The state is the number of depressions that have ended, and the number
of quarters for which each regime has stayed.
"""
import math

import numpy as np
from numba import njit

from learning import BETA, value
from regimes import LEVERAGE, RHO, Regimes, dividend_drift, stay_root, wealth

# The calibration, as in learning.go. Each Beta prior has seen STAYS[regime] stays and one exit.
GAMMA, STAYS = 4., (383., 15.)
ALPHA, KNOWN = 1 - GAMMA, Regimes(GAMMA, lagged=False)


@njit(fastmath=True)
def sweep(stays, exits, utility, payoff, drift, utility_moment, cash_moment):
    """ce and PD in one regime, backward over its count of stays, which is frozen in the last row.

    Columns are counts of the other regime. `utility` and `payoff` are what leaving brings.
    """
    count, columns = utility.shape
    ce, ratio, kappa = np.empty((count, columns)), np.empty((count, columns)), ALPHA - RHO
    q = exits / (stays + count - 1 + exits)
    for m in range(columns):
        c = stay_root(math.log(utility[-1, m]) / ALPHA, (1 - q) * utility_moment, q * utility[-1, m], ALPHA)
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
    utility_moment, cash_moment, kappa = KNOWN.moment(ALPHA), KNOWN.moment(LEVERAGE - GAMMA), ALPHA - RHO

    def chances(exits0, exits1):
        return (exits0 / (STAYS[0] + n0 + exits0))[:, None], exits1 / (STAYS[1] + n1 + exits1)

    def solve(regime, exits, spread, own_drift, other_ce, other_ratio, other_drift):
        v = spread @ value(other_ce, BETA, RHO)
        utility = utility_moment[1 - regime] * np.exp(ALPHA * v)
        payoff = cash_moment[1 - regime] * np.exp(kappa * v + spread @ (other_drift + np.log1p(other_ratio)))
        return sweep(STAYS[regime], exits, utility, payoff, spread @ own_drift,
                     utility_moment[regime], cash_moment[regime])

    final = chances(1. + depressions, 1. + depressions)
    drift0 = dividend_drift(*final)
    ce0, _, ratio0, _ = KNOWN.prices(*final, drift0)
    for exits in np.arange(depressions, 0., -1):
        recovered, drift1 = ce0[0, 0], dividend_drift(*chances(exits + 1, exits))
        ce1, ratio1 = (x[n1].T for x in solve(1, exits, spread1, drift1.T, ce0.T, ratio0.T, drift0.T))
        drift0 = dividend_drift(*chances(exits, exits))
        ce0, ratio0 = (x[n0] for x in solve(0, exits, spread0, drift0, ce1, ratio1, drift1))

    def prices(ce, ratio, depression_chance, *ce_ahead):
        discount = BETA * KNOWN.moment(-GAMMA) * np.exp(kappa * (value(np.array(ce_ahead), BETA, RHO) - ce))
        bond = discount @ [1 - depression_chance, depression_chance]
        return wealth(ce), ratio, -math.log(bond)

    return [prices(ce0[0, 0], ratio0[0, 0], 1 / (STAYS[0] + 1), spread0[1] @ ce0[:, 0], ce1[0, 0]),
            prices(ce1[0, 0], ratio1[0, 0], STAYS[1] / (STAYS[1] + 1), recovered, spread1[1] @ ce1[0])]


def race_transitions():
    unknown_transitions((20, 20), 2, 4)  # compiles
    return lambda: np.ravel(unknown_transitions((600, 1000), 20, 16))  # cut to about our accuracy
