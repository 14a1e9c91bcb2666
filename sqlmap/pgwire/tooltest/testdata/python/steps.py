"""Runs the steps of a script's phase, and goes on after one that fails."""
import contextlib
import os
import sys
import traceback

URL = os.environ["DATABASE_URL"].replace("postgres://", "postgresql://")
STAFF_TABLES = {"staff", "staff_absence", "staff_address_line", "staff_bonus", "staff_income", "staff_lang"}

_steps = {"migrate": [], "use": []}
_failures = []


def migrate(step):
    _steps["migrate"].append(step)
    return step


def use(step):
    _steps["use"].append(step)
    return step


def _fail(text):
    _failures.append(text)
    print("FAILED", text[:2000], flush=True)


def expect(got, want):
    if got != want:
        caller = traceback.extract_stack(limit=2)[0]
        _fail(f"line {caller.lineno}: got {got!r}, want {want!r}")


@contextlib.contextmanager
def raises(kind):
    try:
        yield
    except kind:
        return
    raise AssertionError(f"no {kind.__name__}")


@contextlib.contextmanager
def going_on(name):
    try:
        yield
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(sys.argv[0])]
        _fail(f"{name}, lines {lines}: {type(error).__name__}: {error}")


def run(call=lambda step: step()):
    for step in _steps[sys.argv[1]]:
        with going_on(step.__name__):
            call(step)
    if _failures:
        sys.exit(1)
    print("all steps passed")
