"""The slider that follows the drag, under a mouse, keys, a finger and its play button."""

import pytest

from tests.browser.harness import CHART, problems, settle, visit
from tests.browser.sliding import LIVE, Hand, seen, watch

pytestmark = pytest.mark.browser


def curves(page):
    marks = page.locator(CHART).first.locator(".mark-line.role-mark path")
    return marks.evaluate_all("paths => paths.map(path => path.getAttribute('d'))")


def words(page):
    return page.get_by_test_id("stMain").get_by_test_id("stMarkdown").all_text_contents()


def wait_for_d(page, d):
    """Until the Theory explorer's equation has this exponent."""
    page.locator("annotation", has_text=f"(1-B)^{{{d:.2f}}}").wait_for(state="attached")


@pytest.mark.parametrize("view", LIVE)
def test_the_page_changes_while_the_pointer_is_down(dashboard, page, view):
    address, label = LIVE[view]
    visit(page, f"{dashboard}/{address}")
    hand, opened = Hand(page, label), page.url
    watch(page, thorough=True)
    states = [(curves(page), words(page))]
    for act, share in ((hand.press, 0.6), (hand.move, 0.7)):
        act(share)
        settle(page)
        states.append((curves(page), words(page)))
    for part in zip(*states, strict=True):
        assert len(set(map(tuple, part))) == len(states)
    assert page.url == opened and seen(page)["flickers"] == []

    # The frames were sent as changes; the release sends the whole page, which must say the same.
    hand.release()
    page.wait_for_url(lambda url: url != opened)
    settle(page)
    assert words(page) == states[-1][1] and not problems(page)


def test_a_fast_drag_skips_values_and_lands_on_the_last(dashboard, page):
    requests = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda sent: requests.append(sent)))
    visit(page, f"{dashboard}/theory")
    page.get_by_text("Show the code").click()
    settle(page)
    hand, history = Hand(page, "Memory d"), page.evaluate("history.length")
    hand.press(0.85)
    settle(page)
    watch(page, thorough=True)
    requests.clear()
    hand.slider.evaluate("""async input => {
        for (let step = 0; step < 30; step++) {
            input.stepDown();
            input.dispatchEvent(new Event("input"));
            await new Promise(setTimeout);
        }
    }""")
    last = hand.value
    wait_for_d(page, last)
    settle(page)
    assert 1 < len(requests) < 15
    assert f"Arfima(d={last}," in page.get_by_test_id("stCode").inner_text()
    assert [seen(page)[count] for count in ("rebuilt", "flickers", "axes", "tops")] == [0, [], 1, 1]
    hand.release()
    page.wait_for_url(f"**/theory?d={last}")
    assert hand.value == last and page.evaluate("history.length") == history + 1


def test_keys_play_presets_and_the_back_button_move_it(dashboard, page):
    visit(page, f"{dashboard}/theory?d=0.2")
    hand = Hand(page, "Memory d")
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        hand.slider.press(key)
    page.wait_for_url("**/theory?d=0.22")
    assert hand.slider.get_attribute("aria-valuetext") == "0.22"

    page.get_by_role("button", name="Play Memory d").click()
    # Up from 0.22, so it has turned at the end before the page can show this.
    page.get_by_text("Antipersistence").wait_for()
    page.get_by_role("button", name="Pause Memory d").click()
    paused = hand.value
    page.wait_for_url(f"**/theory?d={paused}")
    wait_for_d(page, paused)

    page.get_by_role("button", name="Play Moving average θ").click()
    page.locator(".st-key-preset").get_by_role("combobox").click()  # which ends the sweep
    page.get_by_role("option", name="Short memory: d = 0").click()
    page.wait_for_url("**/theory?d=0.0&phi=0.7")
    settle(page)
    assert (hand.value, Hand(page, "Moving average θ").value) == (0, 0)
    page.go_back()
    wait_for_d(page, paused)
    assert hand.value == paused


def test_a_finger_drags_it_and_a_slow_slider_waits_for_the_release(dashboard, page):
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(kind, *points):
        points = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    visit(page, f"{dashboard}/spr?tab=forecast")
    for label, follows in (("Memory d", True), ("Length n", False)):
        hand, before, address = Hand(page, label), curves(page), page.url
        touch("touchStart", hand.point(0.45))
        touch("touchMove", hand.point(0.3))
        touch("touchMove", hand.point(0.15))
        settle(page)
        assert (curves(page) != before) == follows and page.url == address
        touch("touchEnd")
        settle(page)
        assert curves(page) != before and page.url != address
    assert "n=100&" in page.url


def test_leaving_the_page_ends_a_sweep_without_moving_the_next_pages_slider(dashboard, page):
    visit(page, f"{dashboard}/theory?d=-0.49")
    page.get_by_role("button", name="Play Memory d").click()
    page.get_by_text("barely invertible").wait_for(state="detached")
    page.get_by_test_id("stTopNavLink").filter(has_text="SPR").click()
    page.get_by_text("The effect of z on y through time").wait_for()
    settle(page)
    assert page.url.endswith("/spr") and Hand(page, "Memory d").value == 0.4
    assert not problems(page)
