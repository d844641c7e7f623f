"""What is assumed of Numba's disk cache."""

import runpy

import pytest

from hrv_core._base import drop_outdated_code, kernel_store, unstored_kernels


@pytest.fixture
def define(tmp_path, monkeypatch):
    """Write a file with one kernel and import it, as a new process would."""
    monkeypatch.setattr(kernel_store, "KERNELS", kernels := [])

    def adding(number):
        path = tmp_path / "adding.py"
        path.write_text(f"from hrv_core._base import kernel\n@kernel\ndef add(x):\n    return x + {number}\n")
        kernels.clear()
        return runpy.run_path(str(path), run_name=__name__.partition(".")[0])["add"]

    return adding


def test_a_kernel_is_stored_once_compiled_and_until_its_source_changes(define):
    add = define(1)
    assert unstored_kernels() == [add]
    assert add(1) == 2
    add = define(1)
    assert unstored_kernels() == []
    drop_outdated_code()
    assert add(1) == 2
    assert add.stats.cache_hits
    add = define(10)
    assert unstored_kernels() == [add]


def test_a_compiler_that_is_ended_while_saving_revives_no_older_code(define, monkeypatch):
    define(1)(1)
    add = define(10)
    drop_outdated_code()
    monkeypatch.setattr(add._cache._cache_file, "_save_data", lambda name, data: None)
    add(1)
    assert define(10)(1) == 11


def test_with_no_writable_folder_there_is_nothing_to_store(define, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    assert define(1)(1) == 2
    assert unstored_kernels() == []
