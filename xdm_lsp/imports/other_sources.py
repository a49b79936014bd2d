"""Warns where a row names one field group, and its standard field comes from another."""

from xdm_lsp.imports.design import Column, Design, Row, holders_of
from xdm_lsp.imports.standard_paths import StandardPaths
from xdm_lsp.model.resource import Resource
from xdm_lsp.model.spelling import nearest
from xdm_lsp.syntax.values import show_name


def note_other_sources(design: Design, standard: StandardPaths, sources: dict[Row, Resource], made: list[Row]) -> None:
    """Once for each name. The name of a field group that is made, or of a sheet, asks for none of Adobe's."""
    own_names = {row.group.casefold() for row in made}
    holders = holders_of(list(sources))
    notes: dict[str, str] = {}
    for row, source in sources.items():
        column, name = (Column.GROUP_ID, row.group_id) if row.group_id else (Column.GROUP, row.group)
        is_written = bool(name) and row.place is not None and column in row.place.columns
        if not is_written or row.steps in holders or name.casefold() in notes:
            continue
        named = standard.named(name)
        if source in named or (not named and name.casefold() in own_names):
            continue
        if named:
            reason = f"{show_name(named[0].label)} does not have it"
        else:
            titles = [match.group.label for match in standard.matches(row.steps) if match.group]
            close = nearest(name, titles)
            reason = f"{show_name(name)} is not known" + (f": did you mean {show_name(close)}?" if close else "")
        message = f"{show_name(row.path)} comes from {show_name(source.label)}, since the field group {reason}"
        notes[name.casefold()] = row.about(column, message)
    design.notes += notes.values()
