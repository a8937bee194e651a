
// A replay on a straight road, as an SVG that plays by itself. The road is drawn once, and slides by.
function motion(replay) {
  const [HEIGHT, VIEW_METRES, STEP_S, MOST_CANDIDATES] = [150, 110, 0.2, 12];
  const { road, drive } = replay;
  const duration = drive.ego.signals.time_s.at(-1);
  const lengths = 1 + (drive.ego.signals.x_m.at(-1) - drive.ego.signals.x_m[0]) / VIEW_METRES;
  const context = new SvgContext(INSIDE * lengths, HEIGHT);
  const scene = sceneOn(context, replay, { viewMetres: VIEW_METRES * lengths, egoAt: 0.22 / lengths });
  const steps = Math.round(duration / STEP_S);
  const times = Array.from({ length: steps + 1 }, (_, step) => duration * step / steps);
  const loop = `dur="${duration}s" repeatCount="indefinite"`;
  const animate = (type, values) =>
    `<animateTransform attributeName="transform" type="${type}" additive="sum" values="${values.join(";")}" ${loop}/>`;
  const placeOf = (body, time) => {
    const { x_m, y_m } = stateAt(body, time);
    return scene.toScreen([x_m, y_m]);
  };
  const shiftOf = (body, time) => placeOf(body, time).map((end, axis) => short(end - placeOf(body, 0)[axis]));

  scene.drawRoad(road);
  const ground = context.take();
  const thoughts = drive.thinking.pictures.map((thought, index, all) => {
    const stride = Math.ceil(thought.candidates.length / MOST_CANDIDATES);
    thought.candidates = thought.candidates.filter((_, rank) => rank % stride === 0);
    scene.time = thought.from;
    drive.thinking.draw(scene);
    const keyTimes = [0, thought.from, all[index + 1]?.from ?? duration].map(time => (time / duration).toFixed(4));
    return `<g opacity="${index === 0 ? 1 : 0}"><animate attributeName="opacity" calcMode="discrete" values="0;1;0" `
      + `keyTimes="${keyTimes.join(";")}" ${loop}/>${context.take()}</g>\n`;
  });
  scene.time = 0;
  const vehicles = [...drive.others, drive.ego].map(body => {
    if (body === drive.ego) scene.drawBody(body, drive.colour, Scene.COLOURS.ink, "", 0);
    else scene.drawBody(body, Scene.COLOURS.other, Scene.COLOURS.other, "", 0);
    const turn = time => `${short(stateAt(body, 0).heading_deg - stateAt(body, time).heading_deg)} ${placeOf(body, 0).map(short).join(" ")}`;
    return `<g>${animate("translate", times.map(time => shiftOf(body, time).join(" ")))}${animate("rotate", times.map(turn))}${context.take()}</g>\n`;
  });
  const camera = animate("translate", times.map(time => -shiftOf(drive.ego, time)[0]));
  const view = panel({ width: INSIDE, height: HEIGHT }, MARGIN, MARGIN, `<g>${camera}${ground}${thoughts.join("")}${vehicles.join("")}</g>`);
  const caption = `${drive.label} in blue, with some of the paths that it weighs: the cheaper are darker, and the rejected are dotted red.`;
  return picture(WIDTH, HEIGHT + 38, "A replay", view + label(caption, MARGIN + 4, HEIGHT + 23, 'font-size="13"'));
}
