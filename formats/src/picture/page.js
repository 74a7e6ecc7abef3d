// The views of the page, and their controls.

const scene = JSON.parse(document.getElementById("scene").textContent);
const switchedOff = new Set();
const css = (colour) => `rgb(${colour})`;

// A parallel projection from the frame, which is the unit cube about the origin, to [x, y, depth] in pixels.
function cameraOf(view, pose, width, height) {
  const isSpace = view.axes.length === 3, longest = Math.max(...view.size.slice(0, view.axes.length));
  const room = isSpace ? [width - 40, height - 40] : [width - 78, height - 52];
  const middle = isSpace ? [width / 2, height / 2] : [width / 2 + 25, height / 2 - 14];
  let stretch = view.size.map((side) => (view.toScale ? side / longest : 1));
  if (!isSpace && !view.toScale) stretch = [room[0] / room[1], 1, 1];
  const turnBy = ({ yaw, pitch }) => {
    const sine = Math.sin(yaw), cosine = Math.cos(yaw), rise = Math.sin(pitch), level = Math.cos(pitch);
    const turn = [[cosine, -sine, 0], [-rise * sine, -rise * cosine, -level], [-level * sine, -level * cosine, rise]];
    return isSpace ? turn : [[1, 0, 0], [0, -1, 0], [0, 0, 0]];
  };
  const seen = turnBy(scene).map((row) => row.reduce((sum, entry, k) => sum + Math.abs(entry) * stretch[k], 0));
  const fit = Math.min(room[0] / seen[0], room[1] / seen[1]), scale = fit * pose.zoom, turn = turnBy(pose);
  const [x, y, z] = turn.map((row) => row.map((entry, k) => entry * stretch[k] * scale));
  const project = (points, i = 0) => {
    const a = points[i] - pose.focus[0], b = points[i + 1] - pose.focus[1], c = points[i + 2] - pose.focus[2];
    return [middle[0] + x[0] * a + x[1] * b + x[2] * c, middle[1] + y[0] * a + y[1] * b + y[2] * c, z[0] * a + z[1] * b + z[2] * c];
  };
  // The step in the frame that moves a point by so many pixels.
  const back = (right, down) => stretch.map((factor, k) => (turn[0][k] * right + turn[1][k] * down) / (factor * scale));
  const half = seen.map((side) => (side * fit) / 2);
  return { width, height, middle, half, stretch, turn, scale, project, back };
}

// Round values between two others, with their labels.
function ticks(from, to, count) {
  const power = 10 ** Math.floor(Math.log10((to - from) / count));
  const step = power * ([1, 2, 5].find((factor) => (to - from) / (power * factor) <= count) ?? 10);
  const values = Array.from({ length: count + 2 }, (_, k) => (Math.ceil(from / step - 1e-9) + k) * step);
  const label = (value) => {
    const short = Number(value.toPrecision(15));
    return short && (Math.abs(short) >= 1e7 || Math.abs(short) < 1e-4) ? short.toExponential() : `${short}`;
  };
  return [...new Set(values)].filter((value) => value <= to + 1e-9 * step).map((value) => [value, label(value)]);
}

