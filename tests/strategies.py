"""Generated JSON, and generated schemas that are wrong in many ways."""

import json

from hypothesis import strategies as st

from xdm_lsp.model.keywords import KEYWORDS

scalars = (
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(max_size=8)
)
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=4), inner, max_size=4),
    max_leaves=15,
)
layouts = st.sampled_from([{}, {"indent": 2}, {"indent": "\t", "ensure_ascii": False}, {"separators": (",", ":")}])


def texts(of):
    return st.builds(
        lambda value, layout, eol: json.dumps(value, **layout).replace("\n", eol),
        of,
        layouts,
        st.sampled_from(["\n", "\r\n"]),
    )


names = st.sampled_from(
    [
        "a",
        "A",
        "b c",
        "x-y",
        "_z",
        "_acme",
        "xdm:a",
        "xdm:b",
        "@id",
        "repo:c",
        "https://ns.adobe.com/experience/d/e",
        "title",
    ]
)
_words = st.sampled_from(
    [
        "string",
        "integer",
        "object",
        "array",
        "long",
        "map",
        "date",
        "datetime",
        "uri",
        "String",
        "1",
        "true",
        "a",
        "(",
        "#/definitions/a",
        "#/x",
        "xdm:a",
    ]
)
_small = st.one_of(
    _words,
    st.sampled_from([0, 1, -1, 1.5, 128, -128, 2**60, True, False, None, [], {}]),
    st.lists(_words, max_size=3),
    st.dictionaries(_words, _words, max_size=2),
)
_keys = st.sampled_from(
    [
        *(key for key in KEYWORDS if KEYWORDS[key].doc[:10] not in ("Written by", "An annotat")),
        "Title",
        "maxlength",
        "ref",
    ]
)


def _node(inner):
    nested = {
        "type": _words | st.sampled_from(["string", "integer", "object", "array"]),
        "properties": st.dictionaries(names, inner | _small, max_size=3),
        "definitions": st.dictionaries(st.sampled_from(["a", "b"]), inner, max_size=2),
        "items": inner,
        "additionalProperties": inner,
        "allOf": st.lists(inner, max_size=2),
        "required": st.lists(names, max_size=2),
        "stray": inner,
    }
    return st.builds(
        lambda a, b: a | b, st.fixed_dictionaries({}, optional=nested), st.dictionaries(_keys, _small, max_size=2)
    )


_leaves = st.builds(
    lambda kind, more: {"type": kind} | more,
    st.sampled_from(["string", "integer", "long", "array"]),
    st.dictionaries(_keys, _small, max_size=3),
)
schemas = st.recursive(_leaves, _node, max_leaves=6).map(
    lambda node: {"title": "T"} | node | {"$id": "https://ns.adobe.com/acme/mixins/generated"}
)
