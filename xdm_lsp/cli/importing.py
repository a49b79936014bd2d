"""`xdm-lsp import`."""

from argparse import Namespace

from xdm_lsp.cli.console import complain, count, say
from xdm_lsp.cli.inputs import Inputs, open_input
from xdm_lsp.errors import RefusalError
from xdm_lsp.imports.postman import files_of
from xdm_lsp.model.names import PLACEHOLDER
from xdm_lsp.syntax.values import show_list
from xdm_lsp.workspace.writing import Write, write_files


def run(arguments: Namespace) -> int:
    inputs = Inputs([arguments.file])
    with inputs.files() as files:
        source = open_input(files[0]) if files and not inputs.folders else None
    if source is None or source.collection is None:
        raise RefusalError(f"{arguments.file} is not a Postman collection: export it from Postman as v2.1")
    source.require_sound()
    if not source.resources:
        raise RefusalError(f"{arguments.file} sends no resource to the Schema Registry, so there is nothing to write")
    project = files[0].project
    project.put(source.path, source)
    texts = files_of(project, source, arguments.out)
    write_files(*(Write(path, text.encode(errors="backslashreplace")) for path, text in texts.items()))
    for (start, _), why in source.collection.unchecked:
        complain(f"line {source.content.lines.line_of(start) + 1} was left out: {why}", "warning")
    say(f"Wrote {count(len(texts), 'file')} into {arguments.out}.")
    if left := sorted({found for text in texts.values() for found in PLACEHOLDER.findall(text)}):
        say(f"They still hold {show_list(left)}: fill those in, or tie them under [placeholders] in xdm-lsp.toml.")
    return 0
