
// The manual's still pictures. Each takes replays, as { road, drive }, and gives the text of an SVG file.
const WIDTH = 880;
const MARGIN = 8;
const INSIDE = WIDTH - 2 * MARGIN;
const MUTED = "#566170";
const BOLD = 'font-weight="bold"';

// A scene with the ego at this share of its width, and so many times as tall as it is to scale.
function sceneOn(context, replay, { time = 0, viewMetres, egoAt = 0.3, stretch = 1, lower = 0 }) {
  const scene = new Scene(context.surface, { ...replay, time, viewMetres });
  const { toScreen, width, height } = scene;
  scene.toScreen = point => {
    const [x, y] = toScreen(point);
    return [x + (egoAt - 0.3) * width, height / 2 + stretch * (y - height / 2) + lower];
  };
  return scene;
}

function drawVehicles(scene) {
  scene.drive.others.forEach(other => scene.drawOther(other, false));
  scene.drawBody(scene.drive.ego, scene.drive.colour, Scene.COLOURS.ink, scene.drive.label, 0);
}

function wayOf({ signals: { time_s, x_m, y_m } }, from = 0, to = Infinity) {
  return x_m.map((x, index) => [x, y_m[index]]).filter((_, index) => time_s[index] >= from && time_s[index] <= to);
}

function drawArrow(scene, way, colour, width) {
  const points = way.map(scene.toScreen);
  const [x, y] = points.at(-1) ?? [];
  const from = points.findLast(([otherX, otherY]) => Math.hypot(x - otherX, y - otherY) > 5);
  if (!from) return;
  const angle = Math.atan2(y - from[1], x - from[0]);
  const barb = turn => [x - (3 + 2 * width) * Math.cos(angle + turn), y - (3 + 2 * width) * Math.sin(angle + turn)];
  strokePath(scene.context, points, colour, width);
  strokePath(scene.context, [barb(0.45), [x, y], barb(-0.45)], colour, width);
}

function roadFrame(replay) {
  const context = new SvgContext(INSIDE, 290);
  const scene = sceneOn(context, replay, { viewMetres: 56, egoAt: 0.1, lower: 50 });
  const { road, drive } = replay;
  drive.colour = "#8fc1ee";
  scene.drawRoad(road);
  drawVehicles(scene);
  // The ego drives along the line d = 0, at a steady speed.
  const at = (s, d) => {
    const { x_m, y_m, road_heading_deg, d_m } = stateAt(drive.ego, s / drive.ego.signals.speed_mps[0]);
    const heading = road_heading_deg * Math.PI / 180;
    return [x_m - (d - d_m) * Math.sin(heading), y_m + (d - d_m) * Math.cos(heading)];
  };
  const along = (to, d) => Array.from({ length: to + 1 }, (_, s) => at(s, d));
  const [S, D, CAR_S, CAR_D] = ["#0b4f9e", "#b34700", 30, 3.5];
  scene.stroke(along(60, 0), Scene.COLOURS.ink, 1, [2, 4]);
  drawArrow(scene, along(CAR_S, 0), S, 2.5);
  drawArrow(scene, [at(CAR_S, 0), at(CAR_S, CAR_D)], D, 2.5);
  const write = (text, s, d, colour, more = "") =>
    label(text, ...scene.toScreen(at(s, d)), `text-anchor="middle" font-size="14" ${more}`, colour);
  const notes = [
    write(`s = ${CAR_S} m, along the road`, 16, -3.2, S, BOLD),
    write(`d = +${CAR_D} m, to the left`, CAR_S - 3, 7.2, D, BOLD),
    write("ego: s = 0, d = 0", 0, -2.9),
    write("d = 0", 43, -0.9),
    ...road.lanes.map((_, lane) => write(`lane ${lane}`, 7, 3.5 * lane + (lane === 0 ? 0.8 : 0))),
    label("Positions are of a vehicle's centre. Offsets, headings, steering and curvature", 12, 18, 'font-size="14"'),
    label("are positive to the left, so this bend's curvature is positive.", 12, 37, 'font-size="14"'),
  ];
  return picture(WIDTH, context.height + 2 * MARGIN, "The road frame", panel(context, MARGIN, MARGIN, context.take() + notes.join("")));
}

// How much a small view would show of the `span` seconds from `time`: moves across the road and
// braking, near another road user, on a road that stays in the picture.
function interest({ ego, others, struck }, time, span) {
  const [now, then] = [stateAt(ego, time), stateAt(ego, time + span)];
  const heading = now.road_heading_deg * Math.PI / 180;
  const offset = (from, to) => {
    const [east, north] = [to.x_m - from.x_m, to.y_m - from.y_m];
    return { ahead: east * Math.cos(heading) + north * Math.sin(heading), aside: Math.abs(north * Math.cos(heading) - east * Math.sin(heading)) };
  };
  const inView = others.filter(other => {
    const { ahead } = offset(now, stateAt(other, time));
    return other.signals.time_s[0] <= time && ahead > -10 && ahead < 35 + 0.7 * span * now.speed_mps;
  });
  const moves = inView.map(other => offset(stateAt(other, time), stateAt(other, time + span)).aside);
  const bend = Math.abs(then.road_heading_deg - now.road_heading_deg);
  return Math.min(Math.abs(then.d_m - now.d_m), 3) + Math.min(Math.max(0, ...moves), 3) / (1 + bend)
    + 0.15 * Math.max(now.speed_mps - then.speed_mps, 0) + (inView.length > 0 ? 4 : 0) - 0.4 * bend - (struck ? 20 : 0);
}

