"use strict";

// A canvas's context in CSS pixels, cleared, and as sharp as the screen allows.
function freshContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  context.textBaseline = "middle";
  context.lineJoin = "round";
  return { context, width, height };
}

function tracePath(context, points) {
  context.beginPath();
  points.forEach(([x, y]) => context.lineTo(x, y));
}

function strokePath(context, points, colour, width, dashes = []) {
  tracePath(context, points);
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dashes);
  context.stroke();
}

// A body's signals at a time, between its samples; before or after them, its first or last.
function stateAt({ signals }, time) {
  const times = signals.time_s;
  const later = times.findIndex(sampled => sampled > time);
  const after = later < 0 ? times.length - 1 : later;
  const before = later < 0 ? after : Math.max(after - 1, 0);
  const part = after === before ? 0 : (time - times[before]) / (times[after] - times[before]);
  return Object.fromEntries(Object.entries(signals).map(([name, values]) => {
    let step = values[after] - values[before];
    if (name.endsWith("heading_deg")) step -= 360 * Math.round(step / 360);
    return [name, values[before] + part * step];
  }));
}

// The road from above, to scale, turned so that the ego drives to the right.
class Scene {
  static COLOURS = {
    verge: "#e9eee6", pavement: "#d9dce1", lane: "#c9ced6", paint: "#ffffff", edge: "#7c8693", ink: "#1b2430",
    goal: "rgb(0 158 115 / .2)", other: "#66717f", struck: "#c1272d", fallback: "#e66100",
    oncoming: "#d8cfc4", patch: "rgb(86 180 233 / .35)", vulnerable: "#a23fa0",
  };

  // `surface` is a context, with its width and height.
  constructor(surface, { road, drive, time, viewMetres }) {
    Object.assign(this, surface, { road, drive, time, viewMetres, labels: [] });
    this.aim(road, stateAt(drive.ego, time), viewMetres);
  }

  draw({ ghost, thinking }) {
    const { road, drive, time, viewMetres } = this;
    this.drawRoad(road);
    thinking?.draw(this);
    if (ghost) this.drawTrail(ghost, 1.25);
    this.drawTrail(drive, 2.5);
    const plan = drive.plans.findLast(({ time_s }) => time_s <= time + 1e-6);
    if (plan) this.stroke(plan.path, plan.fallback ? Scene.COLOURS.fallback : drive.colour, 2, [7, 5]);
    drive.others.forEach(other => this.drawOther(other, other.name === drive.struck));
    if (ghost) this.drawBody(ghost.ego, `${ghost.colour}40`, ghost.colour, ghost.label, 1);
    this.drawBody(drive.ego, drive.colour, Scene.COLOURS.ink, drive.label, 0);
    this.drawLabels();
    this.drawScaleBar(viewMetres / 12);
    this.drawNotice(drive.notices.findLast(([from]) => from <= time + 1e-6)?.[1]);
  }

  aim({ span_m: [right, left] }, ego, viewMetres) {
    this.scale = this.width / viewMetres;
    const heading = ego.road_heading_deg * Math.PI / 180;
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    // The road's middle is the picture's, unless that would put the ego out of it.
    const reach = 0.35 * this.height / this.scale;
    const egoLeft = Math.max(-reach, Math.min(reach, ego.d_m - (right + left) / 2));
    this.toScreen = ([x, y]) => {
      const [east, north] = [x - ego.x_m, y - ego.y_m];
      return [
        0.3 * this.width + this.scale * (east * cos + north * sin),
        0.5 * this.height - this.scale * (north * cos - east * sin + egoLeft),
      ];
    };
  }

  stroke(points, ...style) {
    strokePath(this.context, points.map(this.toScreen), ...style);
  }

  fill(points, colour) {
    tracePath(this.context, points.map(this.toScreen));
    this.context.fillStyle = colour;
    this.context.fill();
  }

  drawRoad({ lanes, oncoming, pavement, goals, target_lane, commands, solidLines, arrows, patches, signs }) {
    const { verge, edge, paint, goal, ...surface } = Scene.COLOURS;
    const around = ([right, left]) => [...right, ...left.toReversed()];
    this.context.fillStyle = verge;
    this.context.fillRect(0, 0, this.width, this.height);
    pavement.forEach(strip => this.fill(around(strip), surface.pavement));
    // Surfaces cover the inner half of every outline, which leaves only the road's own edge.
    [...lanes, ...oncoming].forEach(lane => this.stroke([...around(lane), ...lane[0].slice(0, 1)], edge, 4));
    for (const [strips, colour] of [[lanes, surface.lane], [oncoming, surface.oncoming]]) {
      for (const lane of strips) {
        this.fill(around(lane), colour);
        this.stroke(lane[0], colour, 1);
      }
    }
    patches.forEach(outline => this.fill(outline, surface.patch));
    const target = commands.findLast(([from]) => from <= this.time + 1e-6)?.[1] ?? target_lane;
    const wanted = goals.length > 0 || target === null ? goals : [around(lanes[target])];
    wanted.forEach(outline => this.fill(outline, goal));
    [...lanes.slice(1), ...oncoming].forEach(([inner]) => this.stroke(inner, paint, 1.5, [3 * this.scale, 6 * this.scale]));
    solidLines.forEach(line => this.stroke(line, paint, 2.5));
    arrows.forEach(line => this.stroke(line, paint, 1.5));
    signs.forEach(([place, text]) => this.drawSign(place, text));
  }

