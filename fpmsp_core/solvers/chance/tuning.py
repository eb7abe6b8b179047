"""The numbers that tune the search behind `promise`."""

from attrs import frozen


@frozen
class Tuning:
    """Work is in the units of `Budget`, about a microsecond each."""

    baseline_work: int = 300_000
    """For `solve`'s plan at first. More proves it optimal more often, and delays the search."""
    second_work: int = 2_000_000
    """For `solve` where it may beat the search. More helps there, and delays the end."""
    last_work: int = 8_000_000
    """For `solve` if it still may, once the search has ended. Less may leave it the better plan."""
    baseline_share: float = 0.25
    """The most of a limit that one call of `solve` gets, unless it answers the question itself."""
    own_times_share: float = 0.75
    """The same for its first call, where jobs have their own times. More leaves less to anneal."""
    work_per_time: int = 5
    """Added to each call for each such time. Less may end it before it has rounded its LP."""
    wide_gap: float = 0.002
    """Above this, each gain doubles the work of a call. A narrower one delays the search more."""

    cover_pairs: int = 210_000_000
    """Pairs of subsets to try, above which plans are not covered. More admits more jobs, slowly."""
    cover_terms: int = 1_200_000
    """Jobs in all subsets on all kinds of machine, likewise. More takes memory."""
    cover_work: int = 6_000_000
    """After this, covering gives way to annealing. More proves more under a slowdown."""
    cover_nodes: int = 1500
    """The most values of a slowdown in a bound. More prune more plans, and cost more for each."""

    charges: tuple[float, ...] = (1.0, 0.7, 1.4, 1.0)
    """Prices of variance for `solve`, where jobs have their own times. More give more starts."""
    sparse: float = 0.1
    """Likewise if jobs may go to less than this share of machines. More suits annealing less."""
    charged_work: int = 400_000
    """For each of those calls. More finds better starts, and leaves less for annealing."""
    charged_pairs: int = 60_000
    """Times of jobs on machines, above which there are no such calls. More are slow to set up."""

    exchanges: int = 6000
    """Tried in one step, by running several plans at once. More hide NumPy's overhead better."""
    first_steps: int = 60
    """In the first round of annealing. Fewer give a first gain sooner."""
    most_steps: int = 2000
    """Rounds double up to this. Longer ones find more, and lose more when they are cut short."""
    heats: tuple[float, ...] = (2.0, 0.5, 0.2)
    """Rounds' first temperatures in turn, in typical steps uphill. Higher ones forget more."""
    hottest: float = 100
    """How much hotter the last of several plans starts. More escapes further, and wastes steps."""
    coldest: float = 0.03
    """A round's last temperature, likewise. A lower one leaves less to the descent."""
    descent: float = 0.12
    """The share of a round's steps that only descend. More polish better, and explore less."""
    blur: float = 0.15
    """A crisp machine's first deviation, in typical ones. More eases moves, and wastes room."""
    aim_every: int = 12
    """Steps between updates of the time aimed at. Fewer follow it better, and cost more."""
    judged: int = 3
    """Plans of a round that get a forecast. More make up for the approximation's error."""
    judged_jobs: int = 3000
    """Fewer plans get one if they have more jobs than this in all. More cost more time."""
    least_gain: float = 1e-4
    """A round that brings the finish forward by a smaller share than this has gained nothing."""
    crowded: int = 100
    """Jobs a machine, from which small gains never dry up. Fewer end more searches early."""
    least_crowded_gain: float = 3e-4
    """`least_gain` there. A smaller one goes on polishing for seconds."""
    patience: int = 3
    """Rounds without a gain that end the search. More find a little more, much later."""


TUNING = Tuning()
