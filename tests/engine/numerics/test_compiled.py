import os
import subprocess
import sys

SCRIPT = """
import numpy as np
from engine.numerics.normal import apply_normal_cdf
values = np.zeros(1)
apply_normal_cdf(values)
print(round(values[0], 9))
"""


def run_with_cache(folder):
    environment = os.environ | {"TRANCHERY_CACHE_DIR": str(folder)}
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


def test_machine_code_is_kept_in_the_chosen_folder(tmp_path):
    assert run_with_cache(tmp_path).stdout == "0.5\n"
    assert list(tmp_path.rglob("*apply_normal_cdf*.nbc"))


def test_kernels_run_without_a_cache_and_say_so(tmp_path):
    (tmp_path / "file").touch()
    result = run_with_cache(tmp_path / "file" / "cache")
    assert result.stdout == "0.5\n"
    assert "TRANCHERY_CACHE_DIR" in result.stderr
