"""Published models that are not ours to bundle. EPIPROOF_CORPUS names their folder."""

import os
from pathlib import Path

import pytest


def corpus():
    folder = os.environ.get("EPIPROOF_CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("EPIPROOF_CORPUS does not name a folder of published models")
    return Path(folder).resolve()
