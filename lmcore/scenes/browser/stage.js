// Draws frames (kit/frame.py). Each chart's Vega view is built once, and then fed changed data.

const RESIZE_MS = 200; // without a new width, after which the charts are built again
// Idle after a drag's frame, before tooltips and unseen charts catch up. That costs several frames,
// so it must not fall between the frames of a slow computer.
const REST_MS = 600;
const LEGEND_PIXELS = 24; // a chart of which no more is on the screen counts as unseen
// The shares that may run off a chart before its axis gives way: of any curve, and of most.
const MOST_OF_ONE = 1 / 3;
const MOST_OF_EACH = 0.1;
const REACH_PX = 5; // of a click, on either side; a pointer that moves further drags
const FEWEST_IN_CURVE = 3; // fewer values are reference lines or labels

// In the page's own text colour, so that a change of theme needs no redraw.
const INK = { labelColor: "currentColor", labelOpacity: 0.75, titleColor: "currentColor" };
const LOOK = {
  background: null,
  view: { stroke: null },
  legend: INK,
  axis: {
    ...INK,
    titleOpacity: 0.75,
    titleFontWeight: "normal",
    gridColor: "currentColor",
    gridOpacity: 0.12,
    domain: false,
    ticks: false,
    labelPadding: 6,
  },
  axisX: { grid: false },
};
const FRAMING = {
  // The height is that of the plot, however many rows the legend takes.
  autosize: { type: "fit-x", contains: "padding" },
  padding: { left: 2, right: 6, top: 2, bottom: 4 },
};

function add(parent, className) {
  return parent.appendChild(Object.assign(document.createElement("div"), { className }));
}

// While `held`, words may take more room but never less, so that the charts do not bounce.
function write(element, html = "", held = false) {
  if (!held) element.style.minHeight = "";
  else if (element.restingHeight) element.style.minHeight = `${element.restingHeight}px`;
  if (element.written !== html) element.innerHTML = element.written = html;
}
const heights = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) target.restingHeight = contentRect.height;
});

function column(piece) {
  if (piece[0] === "[") return JSON.parse(piece);
  const text = atob(piece.slice(1));
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new (piece[0] === "4" ? Float32Array : Float64Array)(bytes.buffer);
}

function rowsOf(fields, pieces) {
  const rows = [];
  for (const [field, name] of Object.entries(fields)) {
    column(pieces[name]).forEach((value, k) => {
      (rows[k] ??= {})[field] = Number.isNaN(value) ? null : value;
    });
  }
  return rows;
}

// A legend's columns are counted for a narrow font (drawing/legend.py), so a wide one is set smaller.
function withLegendsIn(font) {
  const pen = Object.assign(new OffscreenCanvas(1, 1).getContext("2d"), { font: `12px ${font}` });
  const sample = "One-step prediction";
  const labelFontSize = 12 * Math.min(1, (5.4 * sample.length) / pen.measureText(sample).width);
  return (key, value) => (key === "legend" && value ? { ...value, labelFontSize } : value);
}

const isOutside = ({ y, y2 }, [low, high]) =>
  [y, y2].some((height) => height != null && (height < low || height > high));

function hidesMuch(curves, limits) {
  const shares = curves
    .map((rows) => rows.filter((row) => row.y != null))
    .filter((rows) => rows.length >= FEWEST_IN_CURVE)
    .map((rows) => rows.filter((row) => isOutside(row, limits)).length / rows.length)
    .sort((a, b) => a - b);
  const median = (shares[(shares.length - 1) >> 1] + shares[shares.length >> 1]) / 2;
  return shares.at(-1) > MOST_OF_ONE || median > MOST_OF_EACH;
}

class Cell {
  fed = {}; // by data set: the mark of what the view holds
  decoded = {}; // by data set: the last rows, and their mark
  limits = {}; // of each panel's y axis, as drawn
  seen = true;

