"""GitHub's stand-in and our query, against the schemas that GitHub publishes. .ci/run fetches them."""

import json
import re
import sys
from pathlib import Path

import httpx
import pytest
from jsonschema import Draft202012Validator, ValidationError

from faultcurve.intake.trackers.github import ORIGINALS
from tests.programs import require
from tests.stand_ins import MONDAY, TOKEN, GitHub, Issue
from tests.stand_ins.tracker import Release

pytestmark = pytest.mark.slow

SCHEMAS = Path(sys.prefix) / "share/github"


def with_nulls(schema):
    """OpenAPI 3.0 says `nullable` where JSON Schema lists null."""
    if isinstance(schema, list):
        return list(map(with_nulls, schema))
    if not isinstance(schema, dict):
        return schema
    inner = {name: with_nulls(value) for name, value in schema.items()}
    return {"anyOf": [inner, {"type": "null"}]} if schema.get("nullable") is True else inner


def unknown_fields(value, schema, document):
    """The schema allows any further field, so a misspelt one would pass."""
    while "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    if isinstance(value, list):
        return [name for each in value for name in unknown_fields(each, schema.get("items", {}), document)]
    known = schema.get("properties")
    if not (isinstance(value, dict) and known):
        return []
    inner = [name for key in value.keys() & known.keys() for name in unknown_fields(value[key], known[key], document)]
    return [*(value.keys() - known.keys()), *inner]


@pytest.fixture(scope="module")
def document():
    require(str(SCHEMAS / "api.github.com.json"))
    return json.loads((SCHEMAS / "api.github.com.json").read_text())


def reply_to(path, document):
    fields = {"issue_field_values": [GitHub.field("Priority", "Urgent")]}
    kinds = [{}, {"closed": MONDAY, "duplicate": True}, {"pull_request": True}, {"bug": False}, {"more": fields}]
    with GitHub(Issue(number, MONDAY, MONDAY, **kind) for number, kind in enumerate(kinds, 1)) as tracker:
        tracker.releases = [Release("1.0", MONDAY)]
        query = {"state": "all", "sort": "created", "direction": "asc"}
        headers = {"Authorization": f"Bearer {TOKEN}"}
        reply = httpx.get(f"{tracker.url}/repos/acme/widget{path}", params=query, headers=headers, trust_env=False)
    operation = document["paths"][f"/repos/{{owner}}/{{repo}}{path}"]["get"]
    return reply.json(), operation["responses"]["200"]["content"]["application/json"]["schema"]


@pytest.mark.parametrize("path", ["/issues", "/milestones", "/releases"])
def test_each_list_is_as_github_describes_it(path, document):
    reply, schema = reply_to(path, document)
    validator = Draft202012Validator(
        with_nulls(schema | {"components": {"schemas": document["components"]["schemas"]}})
    )
    validator.validate(reply)
    assert reply and unknown_fields(reply, schema, document) == []
    with pytest.raises(ValidationError):
        validator.validate([reply[0] | {"id": "one"}])


def test_the_repository_counts_its_open_issues(document):
    reply, schema = reply_to("", document)
    assert unknown_fields(reply | {"misspelt": 1}, schema, document) == ["misspelt"]


def test_an_issue_has_the_fields_that_our_query_asks_for():
    require(str(SCHEMAS / "schema.graphql"))
    issue = re.search(r"^type Issue .*?^}", (SCHEMAS / "schema.graphql").read_text(), re.MULTILINE | re.DOTALL)[0]
    asked = set(re.findall(r"\w+", ORIGINALS.partition("on Issue")[2]))
    assert asked <= set(re.findall(r"^  (\w+)[:(]", issue, re.MULTILINE)) and "  duplicateOf: Issue\n" in issue
