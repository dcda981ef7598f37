import pytest

from harness.pcscf import Edge, LabEdge, SharedLab


@pytest.fixture(scope="module")
def shared_lab(shared_net):
    return SharedLab(shared_net)


@pytest.fixture(params=["host", "lab"])
def any_edge(request, net):
    """A P-CSCF that is still to be started: a small host config, then the IMS lab's."""
    if request.param == "lab":
        return LabEdge(net, request.getfixturevalue("shared_lab"))
    return Edge(net)
