"""Holding a slider in Chromium, and watching what the page does meanwhile."""

import re

from tests.browser.harness import CHART

HOME = re.compile("Memory d")  # the label there also holds the value
# The views that follow the drag: an address, and the label of a slider there.
LIVE = {
    "theory": ("theory", "Memory d"),
    "missing data": ("missing-data?method=reml", "Share missing"),
    "what if": ("fit?what_if=true", "Memory d"),
    "SPR": ("spr?tab=overview", "Memory d"),
}

_DRAWING = """selector => [...document.querySelector(selector)
    .querySelectorAll(".mark-line.role-mark path")].map(path => path.getAttribute("d")).join()"""
_STEP = """(input, count) => {
    input.stepUp(count);
    input.dispatchEvent(new Event("input"));
}"""
# A redraw is a frame in which the first chart's marks have changed.
_WATCH = """selector => {
    window.seen = {redraws: 0, rebuilt: 0, flickers: [], axes: new Set(), tops: new Set()};
    const charts = () => [...document.querySelectorAll(selector)];
    const drawings = () => charts().map(chart => chart.querySelector(".marks"));
    let changed = false, before = drawings();
    window.watcher?.disconnect();
    window.watcher = new MutationObserver(changes => {
        const first = charts()[0];
        changed ||= changes.some(change => first?.contains(change.target));
    });
    watcher.observe(document.body, {subtree: true, childList: true, attributeFilter: ["d"]});
    const own = seen, look = () => {
        if (own !== seen) return;
        requestAnimationFrame(look);
        if (window.thorough) {
            const stale = [...document.querySelectorAll('[data-stale="true"]')]
                .find(part => part.checkVisibility() && getComputedStyle(part).opacity < 1);
            const blank = charts().some(chart => !chart.querySelector(".role-mark"));
            if (blank) seen.flickers.push("a blank chart");
            if (stale) seen.flickers.push(`dimmed: ${stale.textContent}`);
        }
        if (!changed) return;
        changed = false;
        seen.redraws += 1;
        seen.painted = performance.now();
        const now = drawings();
        seen.rebuilt += now.some((drawing, k) => drawing !== before[k]);
        before = now;
        if (!window.thorough) return;
        const labels = document.querySelectorAll(`${selector} .role-axis-label`);
        const text = group => [...group.children].map(label => label.textContent).sort();
        seen.axes.add(JSON.stringify([...labels].map(text)));
        seen.tops.add(charts()[0].getBoundingClientRect().top);
    };
    look();
}"""


class Hand:
    """The mouse on one slider. Positions are shares of its length."""

    def __init__(self, page, label):
        self.page, self.slider = page, page.get_by_role("slider", name=label, exact=True)
        self.slider.scroll_into_view_if_needed()
        self.box = self.slider.bounding_box()

    def point(self, share):
        return self.box["x"] + share * self.box["width"], self.box["y"] + self.box["height"] / 2

    def move(self, share, steps=1):
        self.page.mouse.move(*self.point(share), steps=steps)

    def press(self, share):
        self.move(share)
        self.page.mouse.down()

    def release(self):
        self.page.mouse.up()

    def step(self, count):
        """Move a held slider as a pointer would, which spares finding the pixel."""
        self.slider.evaluate(_STEP, count)

    @property
    def value(self):
        return float(self.slider.input_value())


def curves(page):
    marks = page.locator(CHART).first.locator(".mark-line.role-mark path")
    return marks.evaluate_all("paths => paths.map(path => path.getAttribute('d'))")


def redrawn(page, act, *arguments):
    """Act, and wait until the first chart has changed."""
    before = page.evaluate(_DRAWING, CHART)
    act(*arguments)
    page.wait_for_function(f"([chart, was]) => ({_DRAWING})(chart) !== was", arg=[CHART, before])


def watch(page, thorough=False):
    """Start counting for `seen`. `thorough` adds what takes time: flicker, axes and position."""
    page.evaluate("thorough => { window.thorough = thorough }", thorough)
    page.evaluate(_WATCH, CHART)


def seen(page):
    """Counts of redraws, rebuilt charts and distinct axes and tops; what was blank or dimmed."""
    return page.evaluate("({...seen, axes: seen.axes.size, tops: seen.tops.size})")
