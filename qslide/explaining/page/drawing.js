// What all pictures and words share. Text from the user's file is never set as markup.
const element = (id) => document.getElementById(id);
const say = (id, text) => (element(id).textContent = text);
const make = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });
const number = (value) => Math.round(value).toLocaleString("en");
const plural = (count, noun, many = `${noun}s`) => `${number(count)} ${count === 1 ? noun : many}`;
const reach = ([first, stop]) => (stop - first > 1 ? `${number(first)} to ${number(stop - 1)}` : number(first));
const paragraph = (...sentences) => sentences.filter(Boolean).join(" ");
const signed = (value) => `${value < 0 ? "−" : "+"}${number(Math.abs(value))}`;
const within = (value, least, most) => Math.max(least, Math.min(most, Math.round(value) || 0));
const percent = (chance) => `${(100 * chance).toFixed(1)}%`;
const colour = (rank) => `hsl(${(rank * 137.508) % 360} 55% ${66 + (rank % 3) * 7}%)`;

const DEGREES = 180 / Math.PI;

// Whether the style sheet fits the first pictures to the height of the screen.
const isOneScreen = () => Boolean(getComputedStyle(element("stage")).getPropertyValue("--one-screen"));

const rectangle = (x, y, wide, tall) => [[x, y], [x + wide, y], [x + wide, y + tall], [x, y + tall], [x, y], [x + wide, y]];

function circle([x, y], radius) {
  const angles = Array.from({ length: 97 }, (_, at) => (at * Math.PI) / 48);
  return angles.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

// A cleared canvas, with tools that take the style sheet's colours by name.
function surface(id) {
  const canvas = element(id);
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const [pen, style] = [canvas.getContext("2d"), getComputedStyle(canvas)];
  const em = 0.82 * parseFloat(style.fontSize);
  const paint = (name) => style.getPropertyValue(`--${name}`) || name;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `${em}px system-ui, sans-serif`;
  const widthOf = (text) => pen.measureText(text).width;
  const box = (fill, ...place) => ((pen.fillStyle = paint(fill)), pen.fillRect(...place));
  const write = (fill, text, x, y, align = 0, room = Infinity) => {
    const wide = Math.min(room, widthOf(text));
    pen.fillStyle = paint(fill);
    pen.fillText(text, Math.max(0, Math.min(width - wide, x - align * wide)), y, wide);
  };
  const line = (stroke, points, thickness, dashes = []) => {
    [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [paint(stroke), thickness, "round"];
    pen.setLineDash(dashes);
    pen.beginPath();
    points.forEach((point) => pen.lineTo(...point));
    pen.stroke();
  };
  const dot = (fill, [x, y], radius) => {
    pen.fillStyle = paint(fill);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  };
  return { width, height, em, widthOf, box, write, line, dot };
}
