import asyncio
import gc
import gzip
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from lmcore.dashboard import frame_service
from lmcore.dashboard.frame_service import RefusedError, issue
from lmcore.dashboard.kit import cache
from lmcore.scenes.kit.parts import Text
from lmcore.scenes.kit.scene import Scene
from tests.pages.harness import open_page, run, scene
from tests.scenes.reading import words

computed, go_on = [], threading.Event()


def echo(ask, secret):
    computed.append(k := ask.slider("k", "k", 0, 200, 0, help="A number."))
    go_on.wait(10)
    yield Text(f"{secret} {k}")


@pytest.fixture(autouse=True)
def afresh(monkeypatch):
    monkeypatch.setattr(frame_service, "_frames", cache.Shelf(10**6, 50))
    go_on.set()


def request(name, **positions):
    return json.dumps({"ticket": name, "positions": positions}).encode()


def answers(*requests):
    """All at once. Each is a frame or a status."""

    async def one(body):
        try:
            return json.loads(gzip.decompress(await frame_service.answer(body)))
        except RefusedError as refusal:
            return refusal.status

    async def together():
        asyncio.get_running_loop().call_later(0.01, go_on.set)
        return await asyncio.gather(*map(one, requests))

    computed.clear()
    with ThreadPoolExecutor(1) as apart:  # Playwright may have a loop running in this thread
        return apart.submit(asyncio.run, together()).result()


@pytest.mark.parametrize(
    ("script", "query", "key", "position"),
    [
        ("theory", "gap_length=90", "n", 60),  # which moves the gap's limits and default
        ("fit", "what_if=true", "if_m", 3),
        ("missing_data", "", "gap_percent", 35),
        ("spr", "n=50", "d", 0.1),
    ],
)
def test_a_frame_is_what_the_release_then_shows(script, query, key, position):
    app = open_page(script, query)
    before, stored = scene(app), cache._small.size
    (frame,) = answers(request(before["ticket"], **{key: position}))
    assert cache._small.size == stored  # or a drag would push everybody's fits out
    after = scene(run(app.slider(key=key).set_value(position)))
    assert before["frame"] != frame == after["frame"]
    assert before["family"] == after["family"]  # so the browser keeps the frames that it has


def test_visitors_share_a_frame_only_if_they_brought_the_same_data():
    tickets = [issue(Scene.of(echo, secret)) for secret in ("Nile", "Nile", "mine")]
    for count in (2, 0):
        frames = answers(*(request(ticket.name, k=5) for ticket in tickets))
        assert [words(frame).strip() for frame in frames] == ["Nile 5", "Nile 5", "mine 5"]
        assert len(computed) == count


def test_only_a_live_ticket_gets_a_frame():
    ticket = issue(Scene.of(echo, "mine"))
    name = ticket.name
    assert answers(request(name), request(ticket.family), request(name[:-1]))[1:] == [404, 404]
    del ticket
    gc.collect(0)
    assert answers(request(name)) == [404]


def test_a_request_is_checked_like_an_address():
    ticket = issue(Scene.of(echo, ""))
    bad = [
        request(ticket.name, k=k) for k in (-1, 201, 10**400, float("nan"), "5", True, [5], None)
    ]
    bad += [request(ticket.name, secret=1), request(5), b"", b"[]", b"\xff", b"[" * 4000]
    assert set(answers(*bad)) == {400} and not computed


def test_a_flood_is_refused_and_leaves_room_for_others():
    greedy, other = (issue(Scene.of(echo, secret)) for secret in "ab")
    go_on.clear()
    *flood, last = answers(*(request(greedy.name, k=k) for k in range(100)), request(other.name))
    assert flood.count(503) == 96 and words(last).strip() == "b 0"
    assert words(answers(request(greedy.name, k=99))[0]).strip() == "a 99"


def test_a_setting_that_the_scene_refuses_gets_its_reason():
    app = open_page("missing_data")
    (frame,) = answers(request(scene(app)["ticket"], gap_percent=99))
    assert "Too few observations" in frame["refusal"]
