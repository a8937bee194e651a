
// As much of a canvas's context as a replay's Scene uses, written down as SVG.
class SvgContext {
  static FONT = "Helvetica,Arial,'Liberation Sans',sans-serif";
  static ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `12px ${SvgContext.FONT}` });

  constructor(width, height) {
    Object.assign(this, { width, height, globalAlpha: 1, lineWidth: 1, textAlign: "left", dashes: [], elements: [] });
  }

  get surface() {
    return { context: this, width: this.width, height: this.height };
  }

  // What was drawn since it was last taken.
  take() {
    return this.elements.splice(0).join("");
  }

  beginPath() { this.points = []; }
  lineTo(x, y) { this.points.push([x, y]); }
  setLineDash(dashes) { this.dashes = dashes; }
  measureText(text) { return SvgContext.ruler.measureText(text); }

  arc(x, y, radius, from, to) {
    for (let step = 0; step <= 16; step++) {
      const angle = from + (to - from) * step / 16;
      this.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
    }
  }

  fill() {
    if (this.fillStyle !== "transparent") this.path(paint("fill", this.fillStyle));
  }

  stroke() {
    const dashes = this.dashes.length > 0 ? ` stroke-dasharray="${this.dashes.map(short).join(" ")}"` : "";
    this.path(`${paint("stroke", this.strokeStyle)} stroke-width="${short(this.lineWidth)}"${dashes}`);
  }

  fillRect(x, y, width, height) {
    this.points = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
    this.fill();
  }

  fillText(text, x, y) {
    const anchor = { left: "start", center: "middle", right: "end" }[this.textAlign];
    this.elements.push(label(text, x, y, `text-anchor="${anchor}"`, this.fillStyle));
  }

  // What lies outside the picture is left out, and so are points on a straight line.
  path(attributes) {
    const beyond = [([x]) => x < -5, ([x]) => x > this.width + 5, ([, y]) => y < -5, ([, y]) => y > this.height + 5];
    if (beyond.some(isBeyond => this.points.every(isBeyond))) return;
    const matters = (_, index, all) => index === 0 || index === all.length - 1
      || !beyond.some(isBeyond => all.slice(index - 1, index + 2).every(isBeyond));
    const points = simplified(this.points.filter(matters)).map(point => point.map(short).join(" "));
    const opacity = this.globalAlpha < 1 ? ` opacity="${this.globalAlpha.toFixed(2)}"` : "";
    this.elements.push(`<path d="M${points.join(" ")}" ${attributes}${opacity}/>`);
  }
}

function short(number) {
  return Number(number.toFixed(1));
}

// Not every viewer of SVG reads a colour that carries its own opacity.
function paint(kind, colour) {
  const [, red, green, blue, opacity] = colour.match(/^rgb\((\d+) (\d+) (\d+) \/ (.+)\)$/) ?? [];
  return opacity ? `${kind}="rgb(${red},${green},${blue})" ${kind}-opacity="${opacity}"` : `${kind}="${colour}"`;
}

// Douglas and Peucker's algorithm, to a fifth of a pixel.
function simplified(points) {
  if (points.length < 3) return points;
  const [[x, y], [endX, endY]] = [points[0], points.at(-1)];
  const offsets = points.map(([pointX, pointY]) => {
    const along = ((pointX - x) * (endX - x) + (pointY - y) * (endY - y)) / ((endX - x) ** 2 + (endY - y) ** 2 || 1);
    const part = Math.max(0, Math.min(1, along));
    return Math.hypot(pointX - x - part * (endX - x), pointY - y - part * (endY - y));
  });
  const furthest = offsets.indexOf(Math.max(...offsets));
  if (offsets[furthest] < 0.2) return [points[0], points.at(-1)];
  return [...simplified(points.slice(0, furthest + 1)), ...simplified(points.slice(furthest)).slice(1)];
}

function label(text, x, y, attributes = "", colour = Scene.COLOURS.ink) {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${short(x)}" y="${short(y + 4)}" fill="${colour}" ${attributes}>${escaped}</text>`;
}

// A drawing at a place, cut to its own size.
function panel(context, x, y, content = context.take()) {
  return `<svg x="${x}" y="${y}" width="${context.width}" height="${context.height}">${content}</svg>\n`;
}

// It brings its own white ground, so that it reads alike on a light and on a dark page.
function picture(width, height, title, content) {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" `
    + `font-family="${SvgContext.FONT}" font-size="12" fill="none" stroke-linejoin="round">\n<title>${title}</title>\n`
    + `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>\n${content}</svg>\n`;
}
