import pytest

from tests.support.files import read_file


@pytest.fixture
def read(tmp_path):
    def read(content, name="file.csv", **options):
        (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, **options)

    return read
