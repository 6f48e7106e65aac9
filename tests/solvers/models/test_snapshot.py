"""A page's thread pickles the model that the event loop is reading."""

import pickle

import pytest

import growthlab as gl


class Interruption:
    """Reads a property in the middle of its owner's pickling, as another thread may."""

    def __init__(self, owner, name):
        self.owner, self.name = owner, name

    def __reduce__(self):
        getattr(self.owner, self.name)
        return str, ()


@pytest.mark.parametrize(
    ("make", "cached"),
    [
        (gl.GrowthModel, "steady_state"),
        (lambda: gl.TwoState(0.5, 0.1), "chain"),
        (lambda: gl.MarkovChain([-0.1, 0.1], [[0.9, 0.1], [0.2, 0.8]]), "std"),
    ],
)
def test_a_value_may_be_cached_while_its_owner_is_pickled(make, cached):
    original = make()
    vars(original).update(interruption=Interruption(original, cached), afterwards=None)
    assert cached not in vars(original)
    twin = pickle.loads(pickle.dumps(original))
    assert cached in vars(original)
    assert (twin, getattr(twin, cached)) == (original, getattr(original, cached))
