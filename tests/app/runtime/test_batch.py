import asyncio
import json
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import psutil
import pytest

from app.routes import ROUTES, tranches
from app.runtime import dispatch
from app.runtime.batch import EXAMPLE
from app.runtime.helpers import Helpers
from app.runtime.outcome import BY_PATH, answer_item
from app.runtime.watch import Watch
from app.settings import Settings

PRICE = tranches.PRICE.path
EVERY_EXAMPLE = [{"path": r.path, "body": body} for r in ROUTES for body in r.examples.values()]


def run(client, **batch):
    response = client.post("/v1/batch", content=json.dumps(batch))
    assert (response.status_code, response.headers["content-type"]) == (200, "application/x-ndjson")
    *lines, last = map(json.loads, response.text.splitlines())
    failed = sum(line["status"] != 200 for line in lines)
    assert last == {
        "done": True,
        "total": len(lines),
        "succeeded": len(lines) - failed,
        "failed": failed,
    }
    assert len(lines) == len(batch["requests"])
    return {line["id"]: line for line in lines}


def test_each_item_gets_what_it_would_alone(client):
    lines = run(client, requests=EVERY_EXAMPLE)
    for i, item in enumerate(EVERY_EXAMPLE):
        assert lines[i]["body"] == client.post(item["path"], json=item["body"]).json()


def test_a_bodys_own_field_comes_before_the_common_one(client, post):
    own = {"copula": {"type": "gaussian", "correlation": 0.2}, "maturity": "3Y"}
    lines = run(
        client, common=EXAMPLE["common"], requests=[{"id": "a", "path": PRICE, "body": own}]
    )
    assert lines["a"]["body"] == post(PRICE, **EXAMPLE["common"] | own)


def test_no_bad_item_spoils_another(client):
    bad = [
        ({"id": "nan", "path": PRICE, "body": {"maturity": float("nan")}}, 422, "/maturity"),
        ({"id": "path", "path": "/v1/batch"}, 404, "/requests/1/path"),
        ({"id": "body", "path": PRICE, "body": []}, 422, "/requests/2/body"),
        ({"id": {}, "path": PRICE}, 422, "/requests/3/id"),
        (7, 422, "/requests/4"),
    ]
    requests = [item for item, *_ in bad] + EXAMPLE["requests"]
    lines = run(client, common=EXAMPLE["common"], requests=requests)
    for label, (_, status, pointer) in zip(["nan", "path", "body", 3, 4], bad, strict=True):
        line = lines.pop(label)
        assert line["status"] == status
        assert pointer in [fault["pointer"] for fault in line["body"]["errors"]]
    assert [line["status"] for line in lines.values()] == [200] * 3


def test_a_batch_that_is_wrong_as_a_whole_is_refused(refused):
    assert "/requests" in refused("/v1/batch", requests=[])
    assert "10,000" in refused("/v1/batch", "limit_exceeded", requests=[{}] * 10_001)["/requests"]


@pytest.fixture
def gated(gate, monkeypatch):
    monkeypatch.setitem(BY_PATH, "/v1/gate", gate.route)
    return [
        {"id": "held", "path": "/v1/gate", "body": {"holds": True}},
        {"id": "quick", "path": "/v1/gate"},
    ]


def test_a_line_comes_as_its_item_ends(serve_with, gate, gated):
    with serve_with(threads=2).stream("POST", "/v1/batch", json={"requests": gated}) as response:
        lines = map(json.loads, response.iter_lines())
        assert next(lines)["id"] == "quick"
        gate.opened.set()
        assert [next(lines)["id"], next(lines)["done"]] == ["held", True]


def test_a_batch_stops_when_its_client_goes(serve_with, gate, gated, until):
    client = serve_with(threads=2, deadline_seconds=1000)
    with client.stream("POST", "/v1/batch", json={"requests": gated[:1] * 50}):
        until(lambda: len(gate.running) == 2)
    until(lambda: len(gate.ended) == 2 and "in_progress 0" in client.get("/metrics").text)
    assert len(gate.running) == 2


def test_a_client_that_stops_reading_loses_its_place(serve_with, until):
    client = serve_with(deadline_seconds=1)
    body = {"credit": {"hazard_rate": 0.01}, "horizons": [1] * 3000}
    batch = {"common": body, "requests": [{"path": "/v1/default-probabilities"}] * 99}
    with client.stream("POST", "/v1/batch", json=batch):
        until(lambda: 'route="/v1/batch",status="499"' in client.get("/metrics").text)


def test_long_items_wait_where_a_request_would_be_turned_away(serve_with, gate, gated, until):
    client, long = serve_with(gate.route, threads=1, queue=1), {"seconds": 10, "holds": True}
    with ThreadPoolExecutor(2) as pool:
        pool.submit(client.post, "/v1/gate", json=long)
        until(lambda: gate.running)
        batch = pool.submit(run, client, requests=[{"path": "/v1/gate", "body": long}])
        assert not wait([batch], timeout=0.5).done
        gate.opened.set()
        assert batch.result()[0]["status"] == 200


def test_items_past_the_batchs_deadline_say_so(serve_with, gated):
    client = serve_with(threads=1, deadline_seconds=0.3, batch_deadline_seconds=0.2)
    assert "send this item again" in run(client, requests=gated)["quick"]["body"]["detail"]


def test_a_long_batch_starts_helpers_that_later_end(serve_with, monkeypatch, until):
    monkeypatch.setattr(dispatch, "_HELPERS_LINGER_SECONDS", 1)
    client, before = serve_with(threads=2), set(psutil.Process().children())
    run(client, requests=[{"path": "/v1/cds/price"}] * 100)
    assert len(set(psutil.Process().children()) - before) == 2
    until(lambda: set(psutil.Process().children()) <= before)


def test_a_helper_gives_the_same_bits_stops_when_told_and_loses_one_item_if_it_dies():
    settings, before = Settings(batch_processes=1), set(psutil.Process().children())
    helpers, body = Helpers(settings), next(iter(tranches.PRICE.examples.values()))
    plain, crowd = json.dumps(body).encode(), [{"count": 10_000, "credit": {"hazard_rate": 0.01}}]
    method = {"type": "monte_carlo", "target_error": 1e-6}
    endless = json.dumps(body | {"method": method, "portfolio": {"names": crowd}}).encode()

    async def once_started():
        helpers.start()
        while not (outcome := await helpers.answer(PRICE, plain)):
            await asyncio.sleep(0.05)
        return outcome

    async def behind_an_endless_item():
        tasks = [asyncio.create_task(helpers.answer(PRICE, sent)) for sent in (endless, plain)]
        await asyncio.sleep(0)
        return tasks

    async def story():
        assert (answer := await once_started()) == answer_item(PRICE, plain, Watch(settings))
        first, second = await behind_an_endless_item()
        first.cancel()
        assert await asyncio.wait_for(second, 60) == answer
        first, second = await behind_an_endless_item()
        [process] = set(psutil.Process().children()) - before
        process.kill()
        assert ((await first).status, await second) == (500, None)
        assert await once_started() == answer

    with closing(helpers):
        asyncio.run(asyncio.wait_for(story(), 300))
