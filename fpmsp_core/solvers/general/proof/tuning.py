"""The numbers that steer the search for bounds. None of them bears on whether a bound is true."""

from fractions import Fraction

from attrs import frozen


@frozen
class ProofTuning:
    """Work and effort are in the budget's units. Spare weight is in mean weights of a job."""

    # Bounds by sums
    levelling_work: int = 100_000
    """Spent on finding the busiest machines. More finds them more surely, and delays the start."""
    levelling_passes: int = 40
    """The most passes for that, so that small instances start at once."""
    least_halvings: int = 24
    """Of a bound by prices, however many machines there are. Each halves what it may lose."""
    halving_work: int = 200_000
    """Spent on further halvings, which make that bound the exact best for its prices."""

    # Who runs
    wait: int = 10_000
    """Work that the others do before the branching starts. More spares easy instances its cost."""
    cheap_jobs: int = 128
    """Beyond so many jobs the branching gets a smaller share, as schedules gain more from work."""
    most_price: int = 8
    """One over its least share."""
    most_pairs: int = 250_000
    """Jobs times machines beyond which there are no trees. The checker's tables must hold them."""
    most_numbers: int = 400_000
    """In a tree that is kept. More certifies longer searches, in files of more than 4 MB."""
    most_packed: int = 32
    """Jobs beyond which the packing rule seldom ends, and gets no turns."""
    packing_efforts: tuple[int, ...] = (50_000, 200_000, 800_000, 3_000_000, 9_000_000)
    """Of its attempts, until it gives up. Fewer repeat less, and keep the others waiting longer."""
    certifying_effort: int = 500_000
    """For each rule, beyond the work of the search that it certifies. More delays the answer."""

    # Where the branching aims
    probes: int = 8
    """Attempts with no split. Each costs a check, and narrows the bound by weights by a third."""
    near: Fraction = Fraction(1, 16)
    """They end sooner once this share of the gap is all that they could gain."""
    first_share: Fraction = Fraction(1, 8)
    """Of the gap, for the first tree. More saves attempts, and risks one that is too hard."""
    least_share: Fraction = Fraction(1, 64)
    """Less than this would gain too little from a success."""
    first_patience: int = 600_000
    """Work on a tree before a lower aim is tried. Half of it may go to one leaf."""

    # When a node is a leaf
    probe_effort: int = 50_000
    """For a probe's leaf. More lets it list loads where the estimate of spare weight was low."""
    effort_per_pair: int = 20
    """Added for each job and machine, for the knapsacks."""
    most_effort: int = 2_000_000
    """For any leaf. More saves splits, and loses more when it fails."""
    retreat: float = 0.7
    """After a leaf fails, only nodes with this share of its spare weight are tried as leaves."""
    regain: float = 1.03
    """That limit grows so much at each node that is not tried. More fails more, and splits less."""
    mean_weight: int = 100_000
    """As a whole number. More loses less to rounding, in a longer file."""

    # The weights
    regret_parts: int = 8
    """A first weight has one such part of its second choice's extra cost. Fewer part more ties."""
    probe_rounds: int = 60
    """Of improving a probe's weights. More prove higher bounds, and make a failure dearer."""
    root_rounds: int = 150
    """The same at a tree's root, whose weights every node inherits."""
    node_rounds: int = 30
    """The same at other nodes: fewer nodes, or quicker ones."""
    first_pace: float = 0.1
    """The share of the full step that the first round takes."""
    least_pace: float = 0.001
    """At this pace the weights count as settled."""
    quicken: float = 1.1
    """The pace grows so much after a step that could have been longer."""
    slacken: float = 0.66
    """It shrinks so much after a run of failures."""
    failures: int = 5
    """The length of that run. A longer one settles later, and closer to the best."""
    memory: float = 0.1
    """The latest round's part in the running mean. Less zigzags less, and turns more slowly."""
    overshoot: float = 0.05
    """Steps aim this far below no spare weight, so that they cross it."""
    margin: float = 1e-3
    """Spare weight this far below 0 survives rounding, and ends the rounds."""
    core: int = 32
    """Jobs in a machine's table at first. More estimate better, and more slowly."""
    most_core: int = 128
    """It grows up to this while estimates turn out too low."""
    table_cells: int = 12_000_000
    """In all machines' tables together: memory and time, against rounding."""
    exact_width: int = 16_000
    """A table up to this wide keeps sizes exact."""
    rounded_width: int = 4000
    """The width of one that must round them anyway."""


TUNING = ProofTuning()
