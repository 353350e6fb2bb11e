"""Runs the built program as a user would, in a home of its own."""
import json
import os
import signal
import subprocess
import zlib
from collections import defaultdict
from pathlib import Path

import pytest

pytest.register_assert_rewrite("departures", "replay")

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EPDCTL_BUILD", ROOT / "build")).resolve()


class Epdctl:
    def __init__(self, home):
        self.home = home
        self.path = BUILD / "epdctl"
        self.env = {name: value for name, value in os.environ.items()
                    if not name.startswith(("EPDCTL_", "XDG_", "SUDO_"))}
        self.env["HOME"] = str(home)
        self.env["LSAN_OPTIONS"] = f"suppressions={ROOT}/tests/system/leaks.supp:print_suppressions=0"

    def __call__(self, *args, code=0, env=None, **options):
        """Returns the finished process, whose exit status must be `code` unless that is None."""
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        options.setdefault("text", not isinstance(options.get("input"), bytes))
        done = subprocess.run([self.path, *map(str, args)], cwd=self.home, capture_output=True,
                              env=self.env | (env or {}), timeout=120, check=False, **options)
        assert "Sanitizer" not in str(done.stderr) and "runtime error" not in str(done.stderr)
        assert code is None or done.returncode == code, (done.stdout, done.stderr)
        return done

    def json(self, *args, **options):
        done = self("--json", *args, **options)
        result = json.loads(done.stdout)
        assert result["ok"] == (done.returncode == 0)
        return result


@pytest.fixture
def epdctl(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Epdctl(tmp_path)


@pytest.fixture
def reference_data():
    """The folder of outside test data, when DATA names one."""
    folder = os.environ.get("EPDCTL_TEST_DATA")
    if not folder:
        pytest.skip("needs the outside test data: make conformance DATA=FOLDER")
    return Path(folder)


def pytest_configure(config):
    # Under nohup the program would inherit an ignored SIGHUP, and rightly keep ignoring it.
    if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: None)
    config.addinivalue_line("markers", "outside_data: run by make conformance")
    config.addinivalue_line("markers", "slow: left out of make test, and run by make test-sanitized")
    config.addinivalue_line("markers", "sweep(count): all but so many of its cases are slow")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    sweeps = defaultdict(list)
    for item in items:
        if "reference_data" in item.fixturenames:
            item.add_marker("outside_data")
        if sweep := item.get_closest_marker("sweep"):
            sweeps[item.function, sweep.args[0]].append(item)
    # By a hash of the name, which mixes the parameters and is the same in every run.
    for (_, count), cases in sweeps.items():
        for item in sorted(cases, key=lambda case: zlib.crc32(case.name.encode()))[count:]:
            item.add_marker("slow")
