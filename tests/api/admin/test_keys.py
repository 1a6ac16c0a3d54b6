import re
from uuid import uuid4

import pytest

from tests.data import EXAMPLES, TANDEM_BODY
from tests.in_process import InProcess
from tests.junit import report
from tests.service import eventually, run
from tests.stand_ins import Server

ADMIN_KEY = "the-first-key-of-at-least-32-characters"
SECRET = "whsec_" + "A" * 32
PUBLIC = {"/healthz", "/readyz"}
ADMIN_ONLY = re.compile("key|webhook|digest|deliveries|delete_project$|put_source|preview_source|delete_source")


@pytest.fixture(scope="module")
def locked():
    with InProcess(admin_key=ADMIN_KEY, cors_origins="https://board.example", workers=1) as service:
        yield service


@pytest.fixture(scope="module")
def names(locked):
    """A project that holds one of everything, by the names of the paths' parameters."""
    project = locked.project("theirs")
    job = project.fit(TANDEM_BODY, "their-data", models=["logistic"], forecast=True).removeprefix("/jobs/")
    # The guard refuses this address, so nothing is ever sent to it.
    source = {"tracker": "github", "url": locked.url, "project": "a/b", "dataset": "fed"}
    project.put("/sources/their-source", json=source)
    project.put("/webhooks/their-hook", json={"url": locked.url, "secret": SECRET})
    key = make_key(locked, "admin", "theirs")["id"]
    found = {
        "project": "theirs",
        "dataset": "their-data",
        "job": job,
        "source": "their-source",
        "webhook": "their-hook",
    }
    return found | {"key": key, "model": "logistic", "name": "curves", "run": "1", "waiver": "1"}


def make_key(service, role, project=None):
    return service.http.post("/v1/keys", json={"name": f"for {project}", "role": role, "project": project}).json()


def client_for(service, role, project=None):
    return service.client(make_key(service, role, project)["key"])


def operations(service):
    paths = service.http.get("/openapi.json").json()["paths"]
    found = [(method.upper(), path, each["operationId"]) for path in paths for method, each in paths[path].items()]
    assert len(found) > 50
    return found


def call(client, method, path, names):
    return client.request(method, path.format(**names), json=None if method == "GET" else {})


def test_every_route_needs_a_key(locked, names):
    for client in (locked.client(), locked.client("fc_wrong")):
        for method, path, _ in operations(locked):
            assert call(client, method, path, names).status_code == (200 if path in PUBLIC else 401), path


def test_no_route_reaches_or_reveals_another_project(locked, names):
    locked.project("ours").put("/datasets/our-data", json=TANDEM_BODY)
    ours = client_for(locked, "admin", "ours")
    for method, path, operation in operations(locked):
        reply = call(ours, method, path, names)
        if "{project}" in path:
            absent = call(ours, method, path, names | {"project": "absent"})
            assert (reply.status_code, reply.text) == (404, absent.text.replace("absent", "theirs")), operation
        else:
            assert "their" not in reply.text.replace("their ", ""), operation
        if "{job}" in path:
            borrowed, unknown = (
                call(ours, method, path, names | {"project": "ours", "job": job}) for job in (names["job"], uuid4())
            )
            assert borrowed.status_code == unknown.status_code == 404, operation
    for path, parameter in (("rankings", "job"), ("rankings.csv", "job"), ("optimizer-comparison", "jobs")):
        assert ours.get(f"/v1/projects/ours/{path}", params={parameter: names["job"]}).status_code == 404
    assert ours.delete(f"/v1/keys/{names['key']}").status_code == 404
    for project in (None, "theirs"):
        assert ours.post("/v1/keys", json={"name": "x", "role": "reader", "project": project}).status_code == 403
    assert locked.http.get(f"/v1/projects/theirs/jobs/{names['job']}").json()["status"] == "succeeded"


@pytest.mark.parametrize("role", ["reader", "pipeline", "writer"])
def test_each_role_is_refused_exactly_what_is_beyond_it(locked, names, role):
    client = client_for(locked, role)
    for method, path, operation in operations(locked):
        writes = method != "GET" and "{project}" in path
        sends = operation in (
            "put_dataset",
            "append_observations",
            "push_defects",
            "put_run",
            "push_runs",
            "create_job",
        )
        beyond = bool(ADMIN_ONLY.search(operation)) or (
            writes and role != "writer" and not (sends and role == "pipeline")
        )
        assert (call(client, method, path, names | {"project": "spare"}).status_code == 403) == beyond, operation


