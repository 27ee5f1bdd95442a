import io
import re
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from limits.storage import MemoryStorage
from sqlalchemy import select
from werkzeug.exceptions import TooManyRequests

from benchmarks.server import wait_for
from glyphmap.config import Config
from glyphmap.web.endpoints import ENDPOINTS
from glyphmap.web.rate_limits import RateLimits
from glyphmap.workspace import tables
from tests.support import HOUSE, LETTER_L, line_of, program, wobbled
from tests.web.documents.making import BREAD, store

SECRET_LABEL = "private-label"
PARTNER = "https://partner.example"


def make_key(user, scope):
    made = user.post("/api/v1/keys", json={"scope": scope, "name": SECRET_LABEL})
    assert made.status_code == 201
    return made.json


def bearer(key):
    return {"Authorization": f"Bearer {key['key']}"}


def call_everything(client, sample_id=1, key_id="none", model_id=1, headers=None):
    """Calls each route with a request that would work for the owner of those ids."""
    body = {
        "strokes": HOUSE,
        "label": "mine",
        "noise": 0.1,
        "scope": "full",
        "use": model_id,
        "switched_off": ["A"],
        "key": "none",
        "name": "mine",
    }
    for endpoint in sorted(ENDPOINTS, key=lambda one: one.method == "DELETE"):
        path = endpoint.path.replace("<id:sample_id>", str(sample_id)).replace("<key_id>", key_id)
        path = re.sub(r"<id:\w+>", "1", path.replace("<id:neuron>", "0"))
        options = {"json": {"method": "classic"} if path in ("/training", "/validation") else body}
        if path.startswith("/lines"):
            options = {"json": body | {"text": "mine"}}
        query = {"format": "jsonl", "label": SECRET_LABEL, "q": SECRET_LABEL}
        if path.startswith("/documents/1"):
            query["format"] = "text"
            mine = {"json": {"text": "mine", "name": "mine", "box": [0, 0, 9, 9]}}
            options = {"data": {"file": (io.BytesIO(BREAD), "a.png")}} if endpoint.form else mine
        yield (
            endpoint,
            client.open(
                f"/api/v1{path}",
                method=endpoint.method,
                query_string=query,
                headers=headers,
                **options,
            ),
        )


def everything_stored(database):
    with database.reading() as connection:
        return {
            row
            for table in tables.metadata.sorted_tables
            for row in map(repr, connection.execute(select(table)))
        }


def test_every_api_route_is_a_declared_endpoint(app):
    routes = {rule.endpoint for rule in app.url_map.iter_rules() if rule.rule.startswith("/api/")}
    assert routes == {"openapi", *(f"api.{endpoint.view.__name__}" for endpoint in ENDPOINTS)}


def test_every_route_keeps_workspaces_apart(make_app, database):
    app = make_app(readers=0)  # so that nothing else changes the document
    user = app.test_client()
    assert store(user, [SECRET_LABEL], name=SECRET_LABEL).lines[0]["id"] == 1
    sample_id, _ = user.teach(SECRET_LABEL, HOUSE), user.teach(SECRET_LABEL, wobbled(HOUSE))
    line = {"strokes": line_of(SECRET_LABEL), "text": SECRET_LABEL}
    assert user.post("/api/v1/lines", json=line).status_code == 201
    key = make_key(user, "full")
    for kind, options in (
        ("training", {"method": "binary-som"}),
        ("validation", {"method": "classic"}),
        ("comparison", {}),
    ):
        assert user.run(kind, **options)["state"] == "done"
    before, stranger = everything_stored(database), app.test_client()
    for endpoint, reply in call_everything(
        stranger, sample_id, key["id"], user.workspace["models"][0]["id"]
    ):
        assert SECRET_LABEL.encode() not in reply.data, endpoint.path
        assert reply.status_code == 404 if "_id>" in endpoint.path else reply.status_code < 500
        assert reply.status_code == 409 or endpoint.path not in (
            "/model",
            "/comparison/recognize",
            "/restore",
        )
    assert before <= everything_stored(database)


def test_a_recognize_key_can_only_recognise_and_read(app, user):
    user.teach("house", HOUSE)
    for endpoint, reply in call_everything(
        app.test_client(), headers=bearer(make_key(user, "recognize"))
    ):
        if endpoint.path in ("/recognize", "/read"):
            assert "house" in (reply.json.get("label"), reply.json.get("text"))
        else:
            assert reply.status_code == 403, endpoint.path
        assert "Set-Cookie" not in reply.headers


def test_a_full_key_lets_another_browser_in_until_it_is_revoked(app, user, database):
    user.teach("house", HOUSE)
    key, tablet, script = make_key(user, "full"), app.test_client(), app.test_client()
    assert key["key"] not in "".join(everything_stored(database))
    assert tablet.post("/api/v1/session", json=make_key(user, "recognize")).status_code == 403
    assert tablet.post("/api/v1/session", json=key).status_code == 204
    tablet.teach("corner", LETTER_L)
    assert (
        script.get("/api/v1/samples", headers=bearer(key)).json["total"] == len(user.samples) == 2
    )
    assert script.get("/api/v1/samples", headers={"Authorization": key["key"]}).status_code == 401
    user.delete(f"/api/v1/keys/{key['id']}")
    assert script.get("/api/v1/samples", headers=bearer(key)).status_code == 401
    assert tablet.get("/api/v1/samples").status_code == 401
    assert tablet.samples == []


