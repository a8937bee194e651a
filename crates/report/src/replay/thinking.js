
// What a planner showed of its work: a picture on the road for each moment, and values over time.
class Thinking {
  static COLOURS = { field: "#e08a00", current: "#8a3ffc", candidate: "#0b4f9e", rejected: "#c1272d" };

  // `line` unpacks a stored line. Replays from before there was thinking have none.
  constructor({ pictures = [], values = [] } = {}, plans, line) {
    this.pictures = pictures.map(([from, { candidates, candidate_count, currents, field }]) => ({
      from,
      count: candidate_count,
      candidates: candidates.map(([path, cost]) => ({ path: line(path), cost })),
      currents: { ends: line(currents[0]), percentages: currents[1] },
      field: field && { ...field, right: line(field.right), left: line(field.left) },
    }));
    this.values = values.map(([name, numbers]) => ({ name, numbers, times: plans.map(plan => plan.time_s) }));
  }

  get isEmpty() {
    return this.pictures.length + this.values.length === 0;
  }

  pictureAt(time) {
    return this.pictures.findLast(({ from }) => from <= time + 1e-6);
  }

  caption(time) {
    const picture = this.pictureAt(time);
    if (!picture) return "";
    const { from, count, candidates, currents, field } = picture;
    const costs = candidates.map(({ cost }) => cost).filter(cost => cost !== null);
    const parts = [
      count > 0 && `${count > candidates.length ? `${candidates.length} of ` : ""}${count} candidate${count === 1 ? "" : "s"}`
        + (costs.some(cost => cost !== 0) ? `, the cheapest at ${costs[0]}` : "")
        + (costs.length === 0 ? ", rejected" : ""),
      field && `the ${field.name} field in amber`,
      currents.percentages.length > 0 && "currents in violet, wider where stronger",
    ].filter(Boolean);
    return parts.length > 0 ? `Thinking at ${from.toFixed(1)} s: ${parts.join("; ")}.` : "";
  }

  draw(scene) {
    const picture = this.pictureAt(scene.time);
    if (!picture) return;
    const { context } = scene;
    const { candidates, currents: { ends, percentages }, field } = picture;
    const { COLOURS } = Thinking;
    if (field) Thinking.shade(scene, field);
    context.globalAlpha = 0.5;
    percentages.forEach((percentage, index) =>
      scene.stroke(ends.slice(2 * index, 2 * index + 2), COLOURS.current, 0.5 + 0.07 * percentage));
    // The cheapest goes on top.
    for (const [rank, { path, cost }] of [...candidates.entries()].reverse()) {
      context.globalAlpha = cost === null ? 0.5 : 0.25 + 0.7 * 0.7 ** rank;
      if (cost === null) scene.stroke(path, COLOURS.rejected, 1, [2, 3]);
      else scene.stroke(path, COLOURS.candidate, rank === 0 ? 1.75 : 1);
    }
    context.globalAlpha = 1;
  }

  static shade(scene, { right, left, across, shades }) {
    const along = shades.length / across;
    const between = ([x, y], [toX, toY], part) => [x + part * (toX - x), y + part * (toY - y)];
    const onEdge = (edge, row) => {
      const place = row * (edge.length - 1) / along;
      const index = Math.min(Math.floor(place), edge.length - 2);
      return between(edge[index], edge[index + 1], place - index);
    };
    const corner = (row, column) => between(onEdge(right, row), onEdge(left, row), column / across);
    for (let cell = 0; cell < shades.length; cell++) {
      const [row, column, level] = [Math.floor(cell / across), cell % across, (shades.charCodeAt(cell) - 97) / 25];
      if (level === 0) continue;
      scene.context.globalAlpha = 0.75 * level;
      scene.fill([corner(row, column), corner(row + 1, column), corner(row + 1, column + 1), corner(row, column + 1)], Thinking.COLOURS.field);
    }
  }
}
