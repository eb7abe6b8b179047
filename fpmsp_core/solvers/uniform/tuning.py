"""The numbers that set the engine's pace. None of them can make a claim false."""

from fractions import Fraction

from attrs import frozen

from fpmsp_core.solvers.turns import Fare


@frozen
class Tuning:
    """Each field says what it trades. Work is in the budget's units, about a microsecond each."""

    # The portfolio

    walk_to_goal: Fare = Fare(0, 8)
    """Goes first and gets the most work, as it settles most problems alone."""
    complete_at_goal: Fare = Fare(2000, 20)
    """A larger share finds perfect fits of few jobs sooner, and is wasted on many."""
    complete_below_best: Fare = Fare(4000, 20)
    """A larger share proves small problems sooner, and is wasted on large ones."""
    walk_down: Fare = Fare(8000, 14)
    """A larger share gives a better schedule when the goal is out of reach."""
    pack: Fare = Fare(200_000, 8)
    """Sooner settles few jobs with long times faster; later leaves more proofs to the LP."""
    wait_per_job: int = 4
    """Added to those first charges. More spares large problems their start, and delays them."""
    lp_wait: int = 16_000
    """The LP's first charge. A higher one spares more easy problems its start, and delays it."""
    lp_wait_per_job: int = 600
    """Added to that for each job, since the others need longer on more jobs."""
    lp_cheap_jobs: int = 128
    """The LP's price is the square of the jobs over this: it slows down faster than a walk."""
    lp_most_price: int = 16
    """The cap on that price, so that large problems still get a bound."""
    certifying_work: int = 1_000_000
    """Spent after a proof by search, beyond as much again, to give it a certificate."""
    exact_turn: int = 1000
    """An exact search's turn. Longer ones switch less, and notice the others' news later."""
    few_jobs: int = 8
    """Jobs a machine up to which packing and dives pay. With more, a walk does better."""

    # The walk

    goal_patience: tuple[int, int] = (20_000, 200)
    """Idle work, in all and for each machine, before the walk to the goal starts again."""
    step_patience: tuple[int, int] = (3000, 50)
    """The same for a step down. Less tries more targets, and gives up on hard ones."""
    step_shares: tuple[Fraction, Fraction] = (Fraction(1, 32), Fraction(7, 8))
    """The least and most of the gap that a step down takes. Long steps fail more often."""
    trade_machines: int = 30
    """The fewest machines for trades. With fewer, random pairs meet enough."""
    trade_jobs: int = 4
    """The most jobs a machine for them. With more, any pair of machines has totals enough."""
    trades: int = 300
    """A turn's trades, which are very cheap, and cannot regroup jobs as a pair can."""
    trade_offers: int = 4
    """Partners looked at in each. More find one that cancels the excess, and split it up more."""
    split_work: int = 1500
    """A turn's work on pairs of machines, which is cheap and evens out many jobs."""
    repack_work: int = 1000
    """A turn's work on exact repacking, which is dear and frees what no pair can."""
    repack_effort: int = 3000
    """The most work on one repacking. More settles harder ones, and tries fewer."""
    repack_machines: tuple[int, int] = (3, 12)
    """The least and most machines in one. More have a solution more often, and hide it better."""
    repack_jobs: int = 150
    """The most jobs in one. Beyond that, pairs do as well for less."""
    least_pool: int = 12
    """The fewest jobs that a pair shares out again. Each one more doubles the totals on offer."""
    spare_pool: int = 9
    """Jobs pooled beyond the bits that the excess needs. More hit it more often, at more cost."""
    overloaded_draws: float = 0.7
    """The share of random pairs with an overloaded machine. The rest only move spare room."""

    # The LP

    max_rows: int = 1500
    """Distinct sizes and speeds beyond which the LP is too slow to be worth starting."""
    max_columns: int = 50_000
    """Caps the LP's memory, and may leave its bound short."""
    new_columns: int = 60
    """Taken from one knapsack table. More mean fewer rounds, each with more pivots."""
    pivots: int = 200
    """Between looks at the budget. More restart HiGHS less, and overrun a limit further."""
    lp_stride: float = 0.6
    """The share of the LP's excess that its bound strides by. More overshoots more often."""
    smoothing: float = 0.7
    """The pull of the best duals so far on the next pricing. More is steadier, and slower."""

    # The smoothed LP

    smooth_jobs: int = 90
    """The fewest jobs that it is used for. With fewer, the LP itself is as quick, and sharper."""
    smooth_room: float = 0.6
    """The widest room that it is used for, over the square of the jobs. Wider ones have so few
    exact fits that its averages mislead."""
    smooth_wait: int = 1_000_000
    """The cap on its first charge, which is the LP's: beyond this the walks have had their day."""
    smooth_dives: Fare = Fare(0, 4)
    """For its dives after the first. A larger share helps large problems, and slows the LP."""
    smooth_lp_price: int = 4
    """The cap on the LP's price once the smoothed one has started it, and so made it quicker."""
    smooth_hints: int = 4
    """Columns for each kind that it starts the LP with. More save rounds, and slow each pivot."""
    smooth_stride: Fraction = Fraction(1, 500)
    """The bound's first stride, as a share of it. A long one may have to be halved back."""
    smooth_nearness: Fraction = Fraction(1, 2000)
    """On rounded sizes the bound stops this near its end. Less delays the first dive."""
    smooth_mild: int = 200
    """The most that a filling weighs in a start for other capacities. More may not recover."""
    smooth_steps: int = 30
    """Newton steps before it gives up on all the jobs. More refute closer calls."""
    smooth_dive_steps: int = 8
    """The same within a dive, where a slow balance is mostly a dead end."""
    smooth_tolerance: float = 0.03
    """The gain for each machine at which weights have settled. Less is truer, for more steps."""
    smooth_knots: int = 24
    """Hat functions in each Newton step. More cost a larger product, and save small ones."""
    smooth_blocks: int = 1000
    """Jobs shorter than a machine's room over this are left out. More counts them, slowly."""
    smooth_share: float = 0.2
    """The share of the machines that one level of a dive fills. More is quicker, and rasher."""
    smooth_draws: int = 4
    """Fillings drawn for each. More save room for the end, and stray from the balance."""
    smooth_ways: int = 2
    """Tries at each level before the dive backs up. More stay near the end, where it is cheap."""
    smooth_failures: int = 4
    """Dead ends before its dive gives up. A new dive is cheap, so it takes few."""
    smooth_cells: int = 4_000_000
    """Caps its tables of machines by loads, and of draws by kinds."""

    # The dive and the cover search

    dive_failures: int = 8
    """Dead ends before a dive gives up. More dig deeper in one place, and try fewer places."""
    dive_noise: float = 0.3
    """How far chance reorders the LP's columns. More varies the dives, and misleads them."""
    dive_exact_jobs: int = 32
    """The last jobs, which go to bin completion. More save LP runs, if it can decide them."""
    dive_roomy_jobs: int = 5
    """With so many jobs a machine, that many machines go to it. Fewer waste more tries."""
    dive_exact_work: int = 5000
    """The work that it gets for that."""
    dive_per_walk: int = 16
    """A dive's work over the patience of the walk that mends it. Less mends more, dives less."""
    cover_columns: int = 30_000
    """The most columns that the cover search lists. More take long, and are seldom decided."""
    cover_few_columns: int = 2500
    """The same during the first two dives. More delay dives that would succeed."""
    cover_first: int = 20_000
    """Its work before any dive. More spares dives at a time that cannot be met."""
    cover_quick_turns: int = 25
    """A refutation within so many turns doubles the stride by which the bound climbs."""
    cover_slow_turns: int = 50
    """A stride that takes more turns is given up for the least step."""


TUNING = Tuning()
