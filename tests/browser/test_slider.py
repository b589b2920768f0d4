"""The slider that follows the drag, under a mouse, keys, a finger and its play button."""

from functools import partial

import pytest

from tests.browser.harness import CHART, problems, settle
from tests.browser.sliding import LIVE, Hand, curves, redrawn, seen, watch

pytestmark = pytest.mark.browser


FRAMES = "**/_scenes/frame"


def words(page):
    return page.locator(".scene-head, .scene-foot").all_text_contents()


def wait_for_d(page, d):
    """Until the Theory explorer's equation has this exponent."""
    exponent = f"{d:.2f}".replace("-", "−")
    page.locator("math", has_text=f"(1−B){exponent}").wait_for()


def y_labels(page):
    return page.locator(CHART).first.locator(".role-axis-label").last.text_content()


@pytest.mark.parametrize("view", [name for name in LIVE if name != "theory"])
def test_charts_and_words_change_while_the_pointer_is_down(go, view):
    address, label = LIVE[view]
    page = go(address)
    hand, opened, before = Hand(page, label), page.url, words(page)
    watch(page, thorough=True)
    redrawn(page, hand.press, 0.6)
    assert words(page) != before
    assert page.url == opened and seen(page)["flickers"] == []
    hand.release()
    page.wait_for_url(lambda url: url != opened)
    settle(page)
    assert not problems(page)


def test_a_drag_reruns_the_page_once_and_holds_its_axes_until_then(go):
    frames = []
    page = go("theory?seed=7")
    page.route(FRAMES, lambda route: frames.append(route.request.post_data) or route.continue_())
    hand, history = Hand(page, "Memory d"), page.evaluate("history.length")
    page.evaluate("traffic.sent = 0")
    watch(page, thorough=True)
    hand.press(0.85)
    for d in (0.2, -0.2, 0.2):
        hand.step(round(100 * (d - hand.value)))
        wait_for_d(page, d)
    assert [seen(page)[count] for count in ("rebuilt", "flickers", "axes", "tops")] == [0, [], 1, 1]
    linear = y_labels(page)
    hand.step(29)
    wait_for_d(page, 0.49)
    held = words(page)
    assert y_labels(page) == linear and not page.evaluate("traffic.sent")

    hand.release()
    page.wait_for_url("**/theory?d=0.49&seed=7")
    settle(page)
    assert words(page) == held and y_labels(page) != linear
    assert page.evaluate("[traffic.sent, history.length]") == [1, history + 1]
    assert len(set(frames)) == len(frames) > 3
    page.unroute_all()

    # A second slider is taken before the page has answered the first.
    hand.press(0.5)
    hand.step(round(100 * (0.1 - hand.value)))
    other = Hand(page, "Autoregression φ")
    hand.release()
    other.press(0.5)
    other.step(round(100 * (0.5 - other.value)))
    page.locator("math", has_text="(1−0.50B)(1−B)0.10").wait_for()


def test_a_frame_that_is_refused_or_fails_leaves_the_last_one_standing(go):
    page = go("theory?more_ar=0.5")
    hand, status = Hand(page, "Autoregression φ"), page.locator(".scene-status")
    redrawn(page, hand.press, 0.6)
    hand.move(0.95)
    status.filter(has_text="not stationary").wait_for()
    assert all(curves(page))
    hand.move(0.5)
    status.wait_for(state="hidden")
    hand.release()
    settle(page)

    page.route(FRAMES, lambda route: route.fulfill(status=503))
    hand, before = Hand(page, "Truncation m"), curves(page)
    hand.press(0.02)
    status.filter(has_text="catches up when you let go").wait_for()
    assert curves(page) == before
    redrawn(page, hand.release)
    status.wait_for(state="hidden")


def test_the_route_refuses_what_is_not_a_pages_request(dashboard, context):
    post = partial(context.request.post, f"{dashboard}/_scenes/frame")
    bodies = ["{", {"ticket": "guessed", "positions": {}}, "x" * 5_000]
    assert [post(data=body).status for body in bodies] == [400, 404, 413]


def test_keys_play_presets_and_the_back_button_move_it(go):
    page = go("theory?d=0.45")
    hand = Hand(page, "Memory d")
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        hand.slider.press(key)
    page.wait_for_url("**/theory?d=0.47")
    assert hand.slider.get_attribute("aria-valuetext") == "0.47"

    page.get_by_role("button", name="Play Memory d").click()
    # Up from 0.47, so it has turned at the end before the page can show this.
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


def test_a_finger_drags_it_and_a_slow_slider_waits_for_the_release(go):
    page = go("spr?tab=forecast")
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def touch(kind, *points):
        points = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    for label, follows in (("Memory d", True), ("Length n", False)):
        hand, before, address = Hand(page, label), curves(page), page.url
        watch(page)
        touch("touchStart", hand.point(0.45))
        touch("touchMove", hand.point(0.3))
        touch("touchMove", hand.point(0.15))
        if follows:
            page.wait_for_function("seen.redraws")
        settle(page)
        assert (curves(page) != before) == follows and page.url == address
        touch("touchEnd")
        page.wait_for_url(lambda url, address=address: url != address)
        settle(page)
        assert curves(page) != before
    screen.detach()
    assert page.url.endswith("&n=100")


def test_leaving_the_page_ends_a_sweep_without_moving_the_next_pages_slider(go):
    go("spr?n=50")
    page = go("theory?d=-0.49")
    page.get_by_role("button", name="Play Memory d").click()
    page.get_by_text("barely invertible").wait_for(state="detached")
    page.get_by_test_id("stTopNavLink").filter(has_text="SPR").click()
    page.get_by_text("The effect of z on y through time").wait_for()
    settle(page)
    assert page.url.endswith("/spr?n=50") and Hand(page, "Memory d").value == 0.4
    assert not problems(page)
