"""Every view, by the name of its tab, for each kind of model."""

from growthlab.components.views.accuracy import AccuracyView
from growthlab.components.views.base import View
from growthlab.components.views.compare import CompareView
from growthlab.components.views.curves import PolicyView, PricesView
from growthlab.components.views.distribution import DistributionView
from growthlab.components.views.files.base import FamilyOnlyView
from growthlab.components.views.files.compare import FileCompareView
from growthlab.components.views.files.equations import EquationsView
from growthlab.components.views.files.iterations import FileIterationsView
from growthlab.components.views.files.rules import FileAccuracyView, FilePolicyView
from growthlab.components.views.files.simulation import FileDistributionView, FileSimulationView
from growthlab.components.views.files.sweep import FileSweepView
from growthlab.components.views.interpolation import InterpolationView
from growthlab.components.views.iterations import IterationsView
from growthlab.components.views.model import ModelView
from growthlab.components.views.papers import PapersView
from growthlab.components.views.simulation import SimulationView
from growthlab.components.views.sweep import SweepView
from growthlab.components.views.tests import TestsView

VIEWS: dict[str, View] = {
    "model": ModelView(),
    "policy": PolicyView(),
    "prices": PricesView(),
    "simulation": SimulationView(),
    "distribution": DistributionView(),
    "sweep": SweepView(),
    "accuracy": AccuracyView(),
    "tests": TestsView(),
    "compare": CompareView(),
    "iterations": IterationsView(),
    "interpolation": InterpolationView(),
    "papers": PapersView(),
}
FILE_VIEWS = VIEWS | {
    "model": EquationsView(),
    "policy": FilePolicyView(),
    "prices": FamilyOnlyView("A model file's prices are among its variables.", "policy"),
    "simulation": FileSimulationView(),
    "distribution": FileDistributionView(),
    "sweep": FileSweepView(),
    "accuracy": FileAccuracyView(),
    "tests": FamilyOnlyView("These tests need the growth model's Euler equation.", "accuracy"),
    "compare": FileCompareView(),
    "iterations": FileIterationsView(),
}
QUESTIONS = {
    "What is it?": ("model",),
    "What does the economy do?": ("policy", "prices", "simulation", "distribution", "sweep"),
    "How accurate is the solution?": ("accuracy", "tests", "compare"),
    "How do methods work?": ("iterations", "interpolation"),
    "In print?": ("papers",),
}


def view_named(name: str, of_file: bool) -> View:
    return (FILE_VIEWS if of_file else VIEWS)[name]
