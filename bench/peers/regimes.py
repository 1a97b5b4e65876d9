"""Growth that switches between good times and depressions, with known parameters. The notation is learning.py's.

Regime 0 is good and regime 1 is a depression, and q0 and q1 are the chances of leaving them. Log dividend growth is
LEVERAGE times growth plus noise, and its drift is ln E exp(dividend growth - LEVERAGE growth).
"""
import math
from collections import namedtuple

import numpy as np
from numba import njit

from common import NoConvergence
from learning import BETA, value

RHO, LEVERAGE = .5, 2.5
MEANS, SIGMAS, EXITS = (.0054, -.0115), (.0098, .0147), (1 / 384, 1 / 16)


class Regimes(namedtuple("Regimes", "gamma lagged means sigmas", defaults=(MEANS, SIGMAS))):
    """Growth is drawn from the next regime (equation 100), or from the present one if lagged (equation 119)."""

    def moment(self, k):
        """E exp(k growth) in each regime."""
        return np.array([math.exp(k * mean + .5 * (k * sigma) ** 2) for mean, sigma in zip(self.means, self.sigmas)])

    def values(self, q0, q1):
        """ce in both regimes for arrays of chances, by Newton's method (equations 116 and 117)."""
        alpha = 1 - self.gamma
        growth = np.log(self.moment(alpha)) / alpha
        q0, q1 = np.broadcast_arrays(q0, q1)
        c0, c1 = np.zeros(q0.shape), np.zeros(q0.shape)
        for _ in range(200):
            v0, v1 = value(c0, BETA, RHO), value(c1, BETA, RHO)
            slope0, slope1 = BETA * np.exp(RHO * (c0 - v0)), BETA * np.exp(RHO * (c1 - v1))
            tilt = np.exp(alpha * (v1 - v0 + (0 if self.lagged else growth[1] - growth[0])))
            sum0, sum1 = 1 - q0 + q0 * tilt, q1 + (1 - q1) * tilt
            gap0 = v0 + growth[0] + np.log(sum0) / alpha - c0
            gap1 = v0 + growth[int(self.lagged)] + np.log(sum1) / alpha - c1
            w0, w1 = (1 - q0) / sum0, q1 / sum1
            a, b, c, d = 1 - w0 * slope0, -(1 - w0) * slope1, -w1 * slope0, 1 - (1 - w1) * slope1
            det = a * d - b * c
            step0, step1 = (d * gap0 - b * gap1) / det, (a * gap1 - c * gap0) / det
            c0, c1 = c0 + np.clip(step0, -1, 1), c1 + np.clip(step1, -1, 1)
            if max(np.abs(step0).max(), np.abs(step1).max()) < 1e-11:
                return c0, c1
        raise NoConvergence

    def prices(self, q0, q1, drift):
        """ce in both regimes, and then PD in both."""
        ce, cash, kappa = self.values(q0, q1), BETA * self.moment(LEVERAGE - self.gamma), 1 - self.gamma - RHO
        v = [value(c, BETA, RHO) for c in ce]
        (a, b), (c, d) = [[p * cash[i if self.lagged else j] * np.exp(drift + kappa * (v[j] - ce[i]))
                           for j, p in enumerate(row)] for i, row in enumerate(((1 - q0, q0), (q1, 1 - q1)))]
        det = (1 - a) * (1 - d) - b * c
        return ce[0], ce[1], (1 - d + b) / det - 1, (1 - a + c) / det - 1


def dividend_drift(q0, q1, depression_mean=MEANS[1]):
    """The drift under which dividends and consumption grow alike in the long run."""
    return (1 - LEVERAGE) * (MEANS[0] + q0 / (q0 + q1) * (depression_mean - MEANS[0]))


def wealth(ce):
    return BETA / (1 - BETA) * np.exp(RHO * ce)


@njit
def stay_root(ce, a, b, alpha):
    """Solves exp(alpha ce) = a exp(alpha value(ce)) + b by Newton's method."""
    for _ in range(100):
        v = value(ce, BETA, RHO)
        stay = a * math.exp(alpha * v)
        step = (math.log(stay + b) / alpha - ce) / (1 - stay / (stay + b) * BETA * math.exp(RHO * (ce - v)))
        ce += min(max(step, -1.), 1.)
        if abs(step) < 1e-9:
            break
    return ce
