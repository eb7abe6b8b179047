"""The crowding argument: some machines must take many of the longest jobs."""


def too_crowded(sizes: list[int], rooms: list[int], jobs: int, machines: int) -> bool:
    """However the `jobs` longest jobs are shared, the `machines` that take the most take `held`.

    Those are at best the shortest of these jobs, on the largest machines.
    """
    if jobs > len(sizes) or machines > len(rooms):
        return False
    each, extra = divmod(jobs, len(rooms))
    held = each * machines + min(extra, machines)
    longest = sorted(sizes, reverse=True)[:jobs]
    return sum(longest[jobs - held :]) > sum(sorted(rooms, reverse=True)[:machines])
