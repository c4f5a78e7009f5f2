"""A fifth model is one class and one list entry; and what the core relies on in numba and in threads."""

import threading

import numpy as np
import pytest

from braess_core import AddLink, Scenario, cascade, kernels, models
from braess_core.kernels import graph
from braess_core.models.protocol import Model, State
from braess_core.parameters import Parameter

from .networks import solved


class Gossip(Model):
    name = "gossip"
    title = "Gossip"
    summary = "A link carries the talk of every link at its two ends."
    equation = "F = rate (degree + degree)"
    assumptions = "Made up for this test."
    moves_power = False
    parameters = (Parameter("rate", "Rate", 1.0),)

    def solve(self, network):
        ends = np.array([network.links.source, network.links.target])
        return State(load=self.settings["rate"] * np.bincount(ends.ravel())[ends].sum(axis=0))


@pytest.fixture
def fifth_model():
    models.MODELS.append(Gossip)
    yield
    models.MODELS.remove(Gossip)


def test_a_fifth_model_is_compared_cascaded_and_offered_by_the_command(fifth_model, paper8, braess):
    result = solved(paper8, AddLink(2, 7), model="gossip", rate=2)
    assert (result.before[0], result.after[0], result.verdict, result.paradox) == (10, 12, "breaks", True)
    first = cascade(Scenario(paper8, [AddLink(2, 7)], "gossip")).steps[0]
    assert paper8.links.id[first.tripped].tolist() == ["1-2", "1-7", "2-3", "3-7"]
    solve = braess("solve", "paper-8", "--model", "gossip", "--set", "rate=3", "--json").json()
    assert solve["links"][0]["before"] == 15
    assert braess("scan", "paper-8", "--model", "gossip", "--what", "add", "--json").json()["evaluated"] == 18


def test_a_kernel_is_compiled_once_for_writable_read_only_and_strided_arrays(paper8):
    ends = np.column_stack([paper8.links.source, paper8.links.target])
    for source, target in ((paper8.links.source, paper8.links.target), ends.T, ends.T.copy()):
        assert not graph.label_islands(8, source, target).any()
    assert len(kernels._compiled[graph.label_islands.__wrapped__].signatures) == 1
    assert ends.flags.writeable


def test_a_slow_margin_on_one_thread_holds_up_no_other_result(paper8, monkeypatch):
    slow, quick = (solved(paper8, AddLink(2, 6), model=model) for model in ("oscillator", "flow"))
    began, may_end = threading.Event(), threading.Event()
    monkeypatch.setattr(models.Oscillator, "margin", lambda *_: began.set() or may_end.wait(30))
    thread = threading.Thread(target=lambda: slow.margin_after)
    thread.start()
    began.wait()
    assert quick.margin_after == pytest.approx(1.03 * 35 / 33)
    may_end.set()
    thread.join()
    assert slow.margin_after is True  # its wait was ended by us, and did not run out
