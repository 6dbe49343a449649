"""A few counts of Chinook spawners in the Lower Skagit River, rounded to whole fish.

From NOAA's series for 1952 to 2018 (Ford, ed., 2022, doi:10.25923/kq2n-ke70), counted by the
Washington Department of Fish and Wildlife and the Skagit River System Cooperative.
"""

from typing import NamedTuple


class Count(NamedTuple):
    year: int
    spawners: int


HIGHEST = Count(1960, 9335)
LOWEST = Count(1997, 422)
AFTER_LOWEST = Count(1998, 2572)
TAKEN_AS_THRESHOLD = Count(1999, 1043)
TAKEN_AS_CAPACITY = Count(2002, 4866)
