"""The numbers that steer the general engine's search for schedules."""

from fractions import Fraction

from attrs import frozen


@frozen
class Tuning:
    """None of these affects what is proved. Work is in the budget's units.

    Attributes:
        haggles: Rounds of the rough prices. More leave the LP less to do.
        lp_batch: Pairs that join the LP at once. More mean fewer rounds, each slower.
        lp_turn: Work in HiGHS between looks at the clock. More wastes less on restarts.
    """

    haggles: int = 50
    lp_batch: int = 1500
    lp_turn: int = 30_000
    roaming: float = 0.1
    fine_growth: float = 0.1
    fine_decay: float = 0.1
    least_fine: float = 0.05
    daring: float = 1.0
    starts: int = 16
    beam: int = 12
    depth: int = 3
    caution: float = 0.3
    eager: float = 1e9
    tenure: int = 10
    window_jobs: int = 250
    window_steps: int = 200
    least_price: float = 0.02
    least_stride: Fraction = Fraction(1, 16)
    first_fine: float = 1.0
    window_machines: int = 32
    cached_cells: int = 2_000_000
    luck: float = 0.001


TUNING = Tuning()