// Draws the axes of a line or a plane, and clips to them.
function drawPlaneFrame(context, view, pose, { middle, half, back, project }) {
  const [left, top, right, bottom] = [middle[0] - half[0], middle[1] - half[1], middle[0] + half[0], middle[1] + half[1]];
  context.strokeRect(left, top, right - left, bottom - top);
  const reach = back(half[0], -half[1]);
  view.axes.forEach((name, axis) => {
    const [from, to] = [-1, 1].map((sign) => view.center[axis] + (pose.focus[axis] + sign * reach[axis]) * view.size[axis]);
    let count = Math.max(2, Math.floor(half[axis] / (axis ? 22 : 24)));
    const widest = () => Math.max(0, ...ticks(from, to, count).map(([, label]) => context.measureText(label).width));
    if (!axis) count = Math.max(1, Math.min(count, Math.floor((2 * half[0]) / (widest() + 14))));
    context.textAlign = axis ? "right" : "center";
    for (const [value, label] of ticks(from, to, count)) {
      const at = project([0, 1, 2].map(() => (value - view.center[axis]) / view.size[axis]))[axis];
      context.fillText(label, axis ? left - 7 : at, axis ? at : bottom + 14, axis ? left - 8 : undefined);
      context.fillRect(...(axis ? [left - 4, at - 0.5, 4, 1] : [at - 0.5, bottom, 1, 4]));
    }
    context.save();
    context.textAlign = "center";
    context.translate(...(axis ? [Math.max(8, left - widest() - 18), middle[1]] : [middle[0], bottom + 30]));
    context.rotate((-axis * Math.PI) / 2);
    context.fillText(name, 0, 0);
    context.restore();
  });
  context.beginPath();
  context.rect(left - 8, top - 8, right - left + 16, bottom - top + 16);
  context.clip();
}

function drawSpaceFrame(context, view, { project }) {
  context.textAlign = "center";
  const center = project([0, 0, 0]);
  view.axes.forEach((name, axis) => {
    const edges = [[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]].map((others) =>
      [-0.5, 0, 0.5].map((along) => project([...others.slice(0, axis), along, ...others.slice(axis)])));
    context.beginPath();
    for (const [from, , to] of edges) {
      context.moveTo(from[0], from[1]);
      context.lineTo(to[0], to[1]);
    }
    context.stroke();
    const outward = ([, at]) => (axis === 2 ? -at[0] : at[1]);
    const [from, at, to] = edges.reduce((best, edge) => (outward(edge) > outward(best) ? edge : best));
    const angle = Math.atan((to[1] - from[1]) / (to[0] - from[0] || 1e-9));
    const side = Math.sign((at[1] - center[1]) * Math.cos(angle) - (at[0] - center[0]) * Math.sin(angle));
    const digits = (value) => Math.min(17, Math.max(3, 3 + Math.ceil(Math.log10(Math.abs(value) / view.size[axis]))));
    const ends = [-0.5, 0.5].map((end) => view.center[axis] + end * view.size[axis]);
    context.save();
    context.translate(at[0], at[1]);
    context.rotate(angle);
    context.fillText(`${name}: ${ends.map((end) => Number(end.toPrecision(digits(end)))).join(" to ")}`, 0, 11 * side);
    context.restore();
  });
}

function drawRegions(context, { colour, meshes }, { project }) {
  const region = new Path2D();
  for (const { points, quads } of meshes) {
    for (let q = 0; q < quads.length; q += 4) {
      const corners = quads.slice(q, q + 4).map((index) => project(points, 3 * index));
      const [a, b, c, d] = corners;
      if ((c[0] - a[0]) * (d[1] - b[1]) < (c[1] - a[1]) * (d[0] - b[0])) corners.reverse();
      corners.forEach(([x, y], k) => (k ? region.lineTo(x, y) : region.moveTo(x, y)));
    }
  }
  context.fillStyle = `rgba(${colour}, 0.35)`;
  context.fill(region);
}

// Hidden parts of lines are thin and pale.
function drawLines(context, { colour, stroke, lines }, { project }, isHidden) {
  const paths = [new Path2D(), new Path2D()];
  for (const points of lines) {
    let last = project(points), current = null;
    for (let i = 3; i < points.length; i += 3) {
      const next = project(points, i), path = paths[isHidden(last.map((value, k) => (value + next[k]) / 2)) ? 0 : 1];
      if (path !== current) path.moveTo(last[0], last[1]);
      path.lineTo(next[0], next[1]);
      [last, current] = [next, path];
    }
  }
  paths.forEach((path, isSeen) => {
    context.strokeStyle = `rgba(${colour}, ${isSeen ? 1 : 0.42})`;
    context.lineWidth = stroke * (isSeen ? 1 : 0.65);
    context.stroke(path);
  });
}

