"""Prices when growth may be i.i.d. or have long-run risk: section 7 of the appendix in learning.py.

The states are expected growth x under long-run risk, and the log odds of that model. Newton's method solves for v on a
grid, with cubic interpolation.
"""
import math

import numpy as np
from scipy import sparse, special
from scipy.sparse.linalg import spsolve

from common import NoConvergence, hermite
from learning import BETA, GAMMA, MEAN, PSI, iid_value, value

SIGMA, PERSISTENCE, LOADING = .0135, .94, .05
ALPHA, RHO = 1 - GAMMA, 1 - 1 / PSI
X_GRID = np.linspace(-7, 7, 25) * LOADING * SIGMA / math.sqrt(1 - PERSISTENCE ** 2)
ODDS_GRID = np.linspace(-30, 30, 121)
SIZE = len(X_GRID) * len(ODDS_GRID)


def cubic(grid, y):
    """The four grid points around each y, and their weights."""
    u = (y.ravel() - grid[0]) / (grid[1] - grid[0])
    first = np.clip(u.astype(int) - 1, 0, len(grid) - 4)
    u = np.clip(u, 0, len(grid) - 1) - first
    weights = [np.prod([(u - b) / (a - b) for b in range(4) if b != a], 0) for a in range(4)]
    return first[:, None] + np.arange(4), np.stack(weights, 1)


def moves(x, odds):
    """Growth and its probability by state and node, and the matrix that interpolates at the next states."""
    (z, w), x, odds = hermite(7), x[:, None], odds[:, None]
    shock = np.hstack([x + SIGMA * z, 0 * x + SIGMA * z])
    i, a = cubic(X_GRID, PERSISTENCE * x + LOADING * (shock - x))
    j, b = cubic(ODDS_GRID, odds + x * (shock - x / 2) / SIGMA ** 2)
    weights, places = (a[:, :, None] * b[:, None]).ravel(), (i[:, :, None] * len(ODDS_GRID) + j[:, None]).ravel()
    interpolate = sparse.csr_matrix((weights, places, 16 * np.arange(shock.size + 1)), (shock.size, SIZE))
    return MEAN + shock, np.hstack([special.expit(odds) * w, special.expit(-odds) * w]), interpolate


def solve():
    growth, p, interpolate = moves(np.repeat(X_GRID, len(ODDS_GRID)), np.tile(ODDS_GRID, len(X_GRID)))
    v = np.full(SIZE, iid_value(MEAN, SIGMA, ALPHA, BETA, RHO))
    for _ in range(50):
        y = ALPHA * ((interpolate @ v).reshape(growth.shape) + growth)
        ce = special.logsumexp(y, b=p, axis=1) / ALPHA
        new = value(ce, BETA, RHO)
        if np.abs(new - v).max() < 1e-12:
            return v
        q = BETA * p * np.exp(y - (ALPHA * ce - RHO * (ce - new))[:, None])
        slope = sparse.csr_matrix((q.ravel(), np.arange(q.size), q.shape[1] * np.arange(SIZE + 1))) @ interpolate
        v = v + spsolve(sparse.identity(SIZE, format="csc") - slope.tocsc(), new - v)
    raise NoConvergence


def unknown_model(probabilities):
    """PC, the risk-free rate and sd(M) / E(M) at x = 0, with a row for each probability of long-run risk."""
    growth, p, interpolate = moves(np.zeros(len(probabilities)), special.logit(probabilities))
    v = (interpolate @ solve()).reshape(growth.shape)
    ce = special.logsumexp(ALPHA * (v + growth), b=p, axis=1) / ALPHA
    M = BETA * np.exp(-GAMMA * growth + (ALPHA - RHO) * (v - ce[:, None]))
    bond = (p * M).sum(1)
    return np.c_[BETA / (1 - BETA) * np.exp(RHO * ce), -np.log(bond), np.sqrt((p * M * M).sum(1) / bond ** 2 - 1)]
