"""Whoever asks for something, and their role."""

from dataclasses import dataclass
from typing import get_args

from faultcurve.errors import Forbidden
from faultcurve.store.keys import Role

ROLES = get_args(Role)


@dataclass(frozen=True)
class Caller:
    """With no key and no name, it is the operator on the service's own machine."""

    role: str = "admin"
    project: str | None = None
    key_id: int | None = None
    key_name: str | None = None

    def has_role(self, role: Role) -> bool:
        """That one, or a higher."""
        return ROLES.index(self.role) >= ROLES.index(role)

    def require(self, role: Role, cause: str = "") -> None:
        if not self.has_role(role):
            if self.key_id:
                fix = f"This key's role is {self.role}. Use one whose role is {role}."
            else:
                fix = f"Your role is {self.role}, and this takes {role}."
            raise Forbidden(f"{cause} {fix}".lstrip())


# Who changes something in the log of changes, where no person does.
NEW_DATA = Caller(key_name="New data")
