"""Models from text, and the messages of those that are refused."""

import pytest

import derive


def written(folder, content, name="model.toml"):
    """The model of a file with this content."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return derive.load(path)


def refusal(read, *args):
    with pytest.raises(derive.InputError) as caught:
        read(*args)
    return str(caught.value)


def equations_of(model):
    """What two spellings of one model have in common."""
    return model.states, set(model.parameters), model.drift.expand(), model.noise.expand(), model.motions
