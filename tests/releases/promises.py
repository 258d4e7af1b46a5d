"""A public surface as plain facts, and those that a later surface no longer keeps."""

from dataclasses import dataclass, field


@dataclass
class Surface:
    offered: dict = field(default_factory=dict)
    """What a program may use, with its position, default or type. More may come."""
    required: dict = field(default_factory=dict)
    """What a program must supply, by function, command or operation. No more may come."""

    def offer(self, name, detail=None):
        if self.offered.get(name) is None:
            self.offered[name] = detail

    def require(self, name, parts):
        self.required[name] = sorted(parts)

    def broken_by(self, later):
        """Yield in words each change that would stop a program written against this surface."""
        for name, detail in self.offered.items():
            if name not in later.offered:
                yield f"{name} is gone"
            elif later.offered[name] != detail:
                yield f"{name} was {detail}, and is now {later.offered[name]}"
        for name, parts in self.required.items():
            if added := sorted(set(later.required.get(name, ())) - set(parts)):
                yield f"{name} now requires {', '.join(added)}"