def test_a_pipeline_sends_data_but_cannot_change_how_it_is_judged(locked):
    project, key = locked.project(), client_for(locked, "pipeline")
    data, export = f"{project.path}/datasets", (EXAMPLES / "shop_bugs.csv").read_bytes()
    push = {"defects": [{"id": 1, "created_at": "2026-03-02"}], "counting": {"period": "day"}, "job": {"seed": 1}}
    for day in (14, 21):
        sent = [
            key.post(f"{data}/pushed/defects", json=push),
            key.put(f"{data}/nightly/runs/{day}", content=report(), params={"mass_break": 20}),
            key.put(f"{data}/file", content=export, params={"severity": "Medium", "until": f"2026-09-{day}"}),
            key.put(f"{data}/plain", content=export),
            key.post(f"{project.path}/jobs", json={"dataset": "file", "models": "power"}),
        ]
        assert [reply.text for reply in sent if not reply.is_success] == []
    before = project.get("/changes")
    refused = [
        key.post(f"{data}/pushed/defects", json=push | {"counting": {"period": "day", "until": "2026-03-03"}}),
        key.post(f"{data}/pushed/defects", json=push | {"counting": {"period": "day", "scope": "test"}}),
        key.post(f"{data}/pushed/defects", json=push | {"job": {"range": {"since": 1}}}),
        key.put(f"{data}/nightly/runs/3", content=report(), params={"mass_break": 2}),
        key.put(f"{data}/file", content=export, params={"severity": "Low"}),
        key.put(f"{data}/file", json=TANDEM_BODY),
        key.put(f"{data}/plain", json=TANDEM_BODY),
        key.post(f"{project.path}/jobs", json={"dataset": "file", "range": {"since": 9}}),
    ]
    assert [reply.status_code for reply in refused] == [403] * len(refused)
    assert "severity from Medium to Low" in refused[4].json()["detail"]
    assert (project.get("/changes"), project.get("/datasets/nightly")["points"]) == (before, 2)


def test_the_history_says_who_changed_what_and_outlasts_the_dataset(locked):
    project, made = locked.project(), make_key(locked, "writer")
    key, data = locked.client(made["key"]), f"{project.path}/datasets/data"
    key.put(data, json=TANDEM_BODY)
    for most in (5, 50, 50):
        key.put(f"{project.path}/targets", json={"max_failures": most})
    key.put(f"{data}/scope", json={"scope": "product"})
    key.put(data, content=(EXAMPLES / "shop_bugs.csv").read_bytes(), params={"severity": ["Medium", "Low"]})
    key.put(f"{project.path}/datasets/other", json=TANDEM_BODY | {"scope": "test"})
    key.delete(data)
    who = f"Key {made['id']} (for None) "
    assert [each["summary"].removeprefix(who) for each in project.get("/changes", dataset="data")["items"]] == [
        "deleted data.",
        "changed the counting of data: severity from unset to Medium, Low.",
        "changed the scope of data: from unset to product.",
        "changed the targets of the project: max_failures from 5 to 50.",
        "changed the targets of the project: max_failures from unset to 5; confidence from unset to 0.9.",
    ]


def test_the_parts_of_a_source_are_an_admins_as_the_whole_is(locked):
    project, writer = locked.project(), client_for(locked, "writer")
    project.put("/datasets/bugs", content=(EXAMPLES / "shop_bugs.csv").read_bytes(), params={"split_by": "component"})

    def scopes(scope):
        paths = (f"{project.path}/datasets/{name}/scope" for name in ("bugs", "bugs.Cart"))
        return [writer.put(path, json={"scope": scope}).status_code for path in paths]

    assert scopes("product") == [200, 200]
    project.put("/sources/s", json={"tracker": "github", "url": locked.url, "project": "a/b", "dataset": "bugs"})
    assert scopes("release") == [403, 403]


def test_keys_are_stored_hashed_and_end_when_revoked_or_with_their_project(locked):
    first, second = make_key(locked, "reader"), make_key(locked, "reader", "brief")
    assert (
        first["key"]
        not in str(locked.sql("SELECT * FROM api_keys")) + locked.http.get("/v1/keys").text + locked.process.log
    )
    clients = [locked.client(key["key"]) for key in (first, second)]
    assert [client.get("/v1/projects").status_code for client in clients] == [200, 200]
    locked.http.delete(f"/v1/keys/{first['id']}")
    locked.project("brief").delete("")
    assert [client.get("/v1/projects").status_code for client in clients] == [401, 401]


def test_cors_is_off_unless_configured(service, locked):
    def allowed(at, origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "PUT"}
        return at.client().options("/v1/projects/p", headers=headers).headers.get("access-control-allow-origin")

    assert allowed(locked, "https://board.example") == "https://board.example"
    assert allowed(locked, "https://other.example") is allowed(service, "https://board.example") is None


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example:8000"},
        {"Host": "127.0.0.1.example"},
        {"Origin": "https://page.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"X-Forwarded-For": "203.0.113.5"},
    ],
    ids=str,
)
def test_without_keys_only_local_callers_are_served(service, headers):
    assert service.http.put("/v1/projects/foreign", headers=headers).status_code == 403
    assert service.http.get("/v1/projects/foreign", headers={"Origin": service.url}).status_code == 404


@pytest.mark.slow
def test_the_command_line_makes_and_revokes_keys_and_the_service_never_reopens():
    with InProcess(workers=0) as service:
        key = run("keys", "create", "--role", "reader", "--name", "board", **service.settings).stdout.strip()
        assert [each.get("/v1/projects").status_code for each in (service.http, service.client(key))] == [401, 200]
        assert re.fullmatch(r"1\treader\t\*\tmade \S+\tboard\n", run("keys", "list", **service.settings).stdout)
        run("keys", "revoke", 1, **service.settings)
        assert [each.get("/v1/projects").status_code for each in (service.http, service.client(key))] == [401, 401]


def test_a_chat_on_a_private_address_is_refused_as_any_webhook_is(locked):
    project = locked.project()
    with Server() as chat:
        project.put("/webhooks/team", json={"url": chat.url, "format": "slack"})
        project.post("/webhooks/team/digest")
        error = eventually(lambda: project.get("/webhooks/team/deliveries")["items"][0]["error"])
    assert "private address" in error and chat.requests == []