  constructor(row, stage) {
    this.stage = stage;
    this.root = add(row, "scene-cell");
    [this.head, this.plot, this.foot] = ["head", "plot", "foot"].map((part) =>
      add(this.root, `scene-${part}`),
    );
    for (const words of [this.head, this.foot]) heights.observe(words);
    this.plot.role = "img";
    this.watchers = [
      new IntersectionObserver((entries) => (this.seen = entries.at(-1).isIntersecting), {
        rootMargin: `0px 0px -${LEGEND_PIXELS}px`,
      }),
      new ResizeObserver(([{ contentRect }]) => {
        this.width = Math.floor(contentRect.width);
        if (this.drawnWidth !== undefined && this.width !== this.drawnWidth) stage.rest(RESIZE_MS);
      }),
    ];
    for (const watcher of this.watchers) watcher.observe(this.plot);
    this.plot.addEventListener("pointerdown", () =>
      window.addEventListener("pointerup", () => setTimeout(() => this.brushed()), { once: true }),
    );
    this.plot.addEventListener("pointerdown", (event) => (this.pressed = event), true);
    this.plot.addEventListener("click", (event) => this.offerMenu(event));
  }

  offerMenu({ clientX, clientY, detail }) {
    this.root.querySelector(".scene-menu")?.remove();
    const moved = Math.hypot(clientX - this.pressed?.clientX, clientY - this.pressed?.clientY);
    if (!this.menu?.length || !this.view || detail > 1 || moved > REACH_PX) return;
    const [plot, cell] = [this.plot, this.root].map((each) => each.getBoundingClientRect());
    const [x, scale] = [clientX - plot.left - FRAMING.padding.left - this.view.origin()[0], this.view.scale("x")];
    if (x < 0 || x > scale.range()[1]) return;
    const ends = [x - REACH_PX, x + REACH_PX].map((pixel) => Number(scale.invert(pixel)));
    const menu = Object.assign(add(this.root, "scene-menu"), { popover: "auto", role: "menu" });
    this.menu.forEach((textContent, item) => {
      const onclick = () => {
        menu.remove();
        this.stage.onBrush(this.stage.cells.flat().indexOf(this), ends, item);
      };
      menu.append(Object.assign(document.createElement("button"), { textContent, onclick, role: "menuitem" }));
    });
    menu.showPopover();
    // Beside the pointer, so that the second click of a pair still reaches the chart.
    const left = clientX + 12 + menu.offsetWidth < cell.right ? clientX + 12 : clientX - 12 - menu.offsetWidth;
    const top = Math.min(clientY - 12, innerHeight - menu.offsetHeight);
    Object.assign(menu.style, { left: `${Math.max(left, 0)}px`, top: `${top}px` });
  }

  async draw(cell, pieces, { held, brisk }) {
    write(this.head, cell.head, held);
    write(this.foot, cell.foot, held);
    this.root.style.flexGrow = cell.width ?? 1;
    this.plot.hidden = !cell.spec;
    this.menu = cell.menu;
    if (!cell.spec) return this.clear();
    if (brisk && !this.seen) return undefined;
    this.plot.ariaLabel = this.head.querySelector("strong")?.textContent;
    this.plot.style.minHeight = `${cell.height}px`;
    await this.stage.vega;

    const [spec, data] = this.still(cell, this.decode(cell, pieces, brisk), held);
    const width = brisk ? this.drawnWidth : this.plot.clientWidth;
    if (spec !== this.spec || width !== this.drawnWidth || this.isBrushed) {
      await this.build(pieces[spec] ?? this.specText, data);
      this.spec = spec;
    } else {
      const changed = Object.keys(data).filter((name) => data[name].mark !== this.fed[name]);
      for (const name of changed) this.feed(name, data[name].rows);
      // Another y axis may have wider labels.
      if (changed.some((name) => /^(\d+\/)?y$/.test(name))) this.view.resize();
      if (changed.length) await this.view.runAsync();
    }
    for (const name in data) this.fed[name] = data[name].mark;
    return undefined;
  }

