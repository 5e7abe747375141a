import os
import subprocess
import sys

import numba

from fdepth._kernels._jit import kernel

CALLEE = "from fdepth._kernels._jit import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = (
    "from callee import inner, kernel\n@kernel\ndef outer():\n    return inner()\nprint(outer())"
)


def test_the_cache_notices_a_change_in_another_file(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    for value in (1, 2):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        output = subprocess.check_output([sys.executable, tmp_path / "caller.py"], env=environment)
        assert int(output) == value


def test_kernels_work_with_nowhere_to_cache():
    namespace = {}
    exec("def twice(x):\n    return 2 * x", namespace)  # it has no file, so Numba finds no place
    compiled = kernel(namespace["twice"])
    assert isinstance(compiled, numba.core.dispatcher.Dispatcher)
    assert compiled(4) == 8
