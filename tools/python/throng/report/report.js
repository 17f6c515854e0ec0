"use strict";
// The players, and saving a figure as SVG. player.py packs what is read here.

async function unpack(text, Type) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Type(await new Response(stream).arrayBuffer());
}

function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

// RGBA for each shade of a field. Shade 0 is no value.
function ramp(colours, count = 63) {
  const stops = colours.map(channels);
  const table = [[0, 0, 0, 0]];
  for (let shade = 0; shade < count; shade++) {
    const place = (shade / (count - 1)) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const mix = (low, i) => low + (stops[below + 1][i] - low) * (place - below);
    table.push([...stops[below].map(mix), 255]);
  }
  return table;
}

function lastAtMost(sorted, value) {
  return Math.max(0, sorted.findLastIndex((entry) => entry <= value));
}

// An image with one pixel for each block of cells.
class Raster {
  constructor(plan, block) {
    this.block = block;
    this.canvas = document.createElement("canvas");
    this.canvas.width = Math.ceil(plan.width / block);
    this.canvas.height = Math.ceil(plan.height / block);
    this.size = this.canvas.width * this.canvas.height;
  }

  paint(rgbaAt) {
    const image = new ImageData(this.canvas.width, this.canvas.height);
    for (let pixel = 0; pixel < this.size; pixel++) image.data.set(rgbaAt(pixel), 4 * pixel);
    this.canvas.getContext("2d").putImageData(image, 0, 0);
  }

  draw(pen) {
    pen.imageSmoothingEnabled = this.canvas.width > pen.canvas.width / 2;
    const { width, height } = this.canvas;
    pen.drawImage(this.canvas, 0, 0, width * this.block, height * this.block);
  }
}

// Draws a film at any step, whole or not. The pen's unit is a cell, and y points north.
class Stage {
  static async load(canvas, film) {
    const { plan, people } = film;
    for (const [name, Type] of Object.entries({
      first: Uint16Array, length: Uint16Array, crowd: Uint8Array, activity: Uint8Array,
      moves: Int32Array,
    })) people[name] = await unpack(people[name], Type);
    let cell = 0;
    people.cells = people.moves.map((move) => (cell += move));
    for (const key of ["step", "cell"]) {
      film.removals[key] = await unpack(film.removals[key], Uint32Array);
    }
    plan.walls = await unpack(plan.walls, Uint8Array);
    plan.thinWalls = await unpack(plan.thinWalls, Int32Array);
    for (const layer of Object.values(film.layers)) {
      layer.shades = await unpack(layer.shades, Uint8Array);
      layer.ramp = ramp(layer.colours);
    }
    return new Stage(canvas, film);
  }

  constructor(canvas, film) {
    const { plan } = film;
    Object.assign(this, { film, plan, pen: canvas.getContext("2d") });
    const fitting = 1600 / Math.max(plan.width, plan.height);
    this.scale = fitting > 2 ? Math.floor(fitting) : fitting;
    canvas.width = Math.ceil(plan.width * this.scale);
    canvas.height = Math.ceil(plan.height * this.scale);
    this.field = new Raster(plan, plan.fieldBlock);
    this.walls = new Raster(plan, plan.wallBlock);
    const wall = channels(film.colours.wall);
    const shares = Array.from({ length: 256 }, (_, share) => Uint8Array.of(...wall, share));
    this.walls.paint((pixel) => shares[plan.walls[pixel]]);
  }

  draw(step, layer, colouring) {
    const { pen, plan, scale, film } = this;
    pen.setTransform(scale, 0, 0, -scale, 0, pen.canvas.height);
    this.fillBoxes([[0, 0, plan.width, plan.height]], film.colours.floor);
    if (layer) this.drawField(layer, step);
    this.drawPlan(step);
    this.drawRemovals(step);
    this.drawPeople(step, colouring);
    for (const incident of plan.incidents) {
      if (incident.start <= step && step < incident.end) this.drawIncident(incident);
    }
  }

  fillBoxes(boxes, colour) {
    this.pen.fillStyle = colour;
    for (const [x0, y0, x1, y1] of boxes) this.pen.fillRect(x0, y0, x1 - x0, y1 - y0);
  }

  drawField(layer, step) {
    const start = lastAtMost(layer.steps, step) * this.field.size;
    this.field.paint((pixel) => layer.ramp[layer.shades[start + pixel]]);
    this.field.draw(this.pen);
  }

  drawPlan(step) {
    const { pen, plan, film: { colours } } = this;
    this.walls.draw(pen);
    this.fillBoxes(plan.exits, colours.exit);
    for (const { boxes, shutFrom } of plan.doors) {
      const [, shut] = shutFrom.findLast(([since]) => since <= step);
      if (shut) this.fillBoxes(boxes, colours.shut);
    }
    pen.beginPath();
    for (let at = 0; at < plan.thinWalls.length; at += 4) {
      pen.moveTo(plan.thinWalls[at], plan.thinWalls[at + 1]);
      pen.lineTo(plan.thinWalls[at + 2], plan.thinWalls[at + 3]);
    }
    Object.assign(pen, { strokeStyle: colours.wall, lineWidth: Math.max(0.15, 1 / this.scale) });
    pen.stroke();
  }

  centre(cell) {
    return [(cell % this.plan.width) + 0.5, Math.floor(cell / this.plan.width) + 0.5];
  }

