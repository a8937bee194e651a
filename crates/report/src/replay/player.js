
const player = new (class {
  constructor() {
    this.part = name => document.getElementById(`player-${name}`);
    this.plots = SIGNALS.map(() => this.newPlot());
    this.part("signals").append(...this.plots);
    // On a phone, a car in the usual view would be a few pixels long.
    if (innerWidth < 700) this.part("view").value = 60;

    this.part("plots").addEventListener("toggle", () => this.drive && this.draw());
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

  // Only the replay that is opened is unpacked.
  open(index, from = 0) {
    this.stored ??= JSON.parse(document.getElementById("replay-data").textContent);
    Object.assign(this, unpackReplay(this.stored[1][index], new Map(this.stored[0])));
    this.drive = this.drives[0];
    this.duration = Math.max(this.drive.ego.signals.time_s.at(-1), 0.01);
    this.part("time").max = this.duration;
    const ghosts = this.drives.slice(1).map((drive, place) => new Option(drive.label, place + 1));
    this.part("ghost").replaceChildren(...ghosts, new Option("none", ""));
    this.part("ghost").parentElement.hidden = ghosts.length === 0;
    this.part("thinking").parentElement.hidden = this.drive.thinking.isEmpty;
    this.part("values").replaceChildren(...this.drive.thinking.values.map(() => this.newPlot()));
    this.time = Math.max(from, 0);
    this.pause();
    this.chooseGhost();
  }

  focus() {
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
    else if (event.key === " " && !event.target.matches("button, summary, [type=checkbox]")) this.toggle();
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
    new Scene(freshContext(this.part("scene")), { road, drive, time, viewMetres: Number(this.part("view").value) })
      .draw({ ghost, thinking });
    if (!this.part("plots").open) return;
    SIGNALS.forEach((signal, index) => drawSignal(this.plots[index], signal, this));
    thinking?.values.forEach((value, index) => drawValue(this.part("values").children[index], value, this));
  }
})();
