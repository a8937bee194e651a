
const player = new (class {
  constructor() {
    this.part = name => document.getElementById(`player-${name}`);
    this.plots = SIGNALS.map(() => this.newPlot());
    this.part("signals").append(...this.plots);

    this.part("play").addEventListener("click", () => this.toggle());
    this.part("time").addEventListener("input", event => this.scrub(Number(event.target.value)));
    this.part("view").addEventListener("input", () => this.draw());
    this.part("thinking").addEventListener("input", () => this.draw());
    this.part("ghost").addEventListener("input", () => this.chooseGhost());
    document.getElementById("player").addEventListener("keydown", event => this.press(event));
    new ResizeObserver(() => this.drive && this.draw()).observe(this.part("scene"));
  }

  newPlot() {
    const plot = Object.assign(document.createElement("canvas"), { role: "img" });
    const { left, right } = SIGNAL_MARGINS;
    const follow = ({ buttons, offsetX }) =>
      buttons === 1 && this.scrub(this.duration * (offsetX - left) / (plot.clientWidth - left - right));
    plot.addEventListener("pointerdown", follow);
    plot.addEventListener("pointermove", follow);
    return plot;
  }

  // Replays are stored as steps in hundredths, and only the one that is opened is unpacked.
  unpack(index) {
    this.stored ??= JSON.parse(document.getElementById("replay-data").textContent);
    const [colours, { road, drives }] = [new Map(this.stored[0]), this.stored[1][index]];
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
    this.road = {
      ...road,
      lanes: strips(road.lanes), oncoming: strips(road.oncoming), pavement: strips(road.pavement), goals: road.goals.map(line),
      solidLines: solid_lines.map(line), arrows: arrows.map(line), patches: patches.map(line),
      signs: signs.map(([place, text]) => [line(place)[0], text]),
    };
    this.drives = drives.map((drive, place) => ({
      ...drive,
      label: trackersDiffer ? `${drive.planner} · ${drive.tracker}` : drive.planner,
      colour: (place > 0 && drive.planner === drives[0].planner ? null : colours.get(drive.planner)) ?? "#444c57",
      ego: body(drive.ego),
      others: drive.others.map(body),
      plans: drive.plans.map(plan => ({ ...plan, path: line(plan.path) })),
      thinking: new Thinking(drive.thinking, drive.plans, line),
    }));
  }

  open(index) {
    this.unpack(index);
    this.drive = this.drives[0];
    this.duration = Math.max(this.drive.ego.signals.time_s.at(-1), 0.01);
    this.part("time").max = this.duration;
    const ghosts = this.drives.slice(1).map((drive, place) => new Option(drive.label, place + 1));
    this.part("ghost").replaceChildren(...ghosts, new Option("none", ""));
    this.part("ghost").parentElement.hidden = ghosts.length === 0;
    this.part("thinking").parentElement.hidden = this.drive.thinking.isEmpty;
    this.part("values").replaceChildren(...this.drive.thinking.values.map(() => this.newPlot()));
    this.time = 0;
    this.pause();
    this.chooseGhost();
    this.part("play").focus({ preventScroll: true });
  }

  chooseGhost() {
    this.ghost = this.drives[this.part("ghost").value];
    const tell = (part, drive, role) => {
      const name = Object.assign(document.createElement("b"), { textContent: `${drive?.label}${role}: ` });
      this.part(part).replaceChildren(...(drive ? [name, drive.story] : []));
    };
    tell("description", this.drive, "");
    tell("ghost-description", this.ghost, " (ghost)");
    this.draw();
  }

  press(event) {
    const step = { ArrowLeft: -0.1, ArrowRight: 0.1 }[event.key];
    if (event.target.matches("select") || event.altKey || event.metaKey) return;
    if (step) this.scrub(this.time + step * (event.shiftKey ? 10 : 1));
    else if (event.key === " " && !event.target.matches("button, [type=checkbox]")) this.toggle();
    else return;
    event.preventDefault();
  }

  toggle() {
    if (this.frameRequest) return this.pause();
    if (this.time >= this.duration) this.time = 0;
    this.part("play").textContent = "Pause";
    let last;
    const advance = now => {
      this.time = Math.min(this.time + this.part("rate").value * (now - (last ?? now)) / 1000, this.duration);
      last = now;
      this.draw();
      if (this.time < this.duration) this.frameRequest = requestAnimationFrame(advance);
      else this.pause();
    };
    this.frameRequest = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    this.part("play").textContent = "Play";
  }

  scrub(time) {
    this.pause();
    this.time = Math.max(0, Math.min(time, this.duration));
    this.draw();
  }

  draw() {
    const { road, drive, ghost, time, duration } = this;
    this.part("time").value = time;
    this.part("clock").value = `${time.toFixed(2)} / ${duration.toFixed(2)} s`;
    const thinking = this.part("thinking").checked && !drive.thinking.isEmpty ? drive.thinking : null;
    this.part("caption").hidden = this.part("values").hidden = !thinking;
    this.part("caption").textContent = thinking?.caption(time) ?? "";
    thinking?.values.forEach((value, index) => drawValue(this.part("values").children[index], value, this));
    new Scene(this.part("scene"), { road, drive, ghost, thinking, time, viewMetres: Number(this.part("view").value) });
    SIGNALS.forEach((signal, index) => drawSignal(this.plots[index], signal, this));
  }
})();
