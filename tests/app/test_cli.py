import re
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from app.cli import main

COMMAND = Path(sys.executable).with_name("tranchery")


def test_serve_listens_on_loopback_by_default(tmp_path):
    command = [COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = next(m[0] for line in server.stderr if (m := re.search(r"http://\S+", line)))
            assert url.startswith("http://127.0.0.1:")
            assert httpx.get(f"{url}/healthz", trust_env=False).json() == {"status": "ok"}
        finally:
            server.kill()


def test_the_command_starts_without_loading_the_kernels():
    script = "import sys, app.cli; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("option", [["--port", "70000"], ["--workers", "0"], ["--port", "http"]])
def test_a_bad_option_is_named(capsys, option):
    with pytest.raises(SystemExit, match="2"):
        main(["serve", *option])
    assert f"{option[0]}: must be a whole number" in capsys.readouterr().err
