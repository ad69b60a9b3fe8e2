"""A column for each element, such that every link leads east."""

from collections.abc import Sequence


def columns_of(
    western: Sequence[Sequence[int]], eastern: Sequence[Sequence[int]], is_block: Sequence[bool]
) -> list[int]:
    """For elements numbered from west to east, with their neighbours on either side.

    Blocks that follow equally many blocks share a column, like platforms: routes that end on them
    then lie above each other, which leaves the sweep fewer orders to try. A dead end or a fan of
    sidings is squeezed against its switch, so that it fits between any two tracks.
    """
    elements = range(len(western))
    opens_east = [False] * len(western)
    for at in reversed(elements):
        opens_east[at] = len(western[at]) == 1 and all(opens_east[it] for it in eastern[at])
    opens_west = [False] * len(western)
    for at in elements:
        is_stub = len(eastern[at]) == 1 and not opens_east[eastern[at][0]]
        opens_west[at] = is_stub and all(opens_west[it] for it in western[at])

    places: list[tuple[int, int, int]] = []
    for at in elements:
        if opens_east[at]:
            stage, depth, offset = places[western[at][0]]
            places.append((stage, depth, offset + 1))
            continue
        following = (
            (places[it][0] + 1, 0) if is_block[it] else (places[it][0], places[it][1] + 1)
            for it in western[at]
        )
        stage, depth = max(following, default=(0, 0))
        places.append((stage, len(western) if is_block[at] else depth, 0))
    for at in reversed(elements):
        if opens_west[at]:
            stage, depth, offset = places[eastern[at][0]]
            places[at] = stage, depth, offset - 1
    numbers = {place: column for column, place in enumerate(sorted(set(places)))}
    return [numbers[place] for place in places]