  drawSign(place, text) {
    const { context } = this;
    const [x, y] = this.toScreen(place);
    strokePath(context, [[x, y - 8], [x, y + 8]], Scene.COLOURS.ink, 2);
    Object.assign(context, { textAlign: "left", fillStyle: Scene.COLOURS.ink });
    context.fillText(text, x + 5, y);
  }

  drawNotice(text) {
    Object.assign(this.context, { textAlign: "right", fillStyle: Scene.COLOURS.ink });
    if (text) this.context.fillText(`Now: ${text}`, this.width - 14, this.height - 15);
  }

  drawTrail({ ego, colour }, width) {
    const { time_s, x_m, y_m } = ego.signals;
    const now = stateAt(ego, this.time);
    const past = x_m.map((x, index) => [x, y_m[index]]).filter((_, index) => time_s[index] <= this.time);
    this.stroke([...past, [now.x_m, now.y_m]], colour, width);
  }

  drawOther(other, isStruck) {
    const times = other.signals.time_s;
    if (this.time < times[0] - 0.01 || this.time > times.at(-1) + 0.01) return;
    const colour = Scene.COLOURS[isStruck ? "struck" : other.vulnerable ? "vulnerable" : "other"];
    const changes = [other.revealed_s ?? Infinity, ...other.lost_and_found_s];
    const isSeen = changes.filter(time => time <= this.time + 1e-6).length % 2 === 1;
    this.drawBody(other, isSeen ? colour : "transparent", colour, isSeen ? other.name : `${other.name} (unseen)`, isStruck ? 1 : 2);
  }

  drawBody(body, fill, edge, name, labelRank) {
    const { x_m, y_m, heading_deg, length_m, width_m, speed_mps } = stateAt(body, this.time);
    const [cos, sin] = [Math.cos(heading_deg * Math.PI / 180), Math.sin(heading_deg * Math.PI / 180)];
    const toWorld = ([ahead, left]) => [x_m + ahead * cos - left * sin, y_m + ahead * sin + left * cos];
    const [front, side] = [length_m / 2, width_m / 2];
    const rectangle = [[front, side], [-front, side], [-front, -side], [front, -side]];
    for (const part of body.outline.length > 0 ? body.outline : [rectangle]) {
      this.fill(part.map(toWorld), fill);
      this.stroke([...part, part[0]].map(toWorld), edge, 1.25);
    }
    const nose = [[front - 0.7 * side, 0.6 * side], [front - 0.2 * side, 0], [front - 0.7 * side, -0.6 * side]];
    if (body.outline.length === 0) this.stroke(nose.map(toWorld), Scene.COLOURS.paint, 1.25);
    const [x, y] = this.toScreen([x_m, y_m]);
    // A person is a few pixels wide, so a ring makes one easy to find.
    if (body.vulnerable) {
      this.context.beginPath();
      this.context.arc(x, y, front * this.scale + 5, 0, 2 * Math.PI);
      this.context.strokeStyle = edge;
      this.context.stroke();
    }
    const text = `${name.length > 32 ? `${name.slice(0, 31)}…` : name} · ${speed_mps.toFixed(1)} m/s`;
    this.labels.push({ text, x, y, halfWidth: front * this.scale, halfHeight: side * this.scale, edge, labelRank });
  }

  // A name goes above or below its vehicle, and covers no vehicle or name. The ego's, the ghost's
  // and the struck vehicle's go further out if they must; any other is then left out.
  drawLabels() {
    const { context } = this;
    const taken = [...this.labels];
    const isFree = room => taken.every(other => Math.abs(other.x - room.x) >= other.halfWidth + room.halfWidth
      || Math.abs(other.y - room.y) >= other.halfHeight + room.halfHeight);
    const inView = this.labels.filter(({ x }) => x > 0 && x < this.width);
    context.textAlign = "center";
    for (const label of inView.sort((a, b) => a.labelRank - b.labelRank)) {
      const halfWidth = context.measureText(label.text).width / 2 + 3;
      const x = Math.max(halfWidth, Math.min(this.width - halfWidth, label.x));
      const rows = label.labelRank < 2 ? [-1, 1, -2, 2, -3, 3, -4, 4] : [-1, 1];
      const rowAt = row => label.y + Math.sign(row) * (label.halfHeight - 5) + 16 * row;
      const room = rows.map(row => ({ x, y: rowAt(row), halfWidth, halfHeight: 7 })).find(isFree);
      if (!room) continue;
      taken.push(room);
      const side = Math.sign(room.y - label.y);
      strokePath(context, [[label.x, label.y + side * label.halfHeight], [label.x, room.y - 7 * side]], label.edge, 1);
      context.fillStyle = "rgb(255 255 255 / .75)";
      context.fillRect(x - halfWidth, room.y - 7.5, 2 * halfWidth, 14);
      context.fillStyle = Scene.COLOURS.ink;
      context.fillText(label.text, x, room.y);
    }
  }

  drawScaleBar(metres) {
    const { context } = this;
    const [end, y] = [14 + metres * this.scale, this.height - 14];
    strokePath(context, [[14, y - 4], [14, y], [end, y], [end, y - 4]], Scene.COLOURS.ink, 1.25);
    Object.assign(context, { textAlign: "left", fillStyle: Scene.COLOURS.ink });
    context.fillText(`${metres} m`, end + 6, y - 1);
  }
}
