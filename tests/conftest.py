import pytest

pytest.register_assert_rewrite("harness")

from harness.namespace import enter_private_network  # noqa: E402
from harness.network import Network  # noqa: E402
from harness.paths import CORPUS  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("markers", "corpus: reads the public data that CORPUS names")


def pytest_collection_modifyitems(config, items):
    """Without CORPUS, the tests on public data are reported as deselected."""
    if CORPUS is None:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("corpus")])
        items[:] = [i for i in items if not i.get_closest_marker("corpus")]


@pytest.fixture(scope="module", autouse=True)
def private_network():
    """Each test file has all of loopback to itself, so files can run in parallel."""
    enter_private_network()


@pytest.fixture
def net(private_network):
    """Nodes and peers that last for one test."""
    with Network() as network:
        yield network


@pytest.fixture(scope="module")
def shared_net(private_network):
    """Nodes and peers that last for a whole file."""
    with Network() as network:
        yield network


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    if report.failed:
        for network in Network.open_networks:
            for process in network.processes:
                report.sections.append((process.name, "\n".join(process.lines[-30:])))