  drawIncident(incident) {
    const { pen, film: { colours, dot } } = this;
    const [x, y] = this.centre(incident.cell);
    Object.assign(pen, { strokeStyle: colours.ring, lineWidth: dot / 9 });
    for (const radius of [incident.inner_radius, incident.outer_radius]) {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.stroke();
    }
    pen.beginPath();
    for (let corner = 0; corner < 10; corner++) {
      const [radius, angle] = [dot * (corner % 2 ? 0.4 : 0.95), (corner * Math.PI) / 5];
      pen.lineTo(x + radius * Math.sin(angle), y + radius * Math.cos(angle));
    }
    pen.closePath();
    Object.assign(pen, { fillStyle: colours.incident, strokeStyle: colours.wall });
    pen.fill();
    pen.stroke();
  }

  // A cross stays wherever a rule has removed someone.
  drawRemovals(step) {
    const { pen, film: { removals, colours, dot } } = this;
    const arm = 0.4 * dot;
    pen.beginPath();
    for (let index = 0; removals.step[index] <= step; index++) {
      const [x, y] = this.centre(removals.cell[index]);
      for (const rise of [arm, -arm]) {
        pen.moveTo(x - arm, y - rise);
        pen.lineTo(x + arm, y + rise);
      }
    }
    Object.assign(pen, { strokeStyle: colours.removed, lineWidth: dot / 5 });
    pen.stroke();
  }

  // People glide to their next cell, but only to a neighbour: a longer line might cross a wall.
  drawPeople(step, colouring) {
    const { pen, film: { people, steps, dot, keys } } = this;
    const frame = lastAtMost(steps, step);
    const share = (step - steps[frame]) / (steps[frame + 1] - steps[frame]) || 0;
    const colours = new Map(keys[colouring].map(([value, , colour]) => [value, colour]));
    for (let person = 0, start = 0; person < people.first.length; start += people.length[person++]) {
      const age = frame - people.first[person];
      if (age < 0 || age >= people.length[person]) continue;
      let [x, y] = this.centre(people.cells[start + age]);
      if (age + 1 < people.length[person]) {
        const [nextX, nextY] = this.centre(people.cells[start + age + 1]);
        if (Math.hypot(nextX - x, nextY - y) < 1.5) {
          [x, y] = [x + share * (nextX - x), y + share * (nextY - y)];
        }
      }
      pen.fillStyle = colours.get(
        colouring === "crowd" ? people.crowd[person] : people.activity[start + age]);
      pen.beginPath();
      pen.arc(x, y, dot / 2, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

class Player {
  constructor(figure, film, stage) {
    Object.assign(this, { film, stage, playing: false, last: film.steps.at(-1) });
    for (const [name, selector] of Object.entries({
      button: "button", slider: "input", clock: "output", key: ".key", layer: "[name=layer]",
      colour: "[name=colour]", speed: "[name=speed]",
    })) this[name] = figure.querySelector(selector);
    this.offerSpeeds();
    this.slider.max = this.last;
    this.button.addEventListener("click", () => this.setPlaying(!this.playing));
    this.slider.addEventListener("input", () => this.show(Number(this.slider.value)));
    for (const choice of [this.layer, this.colour]) {
      choice.addEventListener("change", () => this.refresh());
    }
    this.step = film.restAt;
    this.refresh();
  }

  // From real time up to about twenty seconds for the whole run, and a little beyond.
  offerSpeeds() {
    const seconds = this.last * this.film.timeStep;
    const usual = 2 ** Math.max(0, Math.round(Math.log2(seconds / 20)));
    for (let speed = Math.min(1, usual / 2); speed <= 4 * usual; speed *= 2) {
      this.speed.add(new Option(`${speed}×`, speed, false, speed === usual));
    }
  }

  refresh() {
    const layer = this.film.layers[this.layer.value];
    const entries = this.film.keys[this.colour.value].map(([, name, colour]) => [name, colour]);
    if (this.film.removed.at(-1)) entries.push(["removed", "none", "cross"]);
    if (layer) entries.push([layer.range, `linear-gradient(to right, ${layer.colours})`, "scale"]);
    this.key.replaceChildren(...entries.map(([name, background, shape = "dot"]) => {
      const [entry, swatch] = ["span", "i"].map((element) => document.createElement(element));
      swatch.className = shape;
      swatch.style.background = background;
      entry.append(swatch, name);
      return entry;
    }));
    this.show(this.step);
  }

  show(step) {
    const { film } = this;
    const frame = lastAtMost(film.steps, step);
    this.step = step;
    this.slider.value = step;
    this.clock.value = `${(film.steps[frame] * film.timeStep).toFixed(1)} s · ` +
      `${film.inside[frame].toLocaleString("en")} inside · ` +
      `${film.out[frame].toLocaleString("en")} out` +
      (film.removed.at(-1) ? ` · ${film.removed[frame].toLocaleString("en")} removed` : "");
    this.stage.draw(step, film.layers[this.layer.value], this.colour.value);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    if (!playing) return;
    if (this.step >= this.last) this.show(0);
    let before;
    const advance = (now) => {
      const seconds = Math.min(now - (before ?? now), 200) / 1000;
      before = now;
      this.show(Math.min(this.last, this.step + (seconds * this.speed.value) / this.film.timeStep));
      if (this.step < this.last) this.request = requestAnimationFrame(advance);
      else this.setPlaying(false);
    };
    this.request = requestAnimationFrame(advance);
  }
}

for (const link of document.querySelectorAll("a.svg")) {
  const drawing = new XMLSerializer().serializeToString(link.closest("figure").querySelector("svg"));
  link.href = URL.createObjectURL(new Blob([drawing], { type: "image/svg+xml" }));
}

for (const figure of document.querySelectorAll(".player")) {
  const film = JSON.parse(figure.querySelector("script").textContent);
  Stage.load(figure.querySelector("canvas"), film).then((stage) => new Player(figure, film, stage));
}

// Paper cannot be clicked.
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details.printed")) details.open = true;
});
