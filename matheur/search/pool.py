"""The best distinct solutions seen."""

import hashlib
from dataclasses import dataclass

import numpy as np

from matheur.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Member:
    cost: float
    vector: Array
    key: bytes
    source: str


def fingerprint(identity: Array) -> bytes:
    return hashlib.sha1((identity.astype(np.float64) + 0.0).tobytes(), usedforsecurity=False).digest()


class Pool:
    """`members` is sorted by cost and replaced whole at each change, so readers need no lock."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.members: tuple[Member, ...] = ()

    def add(self, new: Member) -> None:
        if any(old.key == new.key and old.cost <= new.cost for old in self.members):
            return
        others = [old for old in self.members if old.key != new.key]
        # Among equals the newest comes first, so that searches move along plateaus.
        self.members = tuple(sorted([new, *others], key=lambda member: member.cost)[: self.capacity])
