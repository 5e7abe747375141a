"""The reading that is clearly best, or else a doubt among those that are possible."""

from fdepth.io._formats.cells import Cells
from fdepth.io._options import Doubt, Options
from fdepth.io._readings import columns, long, rows
from fdepth.io._readings.evidence import CERTAIN, HINTED, NAMED
from fdepth.io._roles.arguments import Grid, find_grid, rival_grids
from fdepth.io._roles.columns import Roles, given_roles, roles_by_name
from fdepth.io._roles.contents import is_distinct


def choose_reading(table: Cells, options: Options) -> tuple[str, Roles, Grid | None]:
    """The layout, the role of each column, and any arguments in the header."""
    given = given_roles(table, options)
    if options.by_columns and options.kind != "points":
        return "columns", columns.settle(given, options), None
    grid = find_grid(roles := roles_by_name(given, options))
    scores = _scores(given, roles, grid, options)
    best, *others = sorted(scores, key=lambda layout: -scores[layout])
    answers = {name: [f"layout={name!r}"] for name in scores} | {"points": ["kind='points'"]}
    if "wide" in scores and not (grid or roles.values):
        answers["wide"] += [f"layout='wide', value={s}" for s in rival_grids(table, roles.free)]
    if "columns" in scores and columns.may_lack_axis(given, options):
        answers["columns"] += ["layout='columns', argument=False"]
    is_weak = scores[best] < (HINTED if best == "wide" else NAMED)
    offered = [answer for name in others if scores[name] or is_weak for answer in answers[name]]
    if is_weak or any(scores[name] >= scores[best] - 1 for name in others):
        raise Doubt("the table does not show how it is laid out.", *answers[best], *offered)
    try:
        if best == "columns":
            return best, columns.settle(given, options), None
        if best == "long":
            return best, long.settle(roles), None
        if best == "points":
            return best, rows.settle(long.noting_subjects(roles), None), None
        return best, rows.settle(rows.noting_series(roles, grid), grid), grid
    except Doubt as doubt:  # which may be a sign that the best reading is not the right one
        raise Doubt(str(doubt), *doubt.answers, *offered) from None


def _scores(given: Roles, roles: Roles, grid: Grid | None, options: Options) -> dict[str, int]:
    """The evidence for each reading that the options leave open."""
    if stated := "points" if options.kind == "points" else options.layout:
        return {"wide" if stated == "ucr" else stated: CERTAIN}
    if roles.argument is not None:
        is_axis = roles.id is None and is_distinct(roles.table, roles.argument)
        return {"columns" if is_axis else "long": CERTAIN}
    by_columns, is_named = columns.score(given, grid, options)
    wide = rows.score_curves(roles, grid)
    scores = {"wide": min(wide, HINTED) if is_named else wide, "long": long.score(roles, grid)}
    if options.is_sample and len(roles.table) > 1 and scores["long"] < CERTAIN:
        by_columns += 2 * CERTAIN * (not grid or grid.only_counts())  # it needs no axis
    points = {} if options.kind else {"points": rows.score_points(roles, grid)}
    return scores | {"columns": by_columns} | points
