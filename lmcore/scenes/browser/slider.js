// A slider with a play button (kit/slider.py). A subclass says what a move does: `announce` hears
// whether a hand is "near", has it "held" or is "gone", and `commit` that it was let go elsewhere.

const SWEEP_MS = 4000; // from one end to the other
const KEY_REST_MS = 350; // keys count as one drag until they have rested this long
const MOVING_KEYS = /^(Arrow|Page|Home$|End$)/;
const CONTROLS = "a, button, input, label, summary, textarea, [role=tab], [role=option]";

class Slider {
  held = false; // by a pointer, a key or the play button
  playing = false;
  changed = false; // since it was last let go

  constructor(root) {
    for (const part of ["box", "label", "help", "tip", "play", "input", "output"]) {
      this[part] = root.querySelector(`.${part}`);
    }
    this.listening = new AbortController();
    const on = (target, types, listener) => {
      const options = { capture: true, signal: this.listening.signal };
      for (const type of types.split(" ")) target.addEventListener(type, listener, options);
    };
    on(this.input, "pointerdown", () => this.hold("pointer"));
    on(window, "pointerup pointercancel blur", (event) => {
      const ownBlur = event.type === "blur" && event.target !== window;
      // After the browser has moved the thumb, which for a tap comes last.
      if (this.held === "pointer" && !ownBlur) this.releaseIn(0);
    });
    on(this.input, "keydown", (event) => MOVING_KEYS.test(event.key) && this.hold("key"));
    on(this.input, "keyup", () => this.held === "key" && this.releaseIn(KEY_REST_MS));
    on(this.input, "blur", () => this.held === "key" && this.release());
    on(this.input, "input", () => this.moved());
    on(this.play, "click", () => (this.playing ? this.release() : this.sweep()));
    on(this.box, "pointerenter focusin", () => this.held || this.announce("near"));
    on(this.box, "pointerleave", (event) => {
      if (event.target === this.box && !this.held) this.announce("gone");
    });
    // A later move of ours would interrupt whatever another control starts, so finish first.
    on(document, "pointerdown focusin keydown", (event) => {
      const path = event.composedPath();
      const elsewhere = !path.includes(this.box) && path.some((node) => node.matches?.(CONTROLS));
      if (!elsewhere && event.key !== "Escape") return;
      if (this.playing || this.held === "key") this.release();
    });
  }

  get value() {
    return this.input.valueAsNumber;
  }

  set(data) {
    this.data = data;
    const { low: min, high: max, step, value } = data;
    Object.assign(this.input, { min, max, step, value });
    this.label.textContent = data.label;
    this.tip.textContent = data.help;
    this.play.hidden = !data.follow;
    this.help.ariaLabel = `Help for ${data.label}`;
    this.showPlaying(false);
    this.show(data.text);
  }

  show(text) {
    const { low, high, step, names, decimals } = this.data;
    const value = this.value;
    text ??= names ? names[Math.round((value - low) / step)] : value.toFixed(decimals);
    this.output.textContent = this.input.ariaValueText = text;
    this.input.style.setProperty("--share", (value - low) / (high - low));
  }

  showPlaying(playing) {
    this.playing = playing;
    this.box.classList.toggle("playing", playing);
    this.play.ariaLabel = this.play.title = `${playing ? "Pause" : "Play"} ${this.data.label}`;
  }

  hold(by) {
    if (this.playing) this.release();
    clearTimeout(this.resting);
    this.held = by;
    this.announce("held");
  }

  moved() {
    this.show();
    this.changed = true;
    if (!this.held) this.release(); // as assistive technology moves it
    else this.announce("held");
  }

  releaseIn(milliseconds) {
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.release(), milliseconds);
  }

  release() {
    clearTimeout(this.resting);
    cancelAnimationFrame(this.frame);
    this.showPlaying(false);
    this.held = false;
    this.announce("gone");
    if (this.changed) this.commit();
    this.changed = false;
  }

  sweep() {
    this.hold("play");
    this.showPlaying(true);
    const { low, high } = this.data;
    let phase = (this.value - low) / (high - low); // up from 0 to 1, back from 1 to 2
    let before;
    const advance = (now) => {
      // A hidden tab gets no frames, and should go on from where it was.
      phase = (phase + Math.min(now - (before ?? now), 250) / SWEEP_MS) % 2;
      before = now;
      const last = this.input.value;
      this.input.value = low + (high - low) * Math.min(phase, 2 - phase);
      if (this.input.value !== last) this.moved();
      this.frame = requestAnimationFrame(advance);
    };
    this.frame = requestAnimationFrame(advance);
  }

  remove() {
    this.listening.abort();
    clearTimeout(this.resting);
    cancelAnimationFrame(this.frame);
  }
}
