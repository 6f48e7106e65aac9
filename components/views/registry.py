"""Every view, by the name of its tab."""

from growthlab.components.state.display import VIEW_NAMES
from growthlab.components.views.accuracy import AccuracyView
from growthlab.components.views.base import View
from growthlab.components.views.compare import CompareView
from growthlab.components.views.curves import PolicyView, PricesView
from growthlab.components.views.distribution import DistributionView
from growthlab.components.views.interpolation import InterpolationView
from growthlab.components.views.iterations import IterationsView
from growthlab.components.views.model import ModelView
from growthlab.components.views.papers import PapersView
from growthlab.components.views.simulation import SimulationView
from growthlab.components.views.sweep import SweepView
from growthlab.components.views.tests import TestsView

_KINDS = (
    PolicyView,
    PricesView,
    AccuracyView,
    DistributionView,
    SimulationView,
    TestsView,
    CompareView,
    SweepView,
    IterationsView,
    ModelView,
    InterpolationView,
    PapersView,
)
VIEWS: dict[str, View] = {name: kind() for name, kind in zip(VIEW_NAMES, _KINDS, strict=True)}
