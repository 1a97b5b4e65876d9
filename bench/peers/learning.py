"""Epstein-Zin prices when the mean of growth is unknown, after Collin-Dufresne, Johannes and Lochstoer's appendix.

Periods are quarters. With alpha = 1 - gamma and rho = 1 - 1/psi, every learning peer works with v = ln(V/C) and the log
certainty equivalent ce = ln E exp(alpha (v' + growth)) / alpha. Then PC = beta / (1 - beta) exp(rho ce), and the log
discount factor is ln beta - gamma growth + (alpha - rho) (v' - ce).
"""
import math

import numpy as np
from numba import njit, vectorize

# The calibration, as in learning.go. The mean lies within HALF_WIDTH of MEAN.
BETA, GAMMA, PSI = .994, 10., 2.
MEAN, SIGMA, HALF_WIDTH = .0045, .0165, .0075
QUARTERS = (0, 100, 200, 400)


@vectorize(["f8(f8,f8,f8)"])
def value(ce, beta, rho):
    """v from ce."""
    return beta * ce if rho == 0 else math.log1p(beta * math.expm1(rho * ce)) / rho


def iid_value(mean, sigma, alpha, beta, rho):
    """v when the parameters are known."""
    growth = mean + .5 * alpha * sigma ** 2
    return -np.log1p(-beta * np.expm1(rho * growth) / (1 - beta)) / rho


@njit
def log_normal_mass(a, b):
    """ln(Phi(b) - Phi(a)), also far in the tails."""
    if a + b < 0:
        a, b = -b, -a
    if a < -8.5:
        return 0.
    if a < 35:
        return math.log(.5 * (math.erfc(a / 2 ** .5) - math.erfc(b / 2 ** .5)))
    tail_a = -a * a / 2 - math.log(a) + math.log1p(-1 / a ** 2 + 3 / a ** 4 - 15 / a ** 6)
    tail_b = -b * b / 2 - math.log(b) + math.log1p(-1 / b ** 2 + 3 / b ** 4 - 15 / b ** 6)
    return tail_a + math.log1p(-math.exp(tail_b - tail_a)) - .5 * math.log(2 * math.pi)


@njit
def log_likelihood(n, z, half):
    """The log marginal likelihood of n shocks that sum to z, up to a constant, in units of sigma."""
    root = math.sqrt(n)
    out = np.empty(len(z))
    for i in range(len(z)):
        mass = log_normal_mass(-half * root - z[i] / root, half * root - z[i] / root)
        out[i] = z[i] ** 2 / (2 * n) - math.log(root) + mass
    return out


@njit(fastmath=True)
def log_convolve(G, c):
    """ln sum_j c[j] exp(G[i + j]), by Horner's rule on the ratios of neighbours."""
    ratios = np.exp(G[1:] - G[:-1])
    n = len(G) - len(c) + 1
    total = np.full(n, c[-1])
    for j in range(len(c) - 2, -1, -1):
        shifted = ratios[j:j + n]
        for i in range(n):
            total[i] = c[j] + shifted[i] * total[i]
    return G[:n] + np.log(total)


class Lattice:
    """Beliefs under a truncated normal prior: a count n, and a sum of shocks i * STEP.

    Growth mean + j * STEP * sigma moves i to i + j, so nothing is interpolated, and the trapezoid rule is exact to
    rounding.
    """
    STEP, WIDTH = .75, 9.

    def __init__(self, mean, sigma, half_width):
        self.mean, self.sigma, self.half = mean, sigma, half_width / sigma
        self.reach = int((9.5 + self.half) / self.STEP)
        shocks = self.STEP * np.arange(-self.reach, self.reach + 1)
        self.growth = mean + sigma * shocks
        self.weights = self.STEP * np.exp(-shocks * shocks / 2) / math.sqrt(2 * math.pi)

    def last(self, n):
        """The states at n run from -last(n) to last(n)."""
        return int((n * self.half + self.WIDTH * math.sqrt(n)) / self.STEP) + 1

    def posterior_mean(self, n):
        root, z = math.sqrt(n), self.STEP * np.arange(-self.last(n), self.last(n) + 1)
        a, b = -self.half * root - z / root, self.half * root - z / root
        log_mass = log_likelihood(n, z, self.half) - z * z / (2 * n) + math.log(root) + .5 * math.log(2 * math.pi)
        pull = np.exp(-a * a / 2 - log_mass) - np.exp(-b * b / 2 - log_mass)
        return self.mean + self.sigma * (z / n + pull / root)

    def step(self, n):
        """Where the states within reach lie at n + 1, their log likelihoods, and (k, G) -> ln E exp(k growth + G)."""
        last, next_last = self.last(n), self.last(n + 1)
        reached = np.arange(-last - self.reach, last + self.reach + 1)
        z = reached * self.STEP
        after, before = log_likelihood(n + 1, z, self.half), log_likelihood(n, z[self.reach:-self.reach], self.half)

        def log_expect(k, G):
            return log_convolve(after + G, self.weights * np.exp(k * self.growth)) - before

        return np.clip(reached + next_last, 0, 2 * next_last), after, log_expect


def deviation(p, x):
    return math.sqrt(p @ (x - p @ x) ** 2)


def unknown_mean(horizon, quarters, psi=PSI):
    """PC, the risk-free rate, sd(ln M) and sd(M) / E(M) at unbiased beliefs, by quarter.

    The prior is worth one observation, and the mean is revealed at the horizon.
    """
    alpha, rho = 1 - GAMMA, 1 - 1 / psi
    lattice, prices = Lattice(MEAN, SIGMA, HALF_WIDTH), {}
    v = iid_value(lattice.posterior_mean(1. + horizon), SIGMA, alpha, BETA, rho)
    for t in range(horizon - 1, -1, -1):
        places, likelihood, log_expect = lattice.step(1. + t)
        ahead = v[places]
        ce = log_expect(alpha, alpha * ahead) / alpha
        v = value(ce, BETA, rho)
        if t in quarters:
            middle, surprise = len(ce) // 2, (alpha - rho) * ahead
            rate = -math.log(BETA) + (alpha - rho) * ce - log_expect(-GAMMA, surprise)
            near = slice(middle, middle + 2 * lattice.reach + 1)
            p = lattice.weights * np.exp(likelihood[near])
            p /= p.sum()
            log_discount = -GAMMA * lattice.growth + surprise[near]
            discount, wealth = np.exp(log_discount - p @ log_discount), BETA / (1 - BETA) * math.exp(rho * ce[middle])
            prices[t] = wealth, rate[middle], deviation(p, log_discount), deviation(p, discount) / (p @ discount)
    return [prices[t] for t in quarters]


def race_mean():
    unknown_mean(3, (0,))  # compiles
    return lambda: np.array(unknown_mean(2000, QUARTERS))[:, :3].ravel()  # the horizon is cut to about our accuracy
