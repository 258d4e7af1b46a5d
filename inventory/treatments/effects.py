"""What a treatment does to a part in each grade that the works may find, and at what unit cost."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from inventory.models import Action, TreatedPart, Treatment

Effect = TreatedPart.Effect


@dataclass(frozen=True)
class Operation:
    """The works on a part that is found in one state."""

    leaves: int | None
    """The state left; protection leaves the part as it finds it."""
    unit_cost: float | None
    """With none, the works cost the structure's replacement value."""
    action: Action | None = None
    """The unit cost is that of this action, unless the treatment has its own."""


def with_parts(treatments: QuerySet[Treatment]) -> QuerySet[Treatment]:
    """Fetch all that `operations_on` and descriptions read, in a few queries."""
    own = ("best_seen", "worst_seen", "from_grade", "result_grade", "kind__scale__grades")
    ends = (f"kind__actions__{end}_grade" for end in ("best", "worst", "result"))
    return treatments.select_related("trade", "first_trigger", "last_trigger").prefetch_related(
        "trade__scale__grades", *(f"parts__{path}" for path in (*own, *ends))
    )


def parts_in_force(treatment: Treatment) -> list[TreatedPart]:
    """Return a treatment's parts, but for kinds that have since moved to another trade."""
    return [part for part in treatment.parts.all() if part.kind.trade_id == treatment.trade_id]


def operations_on(part: TreatedPart) -> list[Operation | None]:
    """Return the works on a part by the state found, or None where it is left alone."""
    actions = sorted(part.kind.actions.all(), key=lambda action: action.best_grade.state)
    states = {grade.state for grade in part.kind.scale.grades.all()}
    return [_operation(part, actions, found) for found in sorted(states)]


def _operation(part: TreatedPart, actions: Sequence[Action], found: int) -> Operation | None:
    leaves: int | None = None
    if part.effect == Effect.PROTECTED:
        return Operation(None, part.unit_cost or 0)
    if part.effect == Effect.NEW:
        leaves, action = 0, _action_leaving(actions, 0, found=None)
    elif part.effect == Effect.NONE or (part.from_grade and found < part.from_grade.state):
        return None
    elif part.effect == Effect.RESTORED and part.result_grade and found > part.result_grade.state:
        leaves = part.result_grade.state
        action = _action_leaving(actions, leaves, found)
    elif part.effect == Effect.SUITED and (action := _action_suiting(actions, found)):
        leaves = action.result_grade.state
    else:
        return None
    if part.unit_cost is not None:
        return Operation(leaves, part.unit_cost, action if part.effect == Effect.SUITED else None)
    return Operation(leaves, action.unit_cost if action else None, action)


def _action_suiting(actions: Sequence[Action], found: int) -> Action | None:
    suited = (one for one in actions if one.best_grade.state <= found <= one.worst_grade.state)
    return next(suited, None)


def _action_leaving(actions: Sequence[Action], left: int, found: int | None) -> Action | None:
    """Return the lightest action that takes a part from `found` to `left`, or else the heaviest.

    An action that leaves a better grade serves only if none leaves that very one.
    """
    leaving = [action for action in actions if action.result_grade.state == left]
    leaving = leaving or [action for action in actions if action.result_grade.state < left]
    enough = (one for one in leaving if found is not None and one.worst_grade.state >= found)
    return next(enough, leaving[-1] if leaving else None)
