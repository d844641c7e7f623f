import pytest


@pytest.fixture
def write(tmp_path):
    def write(content, name="beats.txt"):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
