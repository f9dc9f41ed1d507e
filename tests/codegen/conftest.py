import pytest
from support.kernels import generate

import derive
from derive.workers import Worker


@pytest.fixture(scope="session")
def worker():
    with Worker() as running:
        yield running


@pytest.fixture(scope="session")
def kernels(worker, tmp_path_factory):
    """The generated module of a model file's text."""
    made = {}

    def module(text):
        if text not in made:
            folder = tmp_path_factory.mktemp("kernels")
            (folder / "model.toml").write_text(text, encoding="utf-8")
            made[text] = generate(derive.load(folder / "model.toml"), folder / "package", worker)
        return made[text]

    return module


@pytest.fixture(params=[False, True], ids=["numpy", "compiled"])
def compiled(request):
    return request.param
