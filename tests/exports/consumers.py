"""The real consumers of exports. A test that needs one is skipped where it is not installed."""

import datetime
import json
import re

import pytest


def compile_protobuf(text, folder):
    protoc = pytest.importorskip("grpc_tools.protoc")
    (folder / "a.proto").write_text(text)
    return protoc.main(["protoc", f"-I{folder}", f"--descriptor_set_out={folder / 'a.bin'}", str(folder / "a.proto")])


def through_protobuf_json(record, folder):
    """A record read into the message that `compile_protobuf` left in the folder, and written out again."""
    from google.protobuf import descriptor_pb2, json_format, message_factory

    files = descriptor_pb2.FileDescriptorSet.FromString((folder / "a.bin").read_bytes()).file
    message = message_factory.GetMessages(list(files))["xdm.Record"]()
    return json_format.MessageToDict(json_format.ParseDict(record, message))


def spark_paths(text):
    """The paths in the StructType that Spark makes of the text."""
    spark = pytest.importorskip("pyspark.sql.types")

    def paths(kind, path):
        if isinstance(kind, spark.StructType):
            inner = [(f"{path}.{field.name}".removeprefix("."), field.dataType) for field in kind.fields]
        elif isinstance(kind, spark.ArrayType):
            inner = [(path + "[]", kind.elementType)]
        else:
            inner = [(path + "{}", kind.valueType)] if isinstance(kind, spark.MapType) else []
        return [found for name, member in inner for found in (name, *paths(member, name))]

    return paths(spark.StructType.fromJson(json.loads(text)), "")


def parquet_columns(text):
    """Of each leaf in a message type: path, physical and converted type, definition and repetition level."""
    columns, groups = [], []
    for line in text.splitlines()[1:-1]:
        if line.strip() == "}":
            groups.pop()
            continue
        repetition, kind, name, annotation = re.fullmatch(
            r"\s*(\w+) (\w+) ([^\s;]+)(?: \((\w+)\))?(?:;| \{)", line
        ).groups()
        groups.append((name, repetition))
        if kind != "group":
            levels = [sum(r != "required" for _, r in groups), sum(r == "repeated" for _, r in groups)]
            physical = "BYTE_ARRAY" if kind == "binary" else kind.upper()
            # A plain INT32 is a signed 32-bit integer, and pyarrow leaves that unsaid.
            columns.append(
                (
                    ".".join(n for n, _ in groups),
                    physical,
                    annotation if annotation not in (None, "INT_32") else "NONE",
                    *levels,
                )
            )
            groups.pop()
    return columns


def written_by_pyarrow(root, records, folder):
    """The same for a file of the records, with Arrow's types chosen here from the XDM types."""
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    scalars = {
        "string": arrow.string(),
        "number": arrow.float64(),
        "boolean": arrow.bool_(),
        "date": arrow.date32(),
        "byte": arrow.int8(),
        "short": arrow.int16(),
        "int": arrow.int32(),
        "long": arrow.int64(),
        "date-time": arrow.timestamp("ms", "UTC"),
    }

    def arrow_type(field):
        if field.element:
            inner = arrow_type(field.element)
            return inner and (arrow.list_(inner) if field.xdm_type == "array" else arrow.map_(arrow.string(), inner))
        members = [
            arrow.field(name, kind, not child.required)
            for name, child in field.children.items()
            if (kind := arrow_type(child))
        ]
        return arrow.struct(members) if members else scalars.get(field.xdm_type)

    def typed(value, field):
        if isinstance(value, list):
            return [typed(item, field.element) for item in value]
        if isinstance(value, dict):
            return {
                key: typed(member, inner)
                for key, member in value.items()
                if (inner := field.element or field.children.get(key))
            }
        parse = {"date": datetime.date.fromisoformat, "date-time": datetime.datetime.fromisoformat}.get(field.xdm_type)
        return parse(value) if parse else value

    table = arrow.Table.from_pylist([typed(record, root) for record in records], arrow.schema(list(arrow_type(root))))
    parquet.write_table(table, folder / "a.parquet")
    file = parquet.ParquetFile(folder / "a.parquet")
    assert file.metadata.num_rows == len(records)
    return [
        (c.path, c.physical_type, c.converted_type, c.max_definition_level, c.max_repetition_level) for c in file.schema
    ]
