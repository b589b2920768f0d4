// A scene in a file (kit/document.py), which holds a frame for every position of its sliders.

const element = (id) => document.getElementById(id);
const bytes = Uint8Array.from(atob(element("packed").textContent), (each) => each.charCodeAt(0));
const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
const { sliders: described, frames, pieces } = await new Response(unzipped).json();
for (const frame of frames) frame.pieces = pieces;

const stage = new Stage(element("stage"), Promise.resolve());
stage.leadInto(element("lead"));

function draw() {
  const frame = frames[sliders.reduce((k, each) => k * (each.data.high + 1) + each.value, 0)];
  stage.say(frame.refusal ? `${frame.refusal}<p>The last picture stands.</p>` : "");
  if (frame.rows) stage.show(frame, sliders.some((each) => each.held && each.changed));
}

class FileSlider extends Slider {
  announce = draw;
  commit() {}
}

const sliders = described.map((data) => {
  const root = add(element("sliders"), "").attachShadow({ mode: "open" });
  root.append(element("slider").content.cloneNode(true));
  const slider = new FileSlider(root);
  slider.set(data);
  return slider;
});
draw();