function families(summaries, replays) {
  const [COLUMNS, CELL_HEIGHT, LOOK_S] = [3, 122, 4];
  const cellWidth = INSIDE / COLUMNS;
  const moments = replay => {
    const count = Math.max(1, 2 * (replay.drive.ego.signals.time_s.at(-1) - LOOK_S));
    return Array.from({ length: count }, (_, step) => ({ replay, time: step / 2, interest: interest(replay.drive, step / 2, LOOK_S) }));
  };
  const cells = summaries.map(([name, summary], index) => {
    const [{ replay, time }] = replays(name).flatMap(moments).sort((a, b) => b.interest - a.interest);
    const { road, drive } = replay;
    const context = new SvgContext(Math.floor(cellWidth) - 8, 70);
    const viewMetres = Math.max(60, 1.35 * LOOK_S * stateAt(drive.ego, time).speed_mps + 15);
    const scene = sceneOn(context, replay, { time, viewMetres, egoAt: 0.2, stretch: viewMetres / 65 });
    scene.drawRoad({ ...road, signs: [] });
    drive.others.forEach(other => drawArrow(scene, wayOf(other, time, time + LOOK_S), Scene.COLOURS.other, 1));
    drawArrow(scene, wayOf(drive.ego, time, time + LOOK_S), drive.colour, 1.75);
    drawVehicles(scene);
    const [x, y] = [Math.round(MARGIN + 4 + cellWidth * (index % COLUMNS)), MARGIN + CELL_HEIGHT * Math.floor(index / COLUMNS)];
    const lines = summary.match(/\S.{0,51}(?=\s|$)/g).map((line, row) => label(line, x, y + 96 + 13 * row, 'font-size="11"', MUTED));
    return label(name.replace(/-v\d+$/, ""), x, y + 8, `${BOLD} font-size="13"`) + lines.join("") + panel(context, x, y + 18);
  });
  return picture(WIDTH, 2 * MARGIN + CELL_HEIGHT * Math.ceil(cells.length / COLUMNS), "The families of highway", cells.join(""));
}

function methods(replays) {
  const ROW_HEIGHT = 74;
  const rows = Math.ceil(replays.length / 2);
  const cells = replays.map((replay, index) => {
    const { road, drive } = replay;
    const context = new SvgContext(INSIDE / 2 - 20, 50);
    const scene = sceneOn(context, replay, { viewMetres: 120, egoAt: 0.03, stretch: 1.75 });
    scene.drawRoad(road);
    drawVehicles(scene);
    scene.stroke(wayOf(drive.ego), drive.colour, 2);
    for (let second = 1; second <= drive.ego.signals.time_s.at(-1); second++) {
      const { x_m, y_m } = stateAt(drive.ego, second);
      const [x, y] = scene.toScreen([x_m, y_m]);
      strokePath(context, [[x, y - 4], [x, y + 4]], Scene.COLOURS.ink, 1);
    }
    const [x, y] = [MARGIN + 10 + INSIDE / 2 * Math.floor(index / rows), MARGIN + ROW_HEIGHT * (index % rows)];
    const peak = Math.max(...drive.ego.signals.lat_accel_mps2.map(Math.abs));
    return label(drive.label, x, y + 8, `${BOLD} font-size="13"`)
      + label(`peak lateral acceleration ${peak.toFixed(1)} m/s²`, x + context.width, y + 8, 'text-anchor="end"', MUTED)
      + panel(context, x, y + 18);
  });
  return picture(WIDTH, 2 * MARGIN + ROW_HEIGHT * rows, "Each planner meets the same stopped car", cells.join(""));
}

function network(replay) {
  const { road, drive } = replay;
  const context = new SvgContext(INSIDE, 190);
  const scene = sceneOn(context, replay, { time: 0.2, viewMetres: 150, egoAt: 0.04, stretch: 2.7 });
  const { candidates } = drive.thinking.pictureAt(scene.time);
  scene.drawRoad(road);
  drive.thinking.draw(scene);
  drawVehicles(scene);
  candidates.slice(0, 1).forEach(({ path }) => scene.stroke(path, Scene.COLOURS.ink, 2, [6, 4]));
  const key = [["resistance, from the potential field", Thinking.COLOURS.field, 10], ["current, wider where stronger", Thinking.COLOURS.current, 5],
    ["the path of the largest current", Scene.COLOURS.ink, 2]];
  const entries = key.map(([text, colour, width], index) => {
    const x = MARGIN + 4 + 290 * index;
    return `<path d="M${x} 214h28" stroke="${colour}" stroke-width="${width}" ${index < 2 ? 'opacity=".55"' : 'stroke-dasharray="6 4"'}/>`
      + label(text, x + 36, 214, 'font-size="13"');
  });
  return picture(WIDTH, 230, "The sine resistance network", panel(context, MARGIN, MARGIN) + entries.join(""));
}
