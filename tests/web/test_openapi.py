import subprocess
import sys
from pathlib import Path

from benchmarks.server import Client
from glyphmap.web.endpoints import ENDPOINTS
from tests.support import HOUSE, LETTER_L, alphabet
from tests.web.documents.making import add

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,negative_data_rejection"
)


def test_schemathesis_finds_no_server_error_or_mismatch(serve, tmp_path):
    server = serve(rate_limit="off", max_run_seconds=1, max_running=1)
    with Client(server.url) as client:
        for label, strokes in (("house", HOUSE), ("L", LETTER_L)):
            client.call("POST", "/api/v1/samples", {"label": label, "strokes": strokes})
        key = client.call("POST", "/api/v1/keys", {"scope": "full"})[1]["key"]
    # By itself it doesn't take 413 for a refusal.
    (tmp_path / "schemathesis.toml").write_text(
        '[checks.negative_data_rejection]\nexpected-statuses = ["4xx", "5xx"]\n'
    )
    command = [
        *(
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{server.url}/api/v1/openapi.json",
        ),
        *(
            "--checks",
            CHECKS,
            "--max-examples",
            "15",
            "--seed",
            "1",
            "--phases",
            "examples,coverage,fuzzing",
        ),
        *("--header", f"Authorization: Bearer {key}", "--suppress-health-check", "all"),
        # These two would take away the key.
        *("--exclude-operation-id", "delete_workspace", "--exclude-operation-id", "revoke_key"),
    ]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout[-6000:]


def test_the_replies_of_a_busy_workspace_have_their_declared_shapes(user):
    sample_id = user.teach_all(alphabet("LT"))[0]
    link = user.post("/api/v1/keys", json={"scope": "contribute", "labels": ["L"]}).json["key"]
    line_id = user.post("/api/v1/lines", json={"text": "L", "strokes": LETTER_L}).json["id"]
    user.run("adaptation")
    user.run(method="binary-som")
    user.run("validation", method="classic")
    user.run("comparison")
    document = add(user).once_read()
    [page] = document.pages
    word = page["lines"][0]["text"].split()[0]
    parts = {"sample_id": sample_id, "neuron": 0, "document_id": document.id, "page_id": page["id"]}
    body = {"strokes": LETTER_L, "explain": True, "noise": 0.1, "link": "x"}
    for endpoint in ENDPOINTS:
        only_reads = endpoint.method == "GET" or (endpoint.rate == "recognition" and endpoint.body)
        if only_reads and isinstance(endpoint.reply, type):
            path = endpoint.path
            line = page["lines"][0]["id"] if path.startswith("/documents") else line_id
            for part, value in (parts | {"line_id": line}).items():
                path = path.replace(f"<id:{part}>", str(value))
            key = {"Authorization": f"Bearer {link}"} if endpoint.scope == "contribute" else {}
            reply = user.open(
                f"/api/v1{path}?q={word}", method=endpoint.method, json=body, headers=key
            )
            parsed = endpoint.reply.model_validate_json(reply.data, strict=True)
            assert parsed.model_dump(mode="json", exclude_unset=True) == reply.json, path


def test_no_two_shapes_share_a_name():
    named = {}
    for endpoint in ENDPOINTS:
        for shape in (endpoint.query, endpoint.body, endpoint.form, endpoint.reply):
            parts = shape.model_json_schema().get("$defs", {}) if isinstance(shape, type) else {}
            for name, schema in parts.items():
                assert named.setdefault(name, schema) == schema, name
    assert "Word" in named
