"""What several peers share."""
import numpy as np
from numpy.polynomial import hermite_e

# The penalties that a spline tries, in units of rows per knot interval.
PENALTIES = 10.0 ** (np.arange(-50, 71) / 10)


class NoFinitePrice(ValueError):
    """Utility or a claim's price is infinite."""


class NoConvergence(ValueError):
    """An iteration did not settle."""


def curve_answer(value, std_err):
    """What a race compares: the curve, and then every tenth standard error."""
    return np.r_[value, std_err[::10]]


def hermite(n):
    """Gauss-Hermite nodes and weights for a standard normal."""
    nodes, weights = hermite_e.hermegauss(n)
    return nodes, weights / weights.sum()


def aggregate(ce, beta, rho):
    """Epstein-Zin log value from the log certainty equivalent, and its slope kappa = PC / (1 + PC)."""
    if rho == 0:
        return beta * ce, beta + 0 * ce
    z = beta * np.expm1(rho * ce)
    return np.log1p(z) / rho, (beta + z) / (1 + z)


def iid_level(growth, beta, rho):
    """The log certainty equivalent when risk-adjusted growth is the same in every state."""
    if rho == 0:
        return growth / (1 - beta)
    return growth - np.log1p(-beta * np.expm1(rho * growth) / (1 - beta)) / rho