function drawMarkers(context, { colour, symbol, filled, markers }, { project }) {
  const path = new Path2D(symbol);
  Object.assign(context, { fillStyle: css(colour), strokeStyle: filled ? "#fff" : css(colour), lineWidth: 1.5 });
  for (const { at } of markers) {
    context.save();
    context.translate(...project(at).slice(0, 2));
    if (filled) context.fill(path);
    context.stroke(path);
    context.restore();
  }
}

function draw(canvas, view, pose, isRough) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio];
  if (!width) return;
  Object.assign(canvas, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
  const context = canvas.getContext("2d"), camera = cameraOf(view, pose, width, height);
  const layers = view.layers.filter((layer) => !switchedOff.has(layer.name));
  context.scale(ratio, ratio);
  Object.assign(context, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round", lineCap: "round" });
  Object.assign(context, { fillStyle: "#5b6575", strokeStyle: "#d3d8df" });
  let isHidden = () => false;
  if (view.axes.length === 3) {
    drawSpaceFrame(context, view, camera);
    isHidden = drawMeshes(context, layers, camera, isRough ? 0.75 : 2);
  } else {
    drawPlaneFrame(context, view, pose, camera);
    layers.forEach((layer) => drawRegions(context, layer, camera));
  }
  for (const layer of layers) {
    drawLines(context, layer, camera, isHidden);
    drawMarkers(context, layer, camera);
  }
}

// Gives a canvas its controls, and returns the function that draws it.
function attach(canvas, view) {
  const start = () => ({ yaw: scene.yaw, pitch: scene.pitch, zoom: 1, focus: [0, 0, 0] });
  let pose = start(), frame = 0, rest = 0;
  const camera = () => cameraOf(view, pose, canvas.clientWidth, canvas.clientHeight);
  const redraw = () => draw(canvas, view, pose, false);
  const moved = () => {
    cancelAnimationFrame(frame);
    clearTimeout(rest);
    frame = requestAnimationFrame(() => {
      draw(canvas, view, pose, true);
      rest = setTimeout(redraw, 150);
    });
  };
  const shift = (right, down) => {
    const step = camera().back(right, view.axes.length > 1 ? down : 0);
    pose.focus = pose.focus.map((value, k) => value - step[k]);
  };
  const drag = (right, down, isShift) => {
    if (isShift || view.axes.length < 3) return shift(right, down);
    pose.yaw += right / 150;
    pose.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, pose.pitch + down / 150));
  };
  const zoom = (factor, right, down) => {
    shift(-right, -down);
    pose.zoom = Math.max(0.1, Math.min(1e13, pose.zoom * factor));
    shift(right, down);
  };
  const describe = ({ offsetX, offsetY }) => {
    const { project } = camera();
    const isNear = ({ at }) => Math.hypot(project(at)[0] - offsetX, project(at)[1] - offsetY) < 9;
    const lines = view.layers.flatMap(({ name, markers }) => markers.filter(isNear).map(({ place, remark }) =>
      `${name} near (${place.slice(0, view.axes.length).map((value) => Number(value.toPrecision(10))).join(", ")}) ${remark}`));
    canvas.title = lines.slice(0, 8).join("\n");
  };
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return describe(event);
    drag(event.movementX, event.movementY, event.shiftKey);
    moved();
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [x, y] = camera().middle;
    zoom(Math.exp(-event.deltaY / (event.deltaMode ? 12 : 400)), event.offsetX - x, event.offsetY - y);
    moved();
  }, { passive: false });
  canvas.ondblclick = () => {
    pose = start();
    redraw();
  };
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if ((!step && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (step) drag(...step, event.shiftKey);
    else zoom(factor, 0, 0);
    moved();
  };
  new ResizeObserver(redraw).observe(canvas);
  return redraw;
}

const redraws = [...document.querySelectorAll("canvas")].map((canvas, index) => attach(canvas, scene.views[index]));
for (const box of document.querySelectorAll("input")) {
  box.checked = true;
  box.onchange = () => {
    switchedOff[box.checked ? "delete" : "add"](box.value);
    redraws.forEach((redraw) => redraw());
  };
}
