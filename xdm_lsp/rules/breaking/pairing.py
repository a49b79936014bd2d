"""What the breaking rules share: the earlier version of a resource, and whom a change to it affects."""

from xdm_lsp.cache import cached
from xdm_lsp.model.resource import Kind, Resource
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.findings import WARNING, Severity
from xdm_lsp.syntax.values import show_list
from xdm_lsp.workspace.index import by_reference
from xdm_lsp.workspace.project import Project


def severity_for(old: Resource) -> Severity | None:
    return WARNING if old.status == "experimental" else None


@cached
def affected(project: Project, resource: Resource) -> str:
    """Names the schemas that take a resource in, directly or not, as the end of a sentence."""
    users = project.index.table(by_reference)
    found, seen = [resource], {resource}
    for current in found:
        for user in users.get(current.id, ()) if current.id else ():
            if user not in seen and project.find(current.id, user.path) in (current, None):
                seen.add(user)
                found.append(user)
    names = sorted({user.label for user in found[1:] if project.resolver.kind(user) in (Kind.SCHEMA, Kind.RELATIONAL)})
    return f"; this affects {show_list(names)}" if names else ""


@cached
def predecessor(context: Context) -> Resource | None:
    """The resource as the baseline has it, if that differs and the two can be compared now."""
    if context.baseline is None or not context.project.complete or not context.source.document.sound:
        return None
    old = context.baseline.predecessor(context.resource)
    return None if old is context.resource else old
