"""The preview, the site and the import, as an editor asks for them."""

import re
from urllib.parse import unquote

import pytest

from tests.support import STRING, acme, data_type, field_group, identity, ref, schema, write

CLUB = {
    "card.json": data_type("Card", number=STRING),
    "club.json": field_group("Club", card=ref(acme("datatypes", "Card"))),
    "members.json": schema("Members", "Club"),
    "id.json": identity("Members", "/_acme/card/number"),
    "both.json": [data_type("Inner", a=STRING), data_type("Outer", b=ref(acme("datatypes", "Inner")))],
    "plain.json": {"a": 1},
}


def test_a_link_of_the_preview_leads_to_the_declaration(start, folder):
    write(folder, CLUB)
    client = start()
    html = client.command("xdm-lsp.preview", (folder / "members.json").as_uri())["html"]
    link = re.search(r'field:_acme.card.number.*?href="#source:([^:]*):([^"]*)"', html, re.DOTALL)
    found = client.command("xdm-lsp.locate", *map(unquote, link.groups()))
    assert found["uri"] == (folder / "card.json").as_uri()
    assert '"number"' in (folder / "card.json").read_text().splitlines()[found["range"]["start"]["line"]]


def test_what_the_preview_shows_for_a_file(start, folder):
    write(folder, CLUB)
    client = start()

    def title(name, *more):
        return (client.command("xdm-lsp.preview", (folder / name).as_uri(), *more) or {}).get("title")

    assert [title("id.json"), title("plain.json")] == ["Members", None]
    assert [title("both.json"), title("both.json", "composition", "1"), title("card.json", "schemas")] == [
        "Outer",
        "Inner",
        "Card",
    ]


def test_import_asks_for_what_it_lacks(start, folder, findings):
    write(folder, {"good.csv": "path,type\nlaps,int", "bad.csv": "path,xdmType\nlaps,itn"})
    client, out = start(), folder.as_uri()
    [problem] = client.command("xdm-lsp.import", f"{out}/bad.csv", out)["problems"]
    assert problem.startswith("bad.csv, row 2, column B")
    assert client.command("xdm-lsp.import", f"{out}/good.csv", out)["needs_tenant"]
    assert not list(folder.rglob("*.json"))
    written = client.command("xdm-lsp.import", f"{out}/good.csv", out, "event", "Swims", "acme")["written"]
    assert written == [f"{out}/field-groups/swims-fields.json", f"{out}/schemas/swims.json"]
    assert findings() == []
    with pytest.raises(RuntimeError, match="has a resource with the title"):
        client.command("xdm-lsp.import", f"{out}/good.csv", out, "event", "Swims")
    with pytest.raises(RuntimeError, match="cannot read"):
        client.command("xdm-lsp.import", f"{out}/none.csv", out)
