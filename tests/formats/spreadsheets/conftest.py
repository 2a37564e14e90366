import pytest

import vrpopt


@pytest.fixture
def tables(tmp_path, monkeypatch):
    """Read orders.csv (or .xlsx) with this content. Tables among the keywords become files too."""
    monkeypatch.chdir(tmp_path)

    def saved(name, content):
        data = content.encode() if isinstance(content, str) else content
        name += ".xlsx" if data.startswith(b"PK") else ".csv"
        (tmp_path / name).write_bytes(data)
        return name

    def read(orders, **options):
        for name in ("fleet", "items", "distances", "durations"):
            if name in options:
                options[name] = saved(name, options[name])
        return vrpopt.read(saved("orders", orders), **options)

    return read