  // Rows are changed in place, so that Vega keeps their marks and the browser its elements.
  feed(name, rows) {
    const [held, changes] = [this.view.data(name), this.view.changeset()];
    const isNamed = Object.values(rows[0] ?? {}).some((value) => typeof value === "string");
    const kept = isNamed ? 0 : Math.min(held.length, rows.length);
    for (let k = 0; k < kept; k++) {
      for (const field in rows[k]) {
        if (held[k][field] !== rows[k][field]) changes.modify(held[k], field, rows[k][field]);
      }
    }
    const added = rows.slice(kept).map((row) => ({ ...row }));
    this.view.change(name, changes.remove(held.slice(kept)).insert(added));
  }

  decode(cell, pieces, brisk) {
    const data = {};
    for (const [name, fields] of Object.entries(cell.data)) {
      // The unseen strips that carry the tooltips are most of a chart's marks. One stays, as Vega
      // would log a warning for each empty column.
      const idle = brisk && /^(\d+\/)?hover$/.test(name);
      const mark = idle ? "idle" : Object.values(fields).join();
      if (this.decoded[name]?.mark !== mark) {
        this.decoded[name] = { mark, rows: rowsOf(fields, pieces).slice(0, idle ? 1 : undefined) };
      }
      data[name] = this.decoded[name];
    }
    return data;
  }

  // During a drag a y axis stays as it was, unless that would hide much of a curve. So does the
  // spec, while it suits the data: a linear axis does not turn logarithmic under the hand.
  still(cell, data, held) {
    const layers = (panel) =>
      Object.keys(data).filter((name) => name.startsWith(panel) && /^\d/.test(name.slice(panel.length)));
    const ends = (panel) => this.limits[panel].rows.map((row) => row.y);
    const holds = (panel) =>
      panel in this.limits && !hidesMuch(layers(panel).map((name) => data[name].rows), ends(panel));
    const names = Object.keys(data).join();
    const holding = held ? cell.still.filter(holds) : [];
    const keepsSpec = held && names === this.names && holding.length === cell.still.length;
    const before = keepsSpec || cell.scales === this.scales ? this.limits : {};
    const limitsOf = (panel) => (holding.includes(panel) && before[panel]) || data[`${panel}y`];
    this.limits = Object.fromEntries(cell.still.map((panel) => [panel, limitsOf(panel)]));
    if (!keepsSpec) [this.names, this.scales] = [names, cell.scales];
    for (const panel of cell.still) {
      data[`${panel}y`] = this.limits[panel];
      // Words are not clipped, so off the axis they would stretch the chart.
      for (const name of layers(panel).filter((each) => "words" in cell.data[each])) {
        const rows = data[name].rows.filter((row) => !isOutside(row, ends(panel)));
        data[name] = { rows, mark: data[name].mark + rows.length };
      }
    }
    return [keepsSpec ? this.spec : cell.spec, data];
  }

  async build(specText, data) {
    const font = getComputedStyle(this.plot).fontFamily;
    const spec = { ...JSON.parse(specText, withLegendsIn(font)), ...FRAMING, datasets: {} };
    for (const name in data) spec.datasets[name] = data[name].rows.map((row) => ({ ...row }));
    const width = this.plot.clientWidth;
    for (const panel of spec.vconcat ?? [spec]) panel.width = Math.max(width, 100);
    this.embedded?.finalize();
    const config = { ...LOOK, font };
    const holder = this.plot.firstChild ?? add(this.plot, "");
    const options = { renderer: "svg", actions: false, mode: "vega-lite", config };
    this.embedded = await window.vegaEmbed(holder, spec, options);
    this.view = this.embedded.view;
    this.hasBrush = spec.params?.some((parameter) => parameter.name === "brush");
    [this.specText, this.drawnWidth, this.isBrushed] = [specText, width, false];
  }

