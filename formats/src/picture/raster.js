// Shaded, translucent meshes by depth buffers, so that the page needs no WebGL.

// Unit normals at a mesh's points, whose coordinates are multiplied by `stretch`.
function normalsOf({ points, quads }, stretch) {
  const normals = new Float64Array(points.length);
  const step = (from, to) => [0, 1, 2].map((k) => (points[3 * to + k] - points[3 * from + k]) * stretch[k]);
  for (let q = 0; q < quads.length; q += 4) {
    const a = step(quads[q], quads[q + 2]), b = step(quads[q + 1], quads[q + 3]);
    const normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    for (let corner = 0; corner < 4; corner++) {
      for (let k = 0; k < 3; k++) normals[3 * quads[q + corner] + k] += normal[k];
    }
  }
  for (let i = 0; i < normals.length; i += 3) {
    const length = Math.hypot(normals[i], normals[i + 1], normals[i + 2]) || 1;
    for (let k = 0; k < 3; k++) normals[i + k] /= length;
  }
  return normals;
}

// Keeps the nearest depth, and the light there, in each pixel of a triangle. A corner is [x, y, depth, light].
function fillTriangle({ depths, lights }, width, height, a, b, c) {
  const area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  if (!area) return;
  const left = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0])));
  const right = Math.min(width - 1, Math.max(a[0], b[0], c[0]));
  const bottom = Math.min(height - 1, Math.max(a[1], b[1], c[1]));
  for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const u = ((x - a[0]) * (c[1] - a[1]) - (y - a[1]) * (c[0] - a[0])) / area;
      const v = ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])) / area;
      if (u < -1e-9 || v < -1e-9 || u + v > 1 + 1e-9) continue;
      const depth = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]), pixel = y * width + x;
      if (depth > depths[pixel]) {
        depths[pixel] = depth;
        lights[pixel] = a[3] + u * (b[3] - a[3]) + v * (c[3] - a[3]);
      }
    }
  }
}

// Draws the front of each layer, at `density` pixels to one of the page. Returns a test for being hidden by them.
function drawMeshes(context, layers, camera, density) {
  const width = Math.ceil(camera.width * density), height = Math.ceil(camera.height * density);
  const lamp = [0, 1, 2].map((k) => -0.3 * camera.turn[0][k] - 0.4 * camera.turn[1][k] + 0.866 * camera.turn[2][k]);
  // Layers of one colour share a buffer, which bounds the memory.
  const byColour = new Map();
  for (const { colour, meshes } of layers.filter((layer) => layer.meshes.length)) {
    if (!byColour.has(`${colour}`)) {
      const depths = new Float32Array(width * height).fill(-Infinity);
      byColour.set(`${colour}`, { colour, depths, lights: new Float32Array(width * height) });
    }
    const buffer = byColour.get(`${colour}`);
    for (const mesh of meshes) {
      const normals = (mesh.normals ??= normalsOf(mesh, camera.stretch)), corners = [];
      for (let i = 0; i < mesh.points.length; i += 3) {
        const [x, y, depth] = camera.project(mesh.points, i);
        corners.push([x * density, y * density, depth, normals[i] * lamp[0] + normals[i + 1] * lamp[1] + normals[i + 2] * lamp[2]]);
      }
      for (let q = 0; q < mesh.quads.length; q += 4) {
        const first = corners[mesh.quads[q]], third = corners[mesh.quads[q + 2]];
        fillTriangle(buffer, width, height, first, corners[mesh.quads[q + 1]], third);
        fillTriangle(buffer, width, height, first, third, corners[mesh.quads[q + 3]]);
      }
    }
  }
  const buffers = [...byColour.values()];
  if (!buffers.length) return () => false;
  const image = new ImageData(width, height), order = [];
  for (let pixel = 0; pixel < width * height; pixel++) {
    let count = 0;
    for (const buffer of buffers) {
      if (buffer.depths[pixel] === -Infinity) continue;
      // Near ties keep the layers' order, so that coincident shapes do not flicker.
      let at = count++;
      for (; at > 0 && order[at - 1].depths[pixel] > buffer.depths[pixel] + 0.2; at--) order[at] = order[at - 1];
      order[at] = buffer;
    }
    if (!count) continue;
    let red = 255, green = 255, blue = 255;
    for (let at = 0; at < count; at++) {
      const { colour, lights } = order[at], facing = Math.abs(lights[pixel]), cover = at ? 0.7 : 0.85;
      const light = 0.64 + 0.4 * facing, gloss = facing > 0.85 ? 34 * facing ** 30 : 0;
      red += cover * (colour[0] * light + gloss - red);
      green += cover * (colour[1] * light + gloss - green);
      blue += cover * (colour[2] * light + gloss - blue);
    }
    image.data[4 * pixel] = red;
    image.data[4 * pixel + 1] = green;
    image.data[4 * pixel + 2] = blue;
    image.data[4 * pixel + 3] = 255;
  }
  const sheet = Object.assign(document.createElement("canvas"), { width, height });
  sheet.getContext("2d").putImageData(image, 0, 0);
  context.drawImage(sheet, 0, 0, width / density, height / density);
  // A mesh only comes near its curves, so they may lie a little behind it.
  const slack = 0.025 * camera.scale;
  return ([x, y, depth]) => {
    const column = Math.round(x * density), row = Math.round(y * density);
    const isInside = column >= 0 && column < width && row >= 0 && row < height;
    return isInside && buffers.some(({ depths }) => depths[row * width + column] > depth + slack);
  };
}
