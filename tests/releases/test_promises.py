"""A program written against a release keeps working, and the data that it stored opens whole."""

import gzip
import json
import re
from copy import deepcopy
from pathlib import Path

import psycopg
import pytest

from tests.data import ROOT
from tests.in_process import InProcess
from tests.releases.public_names import public_names
from tests.releases.record import ADMIN_KEY, reply_to
from tests.service import new_database

RELEASES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/database.sql.gz"))
# Sentences are for people, and may be reworded.
PROSE = {"summary", "trust", "message"}


def recorded(release, name):
    text = gzip.decompress((Path(__file__).parent / release / f"{name}.gz").read_bytes()).decode()
    return json.loads(text) if name.endswith(".json") else text


def broken_names(old, new):
    for path, parameters in old.items():
        if path not in new:
            yield f"{path} is gone"
            continue
        for name, before in parameters.items():
            now = new[path].get(name)
            if not now or before["position"] not in (None, now["position"]):
                yield f"{path}: {name} is gone, or has moved"
        for name, now in new[path].items():
            if now["required"] and not parameters.get(name, {}).get("required"):
                yield f"{path}: {name} is newly required"


def schema_names(document, schema, path, names, *, sent, seen=()):
    """Every field, type and choice under a schema."""
    if reference := schema.get("$ref"):
        if reference not in seen:
            target = document["components"]["schemas"][reference.rpartition("/")[2]]
            schema_names(document, target, path, names, sent=sent, seen=(*seen, reference))
        return
    parts = [(path, each) for key in ("anyOf", "oneOf", "allOf") for each in schema.get(key, ())]
    parts += [(f"{path}.{name}", each) for name, each in schema.get("properties", {}).items()]
    parts += [
        (f"{path}[]", schema[key]) for key in ("items", "additionalProperties") if isinstance(schema.get(key), dict)
    ]
    fields = names.setdefault(path, {})
    for name in schema.get("properties", ()):
        fields[name] = {"required": sent and name in schema.get("required", ()), "position": None}
    names |= {f"{path}={value}": {} for value in (*schema.get("enum", ()), *filter(None, [schema.get("type")]))}
    for inner_path, inner in parts:
        schema_names(document, inner, inner_path, names, sent=sent, seen=seen)


def api_names(document):
    names = {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route, given = f"{method} {path}", operation.get("parameters", ())
            names[route] = {each["name"]: {"required": each["required"], "position": None} for each in given}
            names[route]["body"] = {"required": operation.get("requestBody", {}).get("required"), "position": None}
            names[f"{route} as {operation['operationId']}"] = {}
            for each in given:
                schema_names(document, each["schema"], f"{route} ?{each['name']}", names, sent=True)
            for part, body in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
                for kind, content in body.get("content", {}).items():
                    schema_names(
                        document, content.get("schema", {}), f"{route} {part} {kind}", names, sent=part == "body"
                    )
    return names


def differences(old, new, path):
    """Where a reply lacks something that it had. It may have more."""
    if isinstance(old, list) and isinstance(new, list) and old and isinstance(old[0], dict) and "method" in old[0]:
        new = [each for each in new if any(each["method"] == known["method"] for known in old)]
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - PROSE:
            yield from differences(old[key], new.get(key, "missing"), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and path.endswith(".warnings"):
        yield from (f"{path}: {each['code']}" for each in old if all(each["code"] != other["code"] for other in new))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}[{at}]")
    elif new != (pytest.approx(old, rel=1e-7, abs=1e-9) if isinstance(old, float) else old):
        yield f"{path}: {old!r} became {new!r}"


@pytest.fixture(scope="module")
def document():
    return json.loads((ROOT / "openapi/openapi.json").read_text())


def test_the_releases_are_recorded():
    assert {"20f5650", "a503638", "9084fad"} <= set(RELEASES)


@pytest.mark.parametrize("release", RELEASES)
def test_no_route_or_field_is_gone_or_newly_required(release, document):
    assert list(broken_names(api_names(recorded(release, "openapi.json")), api_names(document))) == []


@pytest.mark.parametrize("release", RELEASES)
def test_no_library_name_flag_or_setting_is_gone_or_newly_required(release):
    assert list(broken_names(recorded(release, "names.json"), public_names())) == []


def test_a_break_would_be_noticed(document):
    schemas = (changed := deepcopy(document))["components"]["schemas"]
    del schemas["Dataset"]["properties"]["points"], changed["paths"]["/healthz"]
    schemas["JobBody"]["required"].append("seed")
    found = "\n".join(broken_names(api_names(document), api_names(changed)))
    assert all(each in found for each in ("points is gone", "/healthz is gone", "seed is newly required"))
    assert list(differences({"a": [1.0]}, {"a": [1.1]}, "")) == [".a[0]: 1.0 became 1.1"]


@pytest.mark.parametrize("release", RELEASES)
def test_stored_data_is_upgraded_and_gives_the_same_answers(release, service):
    with new_database(service.database_url) as url:
        with psycopg.connect(url) as connection:
            connection.execute(recorded(release, "database.sql").encode())
        with InProcess(database_url=url, admin_key=ADMIN_KEY, workers=0) as upgraded:
            replies = recorded(release, "replies.json")
            assert [
                each for path in replies for each in differences(replies[path], reply_to(upgraded, path), path)
            ] == []
            metrics = re.findall(r"^# TYPE .*", recorded(release, "metrics.txt"), re.MULTILINE)
            assert [each for each in metrics if each not in upgraded.http.get("/metrics").text] == []
            for job in replies["/v1/projects/old/jobs"]["items"][:1]:
                assert upgraded.http.get(f"/v1/projects/old/jobs/{job['id']}/report").is_success
            # The test opens the stored credential before it finds the address closed to it.
            assert "private address" in upgraded.http.post("/v1/projects/old/sources/s/test").json()["error"]
