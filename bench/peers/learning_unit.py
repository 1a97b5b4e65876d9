"""Closed forms for an unknown mean when psi = 1, from the appendix in learning.py. The prior is worth 40 quarters."""
import math

import numpy as np
from scipy import special

from learning import BETA, GAMMA, MEAN, log_normal_mass

SIGMA, ALPHA, PATIENCE = .0135, 1 - GAMMA, BETA / (1 - BETA)


def discrete(quarters=40, maturity=40):
    """v, the volatility of the log discount factor, the premium, the rate and a yield (equations 14 to 34)."""
    j = np.arange(int(40 / (1 - BETA)))
    A = 1 / (quarters + j)
    v = PATIENCE * MEAN + (BETA ** (j + 1) * .5 * ALPHA * SIGMA ** 2 * (A / (1 - BETA) + 1) ** 2 / (1 + A)).sum()
    sd = SIGMA * np.sqrt(1 + A)
    risk = (GAMMA - ALPHA * PATIENCE * A / (1 + A)) * sd
    rate = MEAN - math.log(BETA) + .5 * sd ** 2 - risk * sd
    k = np.arange(1, maturity)
    loading = (maturity - k) * (A * SIGMA ** 2 / sd)[k - 1]
    spread = (rate[k] - rate[0] - .5 * loading ** 2 - loading * risk[k - 1]).sum() / maturity
    return v, risk[0], risk[0] * sd[0], rate[0], rate[0] + spread


def continuous(maturity, impatience=.006):
    """The value's constant, the rate and a yield (equations 69 to 73)."""
    z, x, learning = 40 * impatience, maturity / 40, ALPHA / impatience / 40
    constant = (ALPHA * SIGMA) ** 2 * (1 + 1 / z + math.exp(z) * special.exp1(z)) / (2 * impatience)
    return (constant, impatience + MEAN + SIGMA ** 2 * (.5 - GAMMA + learning),
            impatience + MEAN + SIGMA ** 2 * (learning - .5 - x / 2 + ALPHA * (1 + x) * math.log1p(x) / x))


def welfare(quarters):
    """Table 1's loss from learning, from revelation next quarter, and from that with a mean between 0 and 0.01."""
    sd, known = SIGMA / math.sqrt(quarters), PATIENCE * (MEAN + .5 * ALPHA * SIGMA ** 2)
    revealed = known + PATIENCE * .5 * ALPHA * sd ** 2 / (1 - BETA)
    lo, hi, tilt = -MEAN / sd, (.01 - MEAN) / sd, ALPHA * sd / (1 - BETA)
    bounded = revealed + BETA / ALPHA * (log_normal_mass(lo - tilt, hi - tilt) - log_normal_mass(lo, hi))
    return [-math.expm1(v - known) for v in (discrete(quarters)[0], revealed, bounded)]
