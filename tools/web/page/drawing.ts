// The drawing calls of imports.h.
import { type Memory, convertPixels } from "./memory";
import { cssColour } from "./protocol";

const SANS = '"DejaVu Sans", Verdana, sans-serif';
const MONO = '"DejaVu Sans Mono", Menlo, Consolas, monospace';
const FACES = [
  ["", SANS],
  ["bold", SANS],
  ["", MONO],
] as const;
const MOST_WIDTHS = 20000;

/** Frames are drawn out of sight, and copied whole to the page's canvas. */
export const canvas = new OffscreenCanvas(1, 1);

export function drawingImports(memory: Memory) {
  const context = canvas.getContext("2d", { alpha: false, willReadFrequently: true });
  if (!context) {
    throw new Error("this browser cannot draw in a worker");
  }
  const widths = new Map<string, number>();
  const fontOf = (face: number, size: number): string => {
    const [weight, family] = FACES[face] ?? FACES[0];
    return `${weight} ${String(size)}px ${family}`;
  };
  return {
    js_move: context.moveTo.bind(context),
    js_line: context.lineTo.bind(context),
    js_close_path: context.closePath.bind(context),
    js_arc(x: number, y: number, radius: number, from: number, to: number) {
      context.arc(x, y, radius, from, to, to < from);
    },
    js_paint(colour: number, opacity: number, lineWidth: number) {
      context.globalAlpha = opacity;
      if (lineWidth > 0) {
        context.strokeStyle = cssColour(colour);
        context.lineWidth = lineWidth;
        context.stroke();
      } else {
        context.fillStyle = cssColour(colour);
        context.fill();
      }
      context.beginPath();
    },
    js_measure(address: number, face: number, size: number) {
      const text = memory.text(address);
      const key = `${String(face)} ${String(size)} ${text}`;
      let width = widths.get(key);
      if (width === undefined) {
        if (widths.size > MOST_WIDTHS) {
          widths.clear();
        }
        context.font = fontOf(face, size);
        widths.set(key, (width = context.measureText(text).width));
      }
      return width;
    },
    js_write(
      text: number,
      face: number,
      size: number,
      colour: number,
      x: number,
      y: number,
      upwards: number,
    ) {
      context.globalAlpha = 1;
      context.font = fontOf(face, size);
      context.fillStyle = cssColour(colour);
      context.setTransform(1 - upwards, -upwards, upwards, 1 - upwards, x, y);
      context.fillText(memory.text(text), 0, 0);
      context.resetTransform();
    },
    js_copy_pixels(
      first: number,
      stride: number,
      x: number,
      y: number,
      width: number,
      height: number,
      back: number,
    ) {
      const image = back ? new ImageData(width, height) : context.getImageData(x, y, width, height);
      for (let row = 0; row < height; row++) {
        const ours = memory.words(first + 4 * row * stride, width);
        const theirs = new Uint32Array(image.data.buffer, 4 * row * width, width);
        convertPixels(back ? ours : theirs, back ? theirs : ours, back !== 0);
      }
      if (back) {
        context.putImageData(image, x, y);
      }
    },
  };
}
