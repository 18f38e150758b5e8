"""What a block is worth before its site is known."""

import numpy as np

from stowline_solver.kernels import Floats, Table
from stowline_solver.model import Grid, boxes_in
from stowline_solver.placing.job import Job
from stowline_solver.strategies.beam.blocks import Block
from stowline_solver.strategies.beam.tuning import Tuning


def merits(job: Job, tuning: Tuning, blocks: Table[Block], leaves: Table[Grid]) -> Floats:
    """Value, raised for blocks that are solid, tall, and made of a few awkward packages.

    The blocks' leaves must lie in the order of the blocks.
    """
    leaves, firsts = leaves[: blocks["end_leaf"][-1]], blocks["first_leaf"]
    volumes = boxes_in(leaves).astype(float) * leaves["dx"] * leaves["dy"] * leaves["dz"]
    volume = np.add.reduceat(volumes, firsts)
    awkward = np.add.reduceat(volumes * _awkwardness(job, tuning)[leaves["type"]], firsts) / volume
    floor, height = blocks["dx"].astype(float) * blocks["dy"], blocks["dz"]
    merit: Floats = blocks["value"] * np.exp(awkward) * blocks["boxes"] ** -tuning.count
    # No other cargo could have filled the gaps around a drum's cap.
    solid = np.where(job.types["round"][blocks["type"]], 1, volume / (floor * height))
    merit *= np.minimum(1, solid) ** tuning.solid
    merit *= (height / np.sqrt(floor)) ** tuning.tall
    return merit


def _awkwardness(job: Job, tuning: Tuning) -> Floats:
    """A logarithm for each type. Broad packages that may be turned few ways fit few late gaps."""
    ways = job.orientations
    sides = np.log(np.sort([ways["dx"], ways["dy"], ways["dz"]], axis=0))
    turns = np.log(np.bincount(ways["type"])[ways["type"]])
    awkwardness = np.zeros(len(job.counts))
    awkwardness[ways["type"]] = tuning.sides @ sides - tuning.turns * turns
    return awkwardness
