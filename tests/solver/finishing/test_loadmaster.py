"""The floor, the axles, the securing list, and improving a load at equal cost."""

from itertools import combinations, groupby

import numpy as np
import pytest

from solver.benchmarks.dock import carton_case, runs_a_kind
from stowline_schemas import Problem
from stowline_solver import STRATEGIES, Options, solve, verify
from tests.solver.builders import box, container, left, placed, problem, timeless
from tests.solver.mixes import random_problem

FORTY = container(12032, 2352, 2393, door_width=2340, door_height=2280, available=1)
AXLES = {"front_x": 1300, "front_max": 9000, "rear_x": 9000, "rear_max": 17000}
TRAILER = container(13600, 2450, 2700, payload=24000, available=1, axles=AXLES)


def solved(packages, containers=("40GP",), trials=1500, **rules):
    return solve(problem(packages, containers, **rules), Options(iterations=trials))


def warning(load, code):
    return next((each for each in load.warnings if each.startswith(code)), None)


def heaviest_metre(load):
    """Where no package overhangs the one beneath it."""
    floor = np.zeros(load.length)
    for each in load.placements:
        floor[each.x : each.x + each.dx] += each.weight / each.dx
    return np.convolve(floor, np.ones(1000)).max().round(3)


def fitted(load, kind):
    return [each for each in load.securing if each.kind == kind]


def test_two_coils_stand_apart_each_on_its_own_bedding():
    (load,) = solved([box("coil", 1500, 1500, 1400, 12_000, 2, floor_only=True)]).containers
    first, second = load.placements
    assert second.x - first.x >= 4000
    assert "beams 4 m long" in warning(load, "line-load")
    assert [(each.dx, each.after_step) for each in fitted(load, "bedding")] == [
        (4000, 0),
        (4000, 1),
    ]
    assert fitted(load, "airbag") == []


def test_a_press_needs_beams_as_long_as_its_weight_takes():
    (load,) = solved([box("press", 1500, 1500, 2000, 22_000)], ["20GP"]).containers
    assert "beams 4.9 m long" in warning(load, "line-load")
    assert load.flagged_steps["line-load"] == (1,)


@pytest.mark.parametrize("improve", [True, False])
@pytest.mark.parametrize(
    "dense",
    [
        box("ingots", 1100, 1000, 700, 1200, 18, max_load=4000),
        box("too-heavy-abreast", 1200, 1000, 700, 1900, 12, max_load=4000),
        box("short", 600, 600, 500, 1300, 16, max_load=6000),
    ],
)
def test_dense_cargo_is_spread_until_the_floor_bears_it(dense, improve):
    (load,) = solve(
        problem([dense], ["40GP"]), Options(iterations=1500, improve=improve)
    ).containers
    assert heaviest_metre(load) <= 3000
    assert warning(load, "line-load") is None


@pytest.mark.parametrize("seed", range(3))
def test_so_is_a_full_payload_with_no_budget_left(seed):
    cargo = problem([box("dense", 1200, 1000, 700, 1900, 14)], ["40GP"])
    (load,) = solve(cargo, Options(iterations=1, seed=seed)).containers
    assert heaviest_metre(load) <= 3000


def test_weight_moves_to_another_container_where_one_floor_cannot_bear_it():
    types = [container(4000, 1000, 1000, line_load=1000, available=2)]
    cargo = [box("heavy", 500, 1000, 1000, 900, 5), box("light", 500, 1000, 1000, 10, 5)]
    loads = solved(cargo, types, trials=6000, balance="off").containers
    assert [heaviest_metre(load) <= 1000 for load in loads] == [True, True]


HEAVY_AND_LIGHT = [
    box("heavy", 1200, 1000, 1000, 1500, 12, carries="nothing"),
    box("light", 1200, 1000, 1800, 200, 12, carries="nothing"),
]


@pytest.mark.parametrize("balance", ["off", "prefer", "require"])
def test_a_trailer_takes_it_all_with_neither_axle_overloaded(balance):
    result = solved(HEAVY_AND_LIGHT, [TRAILER], balance=balance)
    (load,) = result.containers
    rear = sum(each.weight * (each.x + each.dx / 2 - 1300) / 7700 for each in load.placements)
    assert result.unloaded == ()
    assert (load.axle_loads.front, load.axle_loads.rear) == pytest.approx((20_400 - rear, rear))
    assert 20_400 - 9000 <= rear <= 17_000


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_strategy_overloads_an_axle(strategy):
    cargo = problem([box("A", 1200, 1000, 1000, 1500, 14)], [TRAILER], balance="off")
    result = solve(cargo, Options(iterations=60, strategy=strategy))
    assert len(placed(result)) == 14
    assert result.containers[0].axle_loads.front <= 9000


def test_what_the_axles_cannot_take_stays_behind():
    axles = {"front_x": 0, "front_max": 1000, "rear_x": 4000, "rear_max": 9000}
    row = container(4000, 1000, 1000, available=1, axles=axles)
    assert left(solved([box("A", 1000, 1000, 1000, 1000, 4)], [row], balance="off")) == {"A": 2}


def test_the_verifier_refuses_an_overloaded_axle():
    cargo = [box("A", 1200, 1000, 1000, 1500, 8)]
    at_the_back = solved(cargo, [TRAILER | {"axles": None}], balance="off")
    (violation,) = verify(problem(cargo, [TRAILER], balance="off"), at_the_back)
    assert (violation.rule, "front axle" in violation.message) == ("axles", True)


