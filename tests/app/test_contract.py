import os
import re
import subprocess
import sys
from pathlib import Path

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
    "numbers_are_finite",
]
# `make contract` runs this at length.
OPTIONS = os.environ.get("CONTRACT", "--phases examples,fuzzing --max-examples 5 --seed 1")


def test_schemathesis_finds_no_breach_of_the_contract(client, tmp_path):
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{client.base_url}/openapi.json",
    ]
    command += ["--checks", ",".join(CHECKS), "--suppress-health-check", "all", *OPTIONS.split()]
    # The service may still be compiling, and is never ready during its warm-up.
    command += ["--request-timeout", "300", "--exclude-path", "/readyz"]
    hooks = {
        "SCHEMATHESIS_HOOKS": str(Path(__file__).parents[1] / "contract_hooks.py"),
        "no_proxy": "*",
    }
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | hooks, capture_output=True, text=True
    )
    print(done.stdout, done.stderr)
    assert done.returncode == 0
    operations = len(client.get("/openapi.json").json()["paths"]) - 1
    assert int(re.search(r"Tested: (\d+)", done.stdout)[1]) == operations
