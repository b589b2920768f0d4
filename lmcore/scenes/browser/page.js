// A scene on a page. While a slider is held, its frames are fetched, nearest first, and drawn.
// Streamlit calls the default export after each change of an instance's data.

const AT_ONCE = 2; // requests
const REACH = { near: 8, held: 100 }; // positions fetched on each side, before and during a drag
const MOST_LINES = 4; // of frames along one slider, with the others where they were
const LINE_BYTES = 30e6;
const SLOW_MS = 1500; // a scene that takes longer is not fetched ahead
const LATE_MS = 500;
const PAUSE_MS = 700; // after a failure
const GIVE_UP_MS = 20000;
const BEHIND = "<p>The picture is behind the slider. It catches up when you let go.</p>";

const address = (name) => new URL(`_scenes/${name}`, document.baseURI);
const lines = new Map();
let vega;
let leadRoot;
let current;

function loadVega() {
  return new Promise((onload, onerror) => {
    const script = Object.assign(document.createElement("script"), { onload, onerror });
    script.src = address("vega.js");
    document.head.append(script);
  });
}

function lineFor(name) {
  const line = lines.get(name) ?? { frames: new Map(), asked: new Set(), room: Infinity };
  lines.delete(name);
  lines.set(name, line);
  if (lines.size > MOST_LINES) lines.delete(lines.keys().next().value);
  return line;
}

class Follower {
  underWay = 0;

  constructor(root) {
    this.stage = new Stage(root, (vega ??= loadVega()));
    this.listening = new AbortController();
    window.addEventListener("lmcore-slider", ({ detail }) => this.hear(detail), this.listening);
    if (leadRoot?.isConnected) this.stage.leadInto(leadRoot);
  }

  update(data, setTriggerValue) {
    if (data.ticket === this.data?.ticket) return;
    this.data = data;
    this.stage.onBrush = (cell, ends, item) => setTriggerValue("brush", { cell, ends, item });
    // A run may end after the hand has gone on, and then its frame is an old one.
    const hand = this.hand;
    const isAhead = ([key, value]) =>
      value !== data.positions[key] || (key === hand?.key && hand.state === "held");
    this.moved = Object.fromEntries([...(window.lmcoreAhead ?? [])].filter(isAhead));
    this.hand = undefined;
    if (!this.stage.frame || !Object.keys(this.moved).length) {
      this.tell("");
      this.stage.show(data.frame);
    }
    if (hand && hand.key in this.moved) this.hear(hand);
  }

  // `state` is "near", "held" or "gone"; `moved` says that the slider is off the page's value.
  hear(slider) {
    const { key, value, state, moved, low, high, step } = slider;
    if (!this.data.sliders.includes(key)) return;
    if (this.hand?.state === "held" && this.hand.key !== key && state !== "held") return;
    if (moved) this.moved[key] = value;
    const { [key]: _, ...others } = { ...this.data.positions, ...this.moved };
    const line = lineFor(JSON.stringify([this.data.family, key, Object.entries(others).sort()]));
    const at = Math.round((value - low) / step);
    const last = this.hand?.line === line ? this.hand : { at, shown: at, heading: 1 };
    const heading = Math.sign(at - last.at) || last.heading;
    const end = Math.round((high - low) / step);
    this.hand = { ...slider, line, at, end, heading, shown: last.shown };
    this.draw();
    this.fetchMore();
  }

  // The frame at the hand or, failing that, the nearest one on the way to it.
  draw() {
    const hand = this.hand;
    if (!hand?.moved) return;
    const { at, shown, line } = hand;
    for (let distance = 0; distance < Math.max(1, Math.abs(at - shown)); distance++) {
      const found = [at - distance, at + distance].find((k) => line.frames.get(k)?.rows);
      if (found === undefined) continue;
      hand.shown = found;
      this.stage.show(line.frames.get(found), true);
      break;
    }
    const exact = line.frames.get(at);
    if (exact) this.tell(exact.refusal ? `${exact.refusal}<p>The last picture stands.</p>` : "");
    else this.late ??= setTimeout(() => this.stage.say(BEHIND), LATE_MS);
  }

  tell(html) {
    clearTimeout(this.late);
    this.late = undefined;
    this.stage.say(html);
  }

  fetchMore() {
    while (this.hand && !this.pause && this.underWay < (this.slow ? 1 : AT_ONCE)) {
      const { state, moved, at, end, heading, line } = this.hand;
      if (state === "gone" || (this.slow && !moved)) return;
      const isNeeded = (k) => k >= 0 && k <= end && !line.frames.has(k) && !line.asked.has(k);
      const reach = this.slow ? 0 : Math.min(REACH[state], line.room);
      let next;
      // Twice as far ahead of the hand as behind it.
      for (let turn = 0; turn <= 2 * reach && next === undefined; turn++) {
        next = [at + heading * Math.min(turn, reach), at - heading * (turn >> 1)].find(isNeeded);
      }
      if (next === undefined) return;
      this.fetch(this.hand, next);
    }
  }

  async fetch({ key, low, step, line }, at) {
    const positions = { ...this.moved, [key]: low + at * step };
    const start = performance.now();
    line.asked.add(at);
    this.underWay += 1;
    try {
      const response = await fetch(address("frame"), {
        method: "POST",
        body: JSON.stringify({ ticket: this.data.ticket, positions }),
        signal: AbortSignal.timeout(GIVE_UP_MS),
      });
      const text = await response.text();
      if (!response.ok) throw new Error(text);
      this.keep(line, at, text);
      this.slow = performance.now() - start > SLOW_MS;
    } catch {
      // The last picture stands, and `draw` says so. The release does not depend on frames.
      this.pause ??= setTimeout(() => {
        this.pause = undefined;
        if (this.hand?.state === "held") this.fetchMore();
      }, PAUSE_MS);
    }
    line.asked.delete(at);
    this.underWay -= 1;
    this.fetchMore();
    this.painting ??= requestAnimationFrame(() => {
      this.painting = undefined;
      this.draw();
    });
  }

  keep(line, at, text) {
    line.frames.set(at, JSON.parse(text));
    line.room = Math.min(line.room, REACH.held, Math.floor(LINE_BYTES / text.length / 2));
    const centre = this.hand?.line === line ? this.hand.at : at;
    if (line.frames.size <= 2 * line.room + 1) return;
    for (const k of line.frames.keys()) if (Math.abs(k - centre) > line.room) line.frames.delete(k);
  }

  remove() {
    this.hand = undefined;
    this.listening.abort();
    this.tell("");
    this.stage.remove();
  }
}

const followers = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".scene-root");
  if (!data.frame) {
    if (root !== leadRoot) current?.stage.leadInto(root);
    leadRoot = root;
    return undefined;
  }
  if (!followers.has(root)) followers.set(root, (current = new Follower(root)));
  followers.get(root).update(data, setTriggerValue);
  // Streamlit also cleans up after a call that a newer one overtook, while the scene lives on.
  return () => root.isConnected || followers.get(root).remove();
}