def test_floors_axles_and_obstacles_are_read_in_the_files_units():
    arch = {"x": 1, "y": 0, "z": 0, "dx": 0.9005, "dy": 0.2, "dz": 0.4}
    axles = {"front_x": -0.5, "front_max": 9, "rear_x": 9, "rear_max": 17}
    types = [container(13.6, 2.45, 2.7, line_load=3, axles=axles, obstacles=[arch])]
    units = {"length": "m", "weight": "t"}
    (read,) = Problem(units=units, packages=[], containers=types).metric_containers()
    assert (read.line_load, read.axles.front_x, read.axles.rear_max) == (3000, -500, 17_000)
    assert (read.obstacles[0].x, read.obstacles[0].dx) == (1000, 901)


@pytest.mark.parametrize(
    ("length", "width", "kinds"),
    [
        (2100, 1100, []),
        (2100, 1400, ["airbag"]),
        (2100, 1800, ["timber"]),
        (2300, 1100, ["brace"]),
        (5000, 1100, ["brace"]),
    ],
)
def test_each_gap_gets_what_suits_its_width(length, width, kinds):
    cargo, types = [box("A", 1000, 1000, 1000, 100, 2)], [container(length, width, 1200)]
    (load,) = solved(cargo, types, balance="off").containers
    assert [(each.kind, each.after_step) for each in load.securing] == [(k, 2) for k in kinds]


def meet(one, other, axes="xyz"):
    spans = ([(getattr(c, a), getattr(c, f"d{a}")) for c in (one, other)] for a in axes)
    return all(a < b + db and b < a + da for (a, da), (b, db) in spans)


@pytest.mark.parametrize("seed", range(10))
def test_securing_fills_empty_room_and_is_in_no_later_steps_way(seed):
    for load in solve(random_problem(seed), Options(iterations=30)).containers[:3]:
        solid = [each for each in load.securing if each.dz]
        assert not any(meet(*pair) for pair in combinations(solid, 2))
        for item in solid:
            assert min(item.x, item.y, load.length - item.x - item.dx) >= 0
            assert not any(meet(item, other) for other in (*load.placements, *load.obstacles))
            later = load.placements[item.after_step :]
            assert not any(each.x < item.x and meet(item, each, "yz") for each in later)


def test_eight_kinds_of_carton_come_in_few_runs():
    sizes = [
        (600, 400, 350, 12, 130), (550, 380, 300, 9, 150), (480, 320, 300, 11, 180),
        (420, 300, 280, 7, 200), (650, 450, 400, 15, 80), (500, 500, 250, 8, 110),
        (380, 280, 220, 5, 260), (700, 350, 320, 10, 85),
    ]  # fmt: skip
    (load,) = solved([box(n, *each) for n, each in enumerate(sizes)], ["40HC"], 3000).containers
    assert len(load.placements) == 1195
    assert runs_a_kind(load) <= 5


def test_packages_that_differ_only_in_name_are_each_loaded_in_one_run():
    (load,) = solved([box(name, 600, 400, 400, 9, 20) for name in "ABCD"], ["20GP"], 100).containers
    assert sorted(name for name, _ in groupby(p.package_id for p in load.placements)) == [*"ABCD"]


def test_improving_lowers_the_weight_at_the_same_cost_and_is_repeatable():
    cargo = problem([box("heavy", 500, 390, 400, 25, 110), box("light", 600, 580, 500, 12, 60)])
    quick, good, again = (
        solve(cargo, Options(iterations=1500, improve=improve)) for improve in (False, True, True)
    )
    assert good.cost == quick.cost
    assert good.containers[0].balance.height < quick.containers[0].balance.height
    assert timeless(good) == timeless(again)


def test_machines_among_cartons_are_within_the_forklifts_reach():
    cargo = [
        box("machine", 1800, 1100, 1200, 950, 4),
        box("crate", 1200, 800, 900, 400, 8),
        box("carton-s", 400, 300, 300, 3, 300),
        box("carton-m", 600, 400, 400, 8, 220),
    ]
    (load,) = solved(cargo, [FORTY], 3000).containers
    assert len(load.placements) == 532
    assert warning(load, "forklift-reach") is None
    assert {each.package_id for each in load.placements if each.forklift} == {"machine", "crate"}


@pytest.mark.parametrize("keep_places", [True, False])
def test_a_warm_start_is_improved_only_if_its_places_need_not_be_kept(keep_places):
    cargo = carton_case(1, 0.5)
    draft = solve(cargo, Options(iterations=1, improve=False))
    final = solve(cargo, Options(iterations=1000, keep_places=keep_places), warm_start=draft)
    places = [{(p.package_id, p.x, p.y, p.z) for p in placed(each)} for each in (draft, final)]
    assert (places[0] == places[1]) == keep_places


def test_a_plan_says_which_strengths_it_assumed():
    cargo = [
        box("unknown", 1000, 1000, 1000, 200, 2),
        box("known", 900, 900, 1000, 500, 2, max_load=900),
    ]
    result = solved(cargo, [container(1900, 1000, 2000)], balance="off")
    assumed = [(p.package_id, p.assumed_max_load) for p in placed(result) if p.assumed_max_load]
    assert assumed == [("unknown", 400)]


@pytest.mark.parametrize(("weight", "wanted"), [(900, [("base", 400, 900)]), (20, [])])
def test_it_names_the_packages_whose_real_strength_could_save_a_container(weight, wanted):
    cargo = [
        box("base", 1000, 1000, 1000, 200, floor_only=True),
        box("top", 1000, 1000, 1000, weight, carries="nothing"),
    ]
    saving = solved(cargo, [container(1000, 1000, 2000)], balance="off").strength_saving
    named = saving.packages if saving else ()
    assert [(p.package_id, p.assumed_max_load, p.needed_max_load) for p in named] == wanted
    assert not saving or (saving.containers, saving.cost) == (1, 1)
