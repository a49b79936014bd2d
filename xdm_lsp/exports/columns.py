"""What all exports share: the fields that can be laid out, and a note for each that cannot."""

from xdm_lsp.model.fields import Field
from xdm_lsp.notation.resolved import require_whole
from xdm_lsp.syntax.values import show_name


class Columns:
    def __init__(self, root: Field) -> None:
        require_whole(root)
        self.notes: list[str] = []

    def note(self, field: Field, text: str) -> None:
        self.notes.append(f"{show_name(field.path)} {text}")

    def of(self, parent: Field) -> list[Field]:
        """The fields of an object that have a type all the way down through arrays and maps."""
        kept = []
        for field in parent.children.values():
            kind = field.innermost.xdm_type
            if kind in (None, "array", "map"):
                why = "it has no single type" if field.xdm_type is None else "what it holds has no single type"
                self.note(field, f"is left out: {why}")
            else:
                kept.append(field)
        return kept


def element_of(field: Field) -> Field:
    """For an array or a map that `Columns.of` has let through."""
    assert field.element
    return field.element
