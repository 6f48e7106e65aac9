"""`Solution.plot()`."""

from growthlab.figures.export.pictures import Picture, picture
from growthlab.figures.quantities import policy_quantities
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import Chart, Curve, Sheet, number
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.solution import Solution


def policy_figure(solution: Solution) -> Picture:
    scene = Scene(solution.model, None)
    shocks = scene.shocks if len(scene.shocks) <= 5 else scene.shocks[4:-4:8]
    by_shock = [policy_quantities(solution, scene.k, z) for z in shocks]
    charts = [
        Chart(
            cuts[0].title,
            scene.stock.axis,
            cuts[0].unit,
            [
                Curve(f"z = {number(z, 3)}", scene.k, cut.values, f"spare-{place}")
                for place, (z, cut) in enumerate(zip(shocks.round(12), cuts, strict=True))
            ],
            marks=scene.marks(binding=False),
        )
        for cuts in zip(*by_shock, strict=True)
    ]
    doubt = (
        " (NOT converged)"
        if not solution.converged
        else " (has warnings)" * bool(solution.warnings)
    )
    return picture(Sheet(charts), method_named(solution.method).label + doubt)
