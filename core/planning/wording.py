"""A plan in the words that the command and the console share."""

from core.planning.results import NEARLY_ALWAYS, PLANNED, TOGETHER, TOO_RARE, Figures, Plan

HEADINGS = ("Quiet time", "Mean length", "Mean gap", "Mean wait")
RULES_NOTE = "The helideck's 20-minute rules are not counted here: they may close the deck altogether."
_MISSING = {TOO_RARE: "too rare", NEARLY_ALWAYS: "–"}
_REMARKS = {
    TOO_RARE: "Quiet windows are too rare to count.",
    NEARLY_ALWAYS: "The limits are passed too seldom to count lengths and gaps.",
}


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def cells(figures: Figures) -> list[str]:
    percent = 100 * figures.share
    share = "< 0.1 %" if percent < 0.1 else "> 99.9 %" if percent > 99.9 else f"{percent:.1f} %"
    times_s = (figures.mean_length_s, figures.mean_gap_s, figures.mean_wait_s)
    return [share, *(_MISSING[figures.status] if each is None else duration(each) for each in times_s)]


def title(plan: Plan, key: str) -> str:
    if key == TOGETHER:
        return "All together"
    quantity = PLANNED[key]
    return f"{quantity.label} {plan.need.limits[key]:g} {quantity.unit}".replace(" °", "°")


def shown(plan: Plan) -> list[str]:
    """A lone limit is not repeated as "all together"."""
    keys = list(plan.need.limits)
    return [*keys, TOGETHER] if len(keys) > 1 else keys


def remark(plan: Plan) -> str:
    return _REMARKS.get(plan.figures[TOGETHER].status, "")
