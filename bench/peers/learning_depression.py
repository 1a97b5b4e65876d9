"""Prices when the depression's mean or variance is unknown: Table 2 of the appendix in learning.py.

Beliefs move only with a draw from the depression, so each backward step is one such draw. The priors are worth 16
draws. Both functions return PC and then PD in each regime, at the prior.
"""
import numpy as np
from numba import njit
from scipy.interpolate import CubicSpline, RectBivariateSpline

from learning import BETA, Lattice, value
from learning_variance import Beliefs, log_expect
from regimes import EXITS, LEVERAGE, MEANS, RHO, SIGMAS, Regimes, dividend_drift, stay_root, wealth

GAMMA, DIVIDEND_SIGMA, PRIOR_DRAWS = 3.9, .0511, 16.
ALPHA, CASH, KAPPA = 1 - GAMMA, LEVERAGE - GAMMA, 1 - GAMMA - RHO
GOOD_UTILITY, GOOD_CASH = (Regimes(GAMMA, True).moment(k)[0] for k in (ALPHA, CASH))
Q0, Q1 = EXITS


def drift(mean, jensen=False):
    return dividend_drift(Q0, Q1, mean) + (0 if jensen else DIVIDEND_SIGMA ** 2 / 2)


def known(mean, sigma, lagged=True, jensen=False):
    return Regimes(GAMMA, lagged, (MEANS[0], mean), (SIGMAS[0], sigma)).prices(Q0, Q1, drift(mean, jensen))


@njit
def stay_roots(start, a, b):
    return np.array([stay_root(start[i], a, b[i], ALPHA) for i in range(len(start))])


def good_times(start, own_drift, utility, payoff):
    """ce and PD in the good regime, given what entering a depression brings, and the worth of one more good quarter."""
    ce = stay_roots(start, (1 - Q0) * GOOD_UTILITY, Q0 * utility)
    discount, stay = BETA * np.exp(-KAPPA * ce), GOOD_CASH * np.exp(KAPPA * value(ce, BETA, RHO) + own_drift)
    return ce, discount * ((1 - Q0) * stay + Q0 * payoff) / (1 - discount * (1 - Q0) * stay), stay


def lagged_step(start, own_drift, ce1, ratio1):
    """ce and PD in the good regime, when the quarter before a depression still has good growth."""
    v1 = value(ce1, BETA, RHO)
    payoff = GOOD_CASH * np.exp(KAPPA * v1 + own_drift) * (1 + ratio1)
    return good_times(start, own_drift, GOOD_UTILITY * np.exp(ALPHA * v1), payoff)[:2]


def leaving_or_staying(ce0, ce1, ratio0, ratio1, own_drift):
    """The logs of what utility and a share are worth after a draw in the depression, under lagged growth."""
    v0, v1 = value(ce0, BETA, RHO), value(ce1, BETA, RHO)
    return (np.log(Q1 * np.exp(ALPHA * v0) + (1 - Q1) * np.exp(ALPHA * v1)),
            own_drift + np.log(Q1 * np.exp(KAPPA * v0) * (1 + ratio0) + (1 - Q1) * np.exp(KAPPA * v1) * (1 + ratio1)))


def unknown_mean(lagged, jensen, horizon=1200):
    """The mean lies within one standard deviation of the truth."""
    lattice = Lattice(MEANS[1], SIGMAS[1], SIGMAS[1])
    means, believed = MEANS[1] + SIGMAS[1] * np.linspace(-1, 1, 65), lattice.posterior_mean(PRIOR_DRAWS + horizon)
    ce0, ce1, ratio0, ratio1 = CubicSpline(means, [known(m, SIGMAS[1], lagged, jensen) for m in means])(believed).T
    own_drift = drift(believed, jensen)
    for n in PRIOR_DRAWS + np.arange(horizon - 1, -1, -1):
        places, _, expect = lattice.step(n)
        if lagged:
            utility, payoff = leaving_or_staying(ce0, ce1, ratio0, ratio1, own_drift)
        else:
            v1 = value(ce1, BETA, RHO)
            utility, payoff = ALPHA * v1, own_drift + KAPPA * v1 + np.log1p(ratio1)
        utility, payoff = np.exp(expect(ALPHA, utility[places])), np.exp(expect(CASH, payoff[places]))
        start, own_drift = ce0[places[lattice.reach:-lattice.reach]], drift(lattice.posterior_mean(n), jensen)
        if not lagged:
            ce0, ratio0, stay = good_times(start, own_drift, utility, payoff)
            utility = Q1 * GOOD_UTILITY * np.exp(ALPHA * value(ce0, BETA, RHO)) + (1 - Q1) * utility
            payoff = Q1 * stay * (1 + ratio0) + (1 - Q1) * payoff
        ce1 = np.log(utility) / ALPHA
        ratio1 = BETA * np.exp(-KAPPA * ce1) * payoff
        if lagged:
            ce0, ratio0 = lagged_step(start, own_drift, ce1, ratio1)
    return [x[len(x) // 2] for x in (wealth(ce0), wealth(ce1), ratio0, ratio1)]


def unknown_variance(mean_too, horizon=800):
    """With lagged growth and no Jensen term."""
    beliefs = Beliefs(MEANS[1], SIGMAS[1], SIGMAS[1] if mean_too else 0, PRIOR_DRAWS, PRIOR_DRAWS,
                      (1e-6 / SIGMAS[1] ** 2, 9.), rows=31, nodes=41)
    grid, mean, sd = beliefs.terminal(horizon)
    means, sds = np.linspace(mean.min() - 1e-4, mean.max() + 1e-4, 17), np.linspace(sd.min(), sd.max(), 9)
    table = np.array([[known(m, s) for s in sds] for m in means])
    ce0, ce1, ratio0, ratio1 = (RectBivariateSpline(means, sds, table[..., i]).ev(mean, sd) for i in range(4))
    own_drift = drift(mean)
    for t in range(horizon - 1, -1, -1):
        ahead = beliefs.tabulate(grid, *leaving_or_staying(ce0, ce1, ratio0, ratio1, own_drift))
        grid = beliefs.grid(t)
        growth, p, (utility, payoff) = beliefs.predict(grid.m, grid.B, *ahead)
        own_drift, ce1 = drift((p * growth).sum(0)), log_expect(p, ALPHA * growth + utility) / ALPHA
        ratio1 = BETA * np.exp(log_expect(p, CASH * growth + payoff) - KAPPA * ce1)
        ce0, ratio0 = lagged_step(ce0, own_drift, ce1, ratio1)
    return [x[beliefs.columns // 2] for x in (wealth(ce0), wealth(ce1), ratio0, ratio1)]