def test_leaving_a_workspace_does_not_delete_it(user):
    user.teach("house", HOUSE)
    key = make_key(user, "full")
    user.delete("/api/v1/session")
    assert user.samples == []
    user.post("/api/v1/session", json=key)
    assert len(user.samples) == 1


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": PARTNER},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_writes_from_another_site_are_refused(user, headers):
    user.teach("house", HOUSE)
    replies = [
        reply
        for endpoint, reply in call_everything(user, headers=headers)
        if endpoint.method != "GET"
    ]
    replies += [user.post(path, headers=headers) for path in ("/train", "/train/halt")]
    assert {reply.status_code for reply in replies} == {403}
    assert (
        user.post(
            "/api/v1/keys", json={"scope": "full"}, headers={"Origin": "http://localhost"}
        ).status_code
        == 201
    )


def test_an_allowed_origin_may_recognise_with_a_key_but_never_with_the_cookie(make_app):
    user = make_app(allowed_origins=f"{PARTNER}/").test_client()
    user.teach("house", HOUSE)
    key = bearer(make_key(user, "recognize"))

    def ask(origin, headers):
        return user.post(
            "/api/v1/recognize", json={"strokes": HOUSE}, headers={"Origin": origin, **headers}
        )

    assert (ask(PARTNER, key).json["label"], ask(PARTNER, key).access_control_allow_origin) == (
        "house",
        PARTNER,
    )
    assert "Access-Control-Allow-Credentials" not in ask(PARTNER, key).headers
    assert ask(PARTNER, {}).json["label"] != "house"
    assert ask("https://other.example", key).status_code == 403
    assert (
        user.get("/api/v1/samples", headers={"Origin": PARTNER}).access_control_allow_origin is None
    )


@pytest.mark.parametrize(("proxies", "is_secure"), [(0, False), (1, True)])
def test_the_cookie_lasts_is_guarded_and_trusts_a_proxy_only_when_told(
    make_app, proxies, is_secure
):
    client = make_app(trusted_proxies=proxies, url_prefix="ink/").test_client()
    page = client.get("/ink/", headers={"X-Forwarded-Proto": "https"})
    cookie = client.get_cookie(client.cookie_name, path="/ink")
    assert (cookie.http_only, cookie.same_site, cookie.secure) == (True, "Lax", is_secure)
    assert (cookie.expires - datetime.now(UTC)).days > 400
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert [client.get(path).status_code for path in ("/ink/healthz", "/healthz", "/ink")] == [
        200,
        404,
        302,
    ]


@pytest.mark.parametrize(
    ("activity", "path"),
    [
        ("recognition", "recognize"),
        ("writes", "samples"),
        ("workspaces", "samples"),
        ("training", "training"),
        ("uploads", "import"),
    ],
)
def test_each_activity_is_rate_limited_by_address_unless_switched_off(make_app, activity, path):
    def refusals(app, address="127.0.0.2"):
        options = {
            "json": {"label": "L", "strokes": LETTER_L},
            "environ_base": {"REMOTE_ADDR": address},
        }
        replies = [app.test_client().post(f"/api/v1/{path}", **options) for _ in range(3)]
        return [reply.status_code == 429 and "Retry-After" in reply.headers for reply in replies]

    rate = {f"rate_{activity}": "2/hour"}
    limited = make_app(**rate)
    assert refusals(limited) == refusals(limited, "127.0.0.3") == [False, False, True]
    assert not any(refusals(make_app(**rate, rate_limit="off")))


def test_workers_share_their_counts_through_redis_and_go_on_without_it(make_app, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = tmp_path / "redis.log"
    command = [
        program("redis-server"),
        "--bind",
        "127.0.0.1",
        "--port",
        str(port),
        "--save",
        "",
        "--logfile",
        log,
    ]
    workers = [
        make_app(redis_url=f"redis://127.0.0.1:{port}", rate_recognition="1/hour") for _ in range(2)
    ]
    with subprocess.Popen(command, cwd=tmp_path) as redis:
        try:
            wait_for(lambda: log.exists() and "Ready to accept" in log.read_text())
            assert [
                worker.test_client().get("/api/v1/samples").status_code for worker in workers
            ] == [200, 429]
        finally:
            redis.kill()
    assert workers[0].test_client().get("/api/v1/samples").status_code == 200


def test_requests_at_the_same_moment_are_each_counted_and_none_fails(monkeypatch):
    rates = RateLimits(Config(rate_writes="8/hour"))

    def set_and_pause(store, name, value):
        vars(store)[name] = value
        time.sleep(0.02)  # as a thread may on a busy machine

    monkeypatch.setattr(MemoryStorage, "__setattr__", set_and_pause)
    time.sleep(0.05)  # for the store's first timer to run out
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: rates.spend("writes", "192.0.2.1"), range(8)))
    with pytest.raises(TooManyRequests):
        rates.spend("writes", "192.0.2.1")
