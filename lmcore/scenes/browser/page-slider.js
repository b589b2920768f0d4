// A slider on a page. It tells the page's scene of every move, and the server of the last one.

const SENDING_MS = 20;

const sliders = new WeakMap();
// By key, the positions that the server has yet to confirm. The scene is in another module.
const ahead = (window.lmcoreAhead ??= new Map());
let serial = Date.now();
let unsent = 0; // moves that Streamlit has been given, and will send from a timer

// A move that left after a link's request would take the visitor back to the slider's page.
function delayLink(event) {
  const link = event.target.closest?.("a");
  if (!link || !unsent || !event.isTrusted) return;
  event.preventDefault();
  event.stopPropagation();
  setTimeout(() => link.click(), SENDING_MS);
}
document.addEventListener("click", delayLink, true);

class PageSlider extends Slider {
  sent = 0; // the serial number of its last move

  update(data, setStateValue) {
    this.setStateValue = setStateValue;
    // While the hand is ahead of the server, the server's value is an old one.
    if (this.changed || this.sent > data.serial) return;
    ahead.delete(data.key);
    if (!this.held) this.set(data);
  }

  announce(state) {
    const { key, low, high, step, follow } = this.data;
    if (!follow) return;
    if (this.changed) ahead.set(key, this.value);
    this.box.getRootNode().host.toggleAttribute("data-moving", state === "held" && this.changed);
    const detail = { key, low, high, step, state, value: this.value, moved: ahead.has(key) };
    window.dispatchEvent(new CustomEvent("lmcore-slider", { detail }));
  }

  commit() {
    this.sent = ++serial;
    this.setStateValue("move", { value: this.value, serial });
    unsent += 1;
    setTimeout(() => (unsent -= 1), SENDING_MS);
  }

  remove() {
    super.remove();
    ahead.delete(this.data.key);
  }
}

export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".box");
  if (!sliders.has(root)) sliders.set(root, new PageSlider(parentElement));
  sliders.get(root).update(data, setStateValue);
  // Streamlit also cleans up after a call that a newer one overtook, while the slider lives on.
  return () => root.isConnected || sliders.get(root).remove();
}
