import re

import pytest

from app.routes import ROUTES

# What a description must say of a number for its reader to know the scale.
UNIT = re.compile(
    r"fraction|basis points|money|years|a year|probability|per unit|of 1\b|standard deviations"
    r"|number of|HTTP status|correlation|label",
    re.IGNORECASE,
)


@pytest.fixture(scope="module")
def document(client):
    return client.get("/openapi.json").json()


def operations(document):
    return [(route.path, document["paths"][route.path]["post"]) for route in ROUTES]


def test_every_route_has_examples_that_run_as_they_stand(document, post):
    for path, operation in operations(document):
        examples = operation["requestBody"]["content"]["application/json"]["examples"]
        assert examples
        for example in examples.values():
            assert post(path, **example["value"])["warnings"] == []


def test_every_field_is_described_and_every_number_has_a_unit(document):
    for model, schema in document["components"]["schemas"].items():
        for name, field in schema["properties"].items():
            assert field.get("description"), f"{model}.{name}"
            kinds = {
                part.get("type")
                for part in [field, field.get("items", {}), *field.get("anyOf", [])]
            }
            if kinds & {"number", "integer"}:
                assert UNIT.search(field["description"]), f"{model}.{name}"


def test_ranges_reach_the_schema(document):
    name = document["components"]["schemas"]["Name"]["properties"]
    assert (name["recovery"]["minimum"], name["recovery"]["maximum"]) == (0, 1)
    assert name["count"]["minimum"] == 1


def test_errors_are_documented_as_problems(document):
    problem = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for _, operation in operations(document):
        for status in ("400", "401", "413", "422", "503"):
            assert operation["responses"][status]["content"] == problem


def test_the_docs_page_loads_everything_from_the_service(client):
    page = client.get("/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 2
    assert "://" not in page
    for link in links:
        assert link.startswith("/")
        assert client.get(link).status_code == 200