  brushed() {
    const ends = this.hasBrush && this.view?.signal("brush").x;
    if (!ends) return;
    this.isBrushed = true; // the rectangle would outlast the gap that it made
    this.stage.onBrush(this.stage.cells.flat().indexOf(this), ends.map(Number));
  }

  clear() {
    this.embedded?.finalize();
    this.plot.replaceChildren();
    this.embedded = this.view = this.spec = this.names = this.drawnWidth = undefined;
  }

  remove() {
    this.clear();
    for (const watcher of this.watchers) watcher.disconnect();
    for (const words of [this.head, this.foot]) heights.unobserve(words);
    this.root.remove();
  }
}

class Stage {
  cells = []; // by row
  onBrush = () => {};

  // `vega` is a promise that the script has loaded.
  constructor(root, vega) {
    this.vega = vega;
    this.root = add(root, "scene");
    this.body = add(this.root, "scene-rows");
    this.status = Object.assign(add(this.root, "scene-status"), { role: "status" });
  }

  leadInto(root) {
    root.replaceChildren();
    const top = add(root, "scene");
    [this.lead, this.warnings] = [add(top, "scene-head"), add(top, "scene-warnings")];
    for (const words of [this.lead, this.warnings]) heights.observe(words);
    if (this.frame) this.writeLead();
  }

  // `held` says that a hand is on a slider, so that axes and layout should stay still.
  show(frame, held = false) {
    if (frame === this.frame && held === this.held) return;
    [this.frame, this.held] = [frame, held];
    this.request(held);
  }

  // A word in the corner, where it moves nothing.
  say(html = this.word) {
    this.word = html;
    write(this.status, (html ?? "") + (this.aside ?? ""));
  }

  rest(ms) {
    clearTimeout(this.resting);
    this.root.ariaBusy = true;
    this.resting = setTimeout(() => this.request(false), ms);
  }

  async request(brisk) {
    clearTimeout(this.resting);
    [this.resting, this.wanted] = [undefined, { brisk }];
    if (this.drawing) return;
    this.root.ariaBusy = this.drawing = true;
    try {
      while (this.wanted && !this.removed) {
        const manner = { ...this.wanted, held: this.held };
        this.wanted = undefined;
        await this.draw(this.frame, manner);
        if (manner.brisk && !this.wanted && !this.removed) this.rest(REST_MS);
      }
    } catch (error) {
      this.say("<p>The charts could not be drawn. Reload the page.</p>");
      throw error;
    } finally {
      this.drawing = false;
      this.root.ariaBusy = Boolean(this.resting);
    }
  }

  writeLead() {
    const { lead, warnings } = this.frame;
    // During a drag the box of warnings neither comes nor goes.
    if (!this.held) this.isBoxed = Boolean(warnings);
    this.aside = this.isBoxed ? "" : warnings;
    this.say();
    if (!this.lead) return;
    write(this.lead, lead, this.held);
    write(this.warnings, this.isBoxed ? warnings || "<p>No warning here.</p>" : "", this.held);
  }

  async draw({ rows, pieces }, manner) {
    this.writeLead();
    while (this.cells.length > rows.length) {
      for (const cell of this.cells.pop()) cell.remove();
      this.body.lastChild.remove();
    }
    rows.forEach((row, k) => {
      const [cells, line] = [(this.cells[k] ??= []), this.body.children[k] ?? add(this.body, "scene-row")];
      while (cells.length > row.length) cells.pop().remove();
      while (cells.length < row.length) cells.push(new Cell(line, this));
    });
    const cells = this.cells.flat();
    await Promise.all(rows.flat().map((cell, k) => cells[k].draw(cell, pieces, manner)));
  }

  remove() {
    this.removed = true;
    clearTimeout(this.resting);
    for (const cell of this.cells.flat()) cell.remove();
  }
}
