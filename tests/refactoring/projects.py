"""Seeded projects whose files are tied together in every way that we know, with mistakes in them."""

import random
from copy import deepcopy
from itertools import count

from tests.support import CONTACT, INTEGER, PHONE, STRING, acme, data_type, field_group, identity, obj, ref, schema

LEAVES = [
    STRING,
    INTEGER | {"minimum": 0},
    STRING | {"format": "date"},
    STRING | {"enum": ["a", "b"], "meta:enum": {"a": "A", "b": "B"}},
    ref(PHONE),
    {"type": "array", "items": STRING},
]
MISTAKES = [
    {"type": "long"},
    {"type": "String"},
    STRING | {"required": True},
    STRING | {"maxlength": 3},
    STRING | {"format": "datetime"},
    STRING | {"enum": ["a", "a"], "meta:enum": {"A": "A"}},
    INTEGER | {"meta:xdmType": "long"},
    {"type": "array"},
    {"maxLength": 2},
    ref("{{elsewhere}}"),
]


class Generator:
    """Each field has a name of its own, such as f12x, which survives in any new name that a fix gives it."""

    def __init__(self, seed):
        self.random, self._numbers = random.Random(seed), count()

    def chance(self, share):
        return self.random.random() < share

    def name(self):
        return self.random.choice(["f{}x"] * 5 + ["xdm:f{}x", "repo:f{}x", "f{}x y", "f{}x-y"]).format(
            next(self._numbers)
        )

    def field(self, depth):
        if depth and self.chance(0.4):
            inside = self.object(depth - 1)
            odd = [inside | {"type": "Object"}, inside | {"type": "array"}, {"properties": inside["properties"]}]
            return self.random.choice([inside, inside, inside, {"type": "array", "items": inside}, *odd])
        return deepcopy(self.random.choice(MISTAKES if self.chance(0.3) else LEAVES))

    def object(self, depth):
        fields = {self.name(): self.field(depth) for _ in range(self.random.randint(1, 3))}
        name = self.random.choice(list(fields))
        stray = {f"f{next(self._numbers)}x": STRING}
        extras = [{}, {}, {"required": [name]}, {"oneOf": [{"required": [name]}]}, stray]
        return obj(**fields) | self.random.choice([*extras, {"dependencies": {name: [name]}}])

    def project(self):
        shared = {"f900x": obj(f901x=STRING)}
        groups = {name: field_group(name, **self.object(2)["properties"], **deepcopy(shared)) for name in "gh"}
        own = groups["g"]["definitions"]["main"]["properties"]
        own["_acme"]["properties"]["f902x"] = ref(acme("datatypes", "t"))
        paths = ["/_acme/f900x/f901x"]
        if self.chance(0.5):
            own["f903x"], groups["g"]["required"] = STRING, ["f903x"]
            paths.append("/f903x")
        inside = acme("mixins", "h") + "#/definitions/main/properties/_acme/properties/f900x/properties/f901x"
        return {
            "t.json": data_type("t") | self.object(2),
            "u.json": data_type("u", f904x=ref(inside) if self.chance(0.5) else STRING),
            "g.json": groups["g"],
            "h.json": groups["h"],
            "s.schema.json": schema("s", "g", "h", CONTACT),
            "d.json": [identity("s", path, **{"xdm:isPrimary": False}) for path in paths],
            "s.example.1.json": {"_acme": {"f900x": {"f901x": "a"}}},
        }
