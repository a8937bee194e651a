
// Each plot shows at least `leastSpan`, so that noise does not look like an event.
const SIGNALS = [
  { title: "Speed (m/s)", name: "speed_mps", planned: "planned_speed_mps", leastSpan: 2 },
  { title: "Lateral offset (m)", name: "d_m", planned: "planned_d_m", leastSpan: 1 },
  { title: "Steering angle (°)", name: "steer_deg", leastSpan: 1 },
  { title: "Acceleration (m/s²)", name: "accel_mps2", leastSpan: 1 },
  { title: "Lateral accel. (m/s²)", name: "lat_accel_mps2", leastSpan: 1 },
];
const SIGNAL_MARGINS = { left: 34, right: 10, top: 24, bottom: 32 };

function roundTicks(min, max, most) {
  const power = 10 ** Math.floor(Math.log10((max - min) / most));
  const step = power * [1, 2, 5, 10].find(multiple => (max - min) / (multiple * power) <= most + 1e-9);
  const first = Math.ceil(min / step);
  const count = Math.floor(max / step) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

function drawSignal(canvas, { title, name, planned, leastSpan }, { drive, ghost, time, duration }) {
  const curve = ({ ego: { signals }, colour }, name, width, dashes) =>
    ({ times: signals.time_s, numbers: signals[name], colour, width, dashes });
  const curves = [ghost && curve(ghost, name, 1), planned && curve(drive, planned, 1.25, [4, 3]), curve(drive, name, 2)];
  const now = stateAt(drive.ego, time)[name].toFixed(2);
  drawPlot(canvas, { title, now, curves: curves.filter(Boolean), leastSpan, time, duration });
}

// One of a planner's own values, which is null in the cycles that did not give it.
function drawValue(canvas, { name, times, numbers }, { time, duration }) {
  const now = numbers[times.findLastIndex(from => from <= time + 1e-6)];
  const leastSpan = 0.1 * Math.max(...numbers.map(Math.abs)) || 1;
  const curves = [{ times, numbers, colour: Thinking.COLOURS.candidate, width: 2 }];
  const title = name.length > 24 ? `${name.slice(0, 23)}…` : name;
  drawPlot(canvas, { title, now: now === null || now === undefined ? "–" : brief(now, 4), curves, leastSpan, time, duration });
}

function brief(number, digits) {
  const size = Math.abs(number);
  const rounded = Number(number.toPrecision(digits));
  return size >= 1e4 || (size > 0 && size < 0.01) ? rounded.toExponential().replace("+", "") : String(rounded);
}

// Curves over the whole episode, with a cursor at the present time.
function drawPlot(canvas, { title, now, curves, leastSpan, time, duration }) {
  const { context, width, height } = freshContext(canvas);
  const { left, right, top, bottom } = SIGNAL_MARGINS;
  const values = curves.flatMap(curve => curve.numbers).filter(number => number !== null);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const reach = 0.55 * Math.max(most - least, leastSpan);
  const [min, max] = [(least + most) / 2 - reach, (least + most) / 2 + reach];
  const across = seconds => left + (width - left - right) * seconds / duration;
  const down = value => top + (height - top - bottom) * (max - value) / (max - min);
  const write = (text, x, y, textAlign, fillStyle = "#566170") =>
    Object.assign(context, { textAlign, fillStyle }).fillText(text, x, y);

  for (const tick of roundTicks(min, max, 5)) {
    strokePath(context, [[left, down(tick)], [width - right, down(tick)]], "#e6eaef", 1);
    write(brief(tick, 6), left - 5, down(tick), "right");
  }
  roundTicks(0, duration, 5).forEach(tick => write(tick, across(tick), height - bottom + 10, "center"));
  write("Time (s)", across(duration / 2), height - 7, "center");
  for (const { times, numbers, colour, width, dashes } of curves) {
    const runs = [[]];
    numbers.forEach((number, index) => number === null ? runs.push([]) : runs.at(-1).push([across(times[index]), down(number)]));
    // A number on its own is drawn as a dot.
    const widened = run => run.length === 1 ? [-1, 1].map(step => [run[0][0] + step, run[0][1]]) : run;
    runs.forEach(run => strokePath(context, widened(run), colour, width, dashes));
  }
  const { ink } = Scene.COLOURS;
  strokePath(context, [[across(time), top], [across(time), height - bottom]], ink, 1);
  write(title, 0, 9, "left", ink);
  write(now, width - right, 9, "right", ink);
  canvas.ariaLabel = `${title}: ${now}`;
}
