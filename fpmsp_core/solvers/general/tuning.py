"""The numbers that steer the general engine's search for schedules."""

from fractions import Fraction

from attrs import frozen

from fpmsp_core.solvers.turns import Fare


@frozen
class Tuning:
    """Each field says what it trades. None can make a claim false."""

    # The portfolio

    free_share: float = 0.6
    """Of the jobs, untouched by rules, from which the uniform engine searches too."""
    chains: Fare = Fare(3000, 1)
    """Finds most of the best schedules. A later start spares more easy problems NumPy's import."""
    chains_beside_walks: Fare = Fare(30_000, 2)
    """The same where rules are so few that the uniform engine's searches apply."""
    walk_to_goal: Fare = Fare(0, 1)
    """That engine's walk, which settles most problems with few rules alone."""
    walk_down: Fare = Fare(2000, 2)
    """A larger share gives a better schedule when the goal is out of reach."""
    wait_per_job: int = 40
    """The first walk's head start, which it needs to level many jobs. More delays the rest."""
    complete: Fare = Fare(30_000, 4)
    """Its exact search. An earlier start proves sooner, and leaves more proofs uncertified."""
    first_levelling: Fare = Fare(0, 1)
    """Runs until it stalls. A larger share closes the gap on many jobs sooner."""
    later_levelling: Fare = Fare(300_000, 16)
    """Polishes what the others find. It helps only where times have many digits."""

    # The assignment LP

    haggles: int = 50
    """Rounds of the rough prices. More leave the LP less to do."""
    lp_batch: int = 1500
    """Pairs that join the LP at once. More mean fewer rounds, each slower."""
    lp_turn: int = 30_000
    """Work in HiGHS between looks at the budget. More restarts it less, and overruns further."""
    merged_pairs: int = 500_000
    """Spent on telling jobs apart by the machines that they fit. More give a tighter LP."""
    least_price: float = 0.02
    """Of the greatest. A higher one wastes less of a spare machine, and relieves others less."""

    # Windows

    window_jobs: int = 250
    """More give each chain more choice, and make it slower."""
    window_machines: int = 64
    """More do the same, and leave fewer jobs on each."""
    window_seeds: int = 16
    """Overloaded machines from which a window grows. More leave each fewer ways out."""
    window_draws: int = 8
    """Jobs looked at for each further machine. More find a better one, and open it slower."""
    window_pool: int = 4000
    """The jobs from which a window's are picked. More find easier ones, and open it slower."""
    window_steps: int = 150
    """Chains before the next window. More open fewer windows, and keep other jobs waiting."""
    window_patience: int = 12
    """Steps without a gain before a window on some of the machines is given up."""
    luck: float = 0.003
    """Of the greatest cost, added to each job's loss. More lets chance pick among easy jobs."""
    cached_cells: int = 2_000_000
    """Sizes kept as floats between windows. More save time on large tables, and take memory."""
    least_stride: Fraction = Fraction(1, 8)
    """Of the gap, between the best schedule and the aim. Long strides fail more often."""
    jitter: float = 4.0
    """Times the gap, how far a window's prices stray. More leaves ruts, and wastes more."""
    most_jitter: float = 0.1
    """The cap on that, while the gap is wide."""
    restart_patience: int = 5
    """Fruitless passes over the jobs before the first restart. Fewer stay nearer to the best."""
    fresh_starts: float = 0.25
    """The share of restarts from the rounded LP, and not from the best. More roam further."""

    # Chains

    starts: int = 24
    """First jobs tried in one step. More find a better chain, and take longer."""
    beam: int = 20
    """Unfinished chains that are extended. More do the same."""
    depth: int = 4
    """The most ejections in a chain. Longer ones are sought only while none gains."""
    caution: float = 0.1
    """The part of its fine that a chain's pending job is charged. More favours like sizes."""
    tenure: int = 4
    """The most steps for which a job may not return. More roam further, and descend less."""
    roaming: float = 0.1
    """The share of steps from any machine. They cut waste, and relieve no overload."""
    roaming_when_full: float = 0.4
    """The same in a window that leaves jobs out: with so many, waste is what holds a plan back."""
    first_fine: float = 1.0
    """On a unit of overload, in units of its price. More heeds overload, and less waste."""
    fine_range: tuple[float, float] = (0.05, 30.0)
    """The least and most. A wider range adapts further, and takes longer to come back."""
    fine_growths: tuple[float, ...] = (0.005, 0.01, 0.04)
    """One is drawn for each window. Fast growth finds the level sooner, and is noisier."""
    fine_decay: float = 2.0
    """How much faster fines fall, when there is too much waste for any schedule to fit."""

    # Levelling

    level_patience: int = 12
    """Fruitless pairs in a row, for each machine, before it stalls. More dig longer."""
    level_partners: int = 8
    """Machines drawn, of which the earliest is the partner. More gain more, and vary less."""
    level_spare_bits: int = 10
    """Jobs pooled beyond the bits that the excess needs. More level closer, at more cost."""
    level_draws: int = 80
    """Jobs of a machine looked at for the pool. More find those few that may move."""


TUNING = Tuning()
