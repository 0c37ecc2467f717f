import pytest

from . import RELEASES

assert RELEASES, "no release has been recorded"


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of each release."""
    return request.param
