// The picture, with the console's real text lying unseen over it, for selecting and for a screen
// reader.
import { find, make, part, setText } from "./dom";
import { control, hear } from "./link";
import type { ScreenText } from "./protocol";

const ROWS = 24;
const GLYPH_WIDTH = 8;
const SPEECH_DELAY_MS = 400;
const MOST_SPEECH = 2000;

const screen = part("screen");
const shown = find("picture", HTMLCanvasElement);
const layer = part("text");
const picture = make("canvas", "");
const rows = Array.from({ length: ROWS }, () => make("div", ""));
let speech = "";
let wheeled = 0;

/**
 * The picture is enlarged by a whole number without smoothing, and the browser shrinks that to fit.
 * So every pixel has the same size, and sharp edges.
 */
function paint(): void {
  const scale = Math.max(
    1,
    Math.ceil((screen.clientWidth * devicePixelRatio) / picture.width - 0.01),
  );
  const [width, height] = [picture.width * scale, picture.height * scale];
  if (shown.width !== width || shown.height !== height) {
    Object.assign(shown, { width, height });
  }
  const context = shown.getContext("2d", { alpha: false });
  if (context) {
    context.imageSmoothingEnabled = false;
    context.drawImage(picture, 0, 0, width, height);
  }
}

function showText({ lines, left, top, firstColumn, columns }: ScreenText): void {
  const texts = lines.split("\n");
  rows.forEach((row, i) => {
    setText(row, `${texts[i] ?? ""}\n`);
  });
  const lengths = { left, top, first: firstColumn * GLYPH_WIDTH, across: columns * GLYPH_WIDTH };
  for (const [name, length] of Object.entries(lengths)) {
    screen.style.setProperty(`--${name}`, String(length));
  }
}

function speak(): void {
  const log = part("speech");
  log.append(make("p", "", speech.slice(-MOST_SPEECH)));
  speech = "";
  while (log.children.length > 10) {
    log.firstElementChild?.remove();
  }
}

export function selectedText(): string {
  const selection = getSelection();
  return selection && layer.contains(selection.anchorNode) ? selection.toString() : "";
}

export function wholeText(): string {
  return `${layer.textContent.trimEnd()}\n`;
}

layer.append(...rows);
new ResizeObserver(paint).observe(screen);

hear("picture", ({ width, height, first, pixels }) => {
  if (picture.width !== width || picture.height !== height) {
    Object.assign(picture, { width, height });
    screen.style.setProperty("--width", String(width));
    screen.style.setProperty("--height", String(height));
  }
  picture.getContext("2d")?.putImageData(new ImageData(pixels, width), 0, first);
  paint();
});

hear("state", ({ text }) => {
  showText(text);
});

hear("speech", (text) => {
  if (speech === "") {
    setTimeout(speak, SPEECH_DELAY_MS);
  }
  speech += text;
});

// The wheel alone scrolls the page.
screen.addEventListener("wheel", (event) => {
  const PIXELS_TO_A_LINE = 30;
  if (event.shiftKey) {
    event.preventDefault();
    wheeled -= (event.deltaY || event.deltaX) / PIXELS_TO_A_LINE;
    control("scroll", Math.trunc(wheeled));
    wheeled %= 1;
  }
});
