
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

// One signal over the whole episode, with a cursor at the present time.
function drawSignal(canvas, { title, name, planned, leastSpan }, { drive, ghost, time, duration }) {
  const { context, width, height } = freshContext(canvas);
  const { left, right, top, bottom } = SIGNAL_MARGINS;
  const curves = [
    ghost && { of: ghost, name, width: 1 },
    planned && { of: drive, name: planned, width: 1.25, dashes: [4, 3] },
    { of: drive, name, width: 2 },
  ].filter(Boolean);
  const values = curves.flatMap(curve => curve.of.ego.signals[curve.name]);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const reach = 0.55 * Math.max(most - least, leastSpan);
  const [min, max] = [(least + most) / 2 - reach, (least + most) / 2 + reach];
  const across = seconds => left + (width - left - right) * seconds / duration;
  const down = value => top + (height - top - bottom) * (max - value) / (max - min);
  const write = (text, x, y, textAlign, fillStyle = "#566170") =>
    Object.assign(context, { textAlign, fillStyle }).fillText(text, x, y);

  for (const tick of roundTicks(min, max, 5)) {
    strokePath(context, [[left, down(tick)], [width - right, down(tick)]], "#e6eaef", 1);
    write(tick, left - 5, down(tick), "right");
  }
  roundTicks(0, duration, 5).forEach(tick => write(tick, across(tick), height - bottom + 10, "center"));
  write("Time (s)", across(duration / 2), height - 7, "center");
  for (const curve of curves) {
    const { signals } = curve.of.ego;
    const points = signals[curve.name].map((value, index) => [across(signals.time_s[index]), down(value)]);
    strokePath(context, points, curve.of.colour, curve.width, curve.dashes);
  }
  const { ink } = Scene.COLOURS;
  strokePath(context, [[across(time), top], [across(time), height - bottom]], ink, 1);
  const now = stateAt(drive.ego, time)[name].toFixed(2);
  write(title, 0, 9, "left", ink);
  write(now, width - right, 9, "right", ink);
  canvas.ariaLabel = `${title}: ${now}`;
}
