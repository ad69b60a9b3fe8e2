import pytest

from optbench.solvers.rppdp.heuristic.adaptive_search import AdaptiveSearch
from optbench.solvers.rppdp.tree.incumbent import Incumbent


@pytest.fixture
def greedy_start_only(monkeypatch):
    advance = AdaptiveSearch.advance

    def first_slice(self, *_, **__):
        return advance(self, 0) if self.cost == float("inf") else ()

    monkeypatch.setattr(AdaptiveSearch, "advance", first_slice)
    monkeypatch.setattr(Incumbent, "round", lambda *_, **__: None)
