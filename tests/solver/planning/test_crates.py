"""Very mixed cargo in a few containers."""

import random

import numpy as np
import pytest

from solver.benchmarks.fill import cartons
from stowline_schemas import Problem
from stowline_solver import Options
from stowline_solver.model import Assortment, Budget, Shipment
from stowline_solver.placing.job import Job
from stowline_solver.placing.rulebook import stock_of
from stowline_solver.strategies.beam import tuning
from stowline_solver.strategies.beam.reach import likely_reach
from stowline_solver.strategies.beam.search import fill


def crates(seed, cubic_metres):
    dice, packages = random.Random(seed), []
    while cubic_metres > 0:
        sides = dice.randrange(500, 2200), dice.randrange(400, 1300), dice.randrange(200, 1400)
        volume, quantity = sides[0] * sides[1] * sides[2] / 1e9, dice.choice([1, 1, 2, 5])
        size = dict(zip(("length", "width", "height"), sides, strict=True))
        weight = round(volume * dice.uniform(80, 300))
        packages.append({"id": len(packages), **size, "weight": weight, "quantity": quantity})
        cubic_metres -= volume * quantity
    return Problem.model_validate({"packages": packages, "containers": ["20GP"]})


def job_of(problem):
    shipment = Shipment.of(problem)
    container = shipment.containers[0]
    demand = {number: piece.package.quantity for number, piece in enumerate(shipment.pieces)}
    return Job.of(Assortment.of(stock_of(shipment), demand, [container], weigh=False), container)


def test_crates_are_tuned_for_as_crates_and_cartons_as_boxes():
    assert tuning.tuning_for(job_of(crates(0, 52))).sides == pytest.approx(tuning._FOR_CRATES.sides)
    small = job_of(cartons(0, 40, 500))
    assert tuning.tuning_for(small) == tuning._for_boxes(small)


def test_crates_go_first_and_leave_the_small_ones_to_fill_later_containers():
    def copies_in_the_first(tune):
        jobs = [job_of(crates(seed, 108)) for seed in range(10)]
        with Budget.of(Options(iterations=1)) as budget:
            return sum(fill(job, budget, tune(job)).counts.sum() for job in jobs)

    assert copies_in_the_first(tuning.tuning_for) < 0.9 * copies_in_the_first(tuning._for_boxes)


def test_a_gap_is_likelier_to_be_used_the_more_packages_are_on_offer():
    job = job_of(crates(0, 52))
    few, many = likely_reach(job, 2), likely_reach(job, 50)
    assert (few <= np.arange(few.shape[1])).all()
    assert few[0, 1000:2000].mean() < many[0, 1000:2000].mean()
    assert few[0, 300] < 300 and few[0, -1] == few.shape[1] - 1
