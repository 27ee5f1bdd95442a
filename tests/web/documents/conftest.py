import pytest


@pytest.fixture
def app(make_app):
    """Without readers, so that pages stay as they were stored."""
    return make_app(readers=0)


@pytest.fixture
def reading_user(make_app):
    return make_app(readers=1).test_client()
