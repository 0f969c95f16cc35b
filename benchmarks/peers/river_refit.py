"""Stepwise coopetition the plain way: a least-squares fit for every candidate at every turn.

`river_refit.py COUNTS.npy WINDOW STRIDE` prints the CPU seconds of the fits, and the powers.
"""

import json
import sys
import time
from itertools import combinations, permutations

import numpy as np
from scipy.special import fdtrc

CARRY, COMPETITION, COOPERATION = "carry-over", "competition-recruitment", "cooperation-recruitment"


def candidates(counts, i, cosine=1.0):
    """Equation 2's terms for topic i, by (effect, group, advocated, partner, audience)."""
    posts = counts.sum(axis=1)
    p = (posts / posts.sum(axis=1, keepdims=True))[:-1].T
    m = (counts / np.maximum(counts.sum(axis=2, keepdims=True), 1))[:-1, :-1].transpose(1, 2, 0)
    theta = np.corrcoef(posts.T) * cosine
    others = [j for j in range(len(p)) if j != i]
    terms = {(CARRY, None, None, None, i): p[i]}
    for g in range(len(m)):
        for j in others:
            terms[COMPETITION, g, i, None, j] = m[g, i] * p[j]
            terms["competition-distraction", g, j, None, i] = -p[i] * m[g, j]
        for j, h in permutations(others, 2):
            terms[COOPERATION, g, i, j, h] = (m[g, i] + m[g, j]) * theta[i, j] * p[h]
        for j, h in combinations(others, 2):
            terms["cooperation-distraction", g, j, h, i] = -p[i] * (m[g, j] + m[g, h]) * theta[j, h]
    return terms, (posts[:, i] / posts.sum(axis=1))[1:]


def stepwise(terms, y, alpha=0.05, corrected=True):
    """The sr² of each chosen term."""
    ones = np.ones(len(y))
    effects = [key[0] for key in terms]
    level = {e: alpha / (effects.count(e) if corrected else 1) for e in set(effects)}

    def rss(keys):
        x = np.column_stack([ones, *(terms[key] for key in keys)])
        residual = y - x @ np.linalg.lstsq(x, y)[0]
        return residual @ residual

    def p_value(without, within, size):
        freedom = len(y) - size - 1
        return fdtrc(1, freedom, max(without - within, 0) / within * freedom)

    def losses():
        return {key: rss([k for k in chosen if k != key]) for key in chosen}

    chosen, seen = [next(iter(terms))], []
    while len(chosen) < len(y) // 2 and set(chosen) not in seen:
        seen.append(set(chosen))
        now = rss(chosen)
        tried = {key: rss([*chosen, key]) for key in terms if key not in chosen}
        passed = [k for k in tried if p_value(now, tried[k], len(chosen) + 1) < level[k[0]]]
        if not passed:
            break
        chosen.append(min(passed, key=tried.get))
        while True:
            now, lost = rss(chosen), losses()
            weak = [k for k in chosen[1:] if p_value(lost[k], now, len(chosen)) > 2 * level[k[0]]]
            if not weak:
                break
            chosen.remove(min(weak, key=lost.get))
    return {key: (lost - rss(chosen)) / rss([]) for key, lost in losses().items()}


def powers(counts, window, stride):
    for start in range(0, len(counts) - window + 1, stride):
        for topic in range(counts.shape[2]):
            chosen = stepwise(*candidates(counts[start : start + window], topic))
            signs = {COOPERATION: 1, COMPETITION: -1}
            yield sum(signs.get(key[0], 0) * sr2 for key, sr2 in chosen.items())


if __name__ == "__main__":
    counts, started = np.load(sys.argv[1]), time.process_time()
    found = list(powers(counts, int(sys.argv[2]), int(sys.argv[3])))
    print(json.dumps([time.process_time() - started, found]))
