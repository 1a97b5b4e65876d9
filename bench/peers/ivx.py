"""IVX slopes and standard errors for a forecast of returns over several periods."""
import numpy as np
from scipy.signal import lfilter


def centred(a):
    return a - a.mean(0)


def ivx(returns, x, horizon):
    """Both inputs have rows 0..T. The slopes are those of the one-period regression."""
    def sums(a):
        return np.lib.stride_tricks.sliding_window_view(a, horizon, axis=0).sum(-1)

    T, old, new, y = len(returns) - 1, centred(x[:-1]), centred(x[1:]), centred(returns[1:])
    errors = y - old @ np.linalg.lstsq(old, y, rcond=None)[0]
    shocks = new - old * (old * new).sum(0) / (old * old).sum(0)
    lags, own, cross = int(T ** (1 / 3)), shocks.T @ shocks, shocks.T @ errors
    for j in range(1, lags + 1):
        weight, lagged = 1 - j / (lags + 1), shocks[j:].T @ shocks[:-j]
        own, cross = own + weight * (lagged + lagged.T), cross + weight * shocks[j:].T @ errors[:-j]
    variance = errors @ errors / T
    unexplained = variance - cross @ np.linalg.solve(own, cross) / T
    z = lfilter([1], [1, T ** -.95 - 1], np.diff(x, axis=0, prepend=x[:1]), axis=0)[:-1]
    Y, X, Z = centred(sums(returns[1:])), centred(sums(x[:-1])), sums(z)
    n, mean = len(Y), Z.mean(0)
    H = np.linalg.inv(z[:n].T @ X)
    meat = variance * Z.T @ Z - n * unexplained * np.outer(mean, mean)
    return H @ z[:n].T @ Y, np.sqrt(np.diag(H @ meat @ H.T))
