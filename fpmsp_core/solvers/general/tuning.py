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
    fine_growth: float = 0.01
    couples: float = 1
    calm_daring: float = 0
    fine_decay: float = 2
    calm_decay: float = 0
    top_fine: float = 30
    least_fine: float = 0.05
    daring: float = 1.0
    starts: int = 24
    beam: int = 20
    depth: int = 4
    caution: float = 0.1
    eager: float = 1e-13
    tenure: int = 4
    window_jobs: int = 250
    window_steps: int = 200
    least_price: float = 0.02
    least_stride: Fraction = Fraction(1, 16)
    first_fine: float = 1.0
    window_machines: int = 32
    cached_cells: int = 2_000_000
    luck: float = 0.001


TUNING = Tuning()
