"""Exhibits at their quick setting, computed once."""

from functools import cache

import numpy as np

from growthlab.figures.sheets import Pair
from growthlab.papers.catalogue import EXHIBITS, compute
from growthlab.papers.exhibit import Run


@cache
def result(name):
    return compute(EXHIBITS[name], Run(), fresh=True)


def pairs(name):
    rows = result(name).sheet.tables[0].rows
    return np.array([[(x.ours, x.published) for x in r if isinstance(x, Pair)] for r in rows])


def curves(name, plot=0):
    return {curve.label: curve for curve in result(name).sheet.plots[plot].curves}
