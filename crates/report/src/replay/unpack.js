
// Replays are stored as steps in hundredths. `colours` maps planners' names to theirs.
function unpackReplay({ road, drives }, colours) {
  const series = steps => { let sum = 0; return steps.map(step => (sum += step) / 100); };
  const line = stored => { const [xs, ys] = stored.map(series); return xs.map((x, i) => [x, ys[i]]); };
  const strips = stored => stored.map(edges => edges.map(line));
  const body = stored => ({
    ...stored,
    outline: stored.outline.map(line),
    lost_and_found_s: series(stored.lost_and_found_s),
    signals: Object.fromEntries(Object.entries(stored.signals).map(([name, steps]) => [name, series(steps)])),
  });
  const trackersDiffer = drives.some(({ tracker }) => tracker !== drives[0].tracker);
  const { solid_lines, arrows, patches, signs } = road.markings;
  const unpackedRoad = {
    ...road,
    lanes: strips(road.lanes), oncoming: strips(road.oncoming), pavement: strips(road.pavement), goals: road.goals.map(line),
    solidLines: solid_lines.map(line), arrows: arrows.map(line), patches: patches.map(line),
    signs: signs.map(([place, text]) => [line(place)[0], text]),
  };
  const unpackedDrives = drives.map((drive, place) => ({
    ...drive,
    label: trackersDiffer ? `${drive.planner} · ${drive.tracker}` : drive.planner,
    colour: (place > 0 && drive.planner === drives[0].planner ? null : colours.get(drive.planner)) ?? "#444c57",
    ego: body(drive.ego),
    others: drive.others.map(body),
    plans: drive.plans.map(plan => ({ ...plan, path: line(plan.path) })),
    thinking: new Thinking(drive.thinking, drive.plans, line),
  }));
  return { road: unpackedRoad, drives: unpackedDrives };
}
