// The inspector's canvas. The worker draws it; the page only passes on its size, keys and pointer.
import { find, isPressed, part, setPressed, setText } from "./dom";
import { chosenDrive } from "./drives";
import { ask, control, hear } from "./link";

/** Beyond this width, in points, it is drawn larger. */
const USUAL_WIDTH = 1500;
const PIXELS_TO_A_ROW = 33;

const canvas = find("inspector-canvas", HTMLCanvasElement);
const toggle = part("show-inspector");
let pointSize = 1;
let wheeled = 0;

function point({ offsetX, offsetY }: MouseEvent, clicked: boolean): void {
  control("inspector_point", offsetX / pointSize, offsetY / pointSize, clicked);
}

function show(shown: boolean): void {
  setPressed(toggle, shown);
  part("inspector").hidden = !shown;
  void ask("inspect", shown ? chosenDrive() : undefined);
  (shown ? canvas : toggle).focus({ preventScroll: true });
  part(shown ? "inspector" : "stage").scrollIntoView({ block: "nearest" });
}

void ask("lendCanvas", canvas.transferControlToOffscreen());

new ResizeObserver(() => {
  const { clientWidth, clientHeight } = canvas;
  if (clientWidth > 0) {
    pointSize = Math.max(1, clientWidth / USUAL_WIDTH);
    const [width, height] = [
      Math.round(clientWidth * devicePixelRatio),
      Math.round(clientHeight * devicePixelRatio),
    ];
    void ask("sizeInspector", width, height, (pointSize * width) / clientWidth);
  }
}).observe(canvas);

hear("inspectorTitle", (title) => {
  setText(part("inspector-title"), title);
});

toggle.onclick = () => {
  show(!isPressed(toggle));
};
part("close-inspector").onclick = show.bind(null, false);
canvas.onpointermove = (event) => {
  point(event, false);
};
canvas.onclick = (event) => {
  point(event, true);
};
canvas.onpointerleave = () => {
  control("inspector_point", -1, -1, false);
};

// Until the inspector is clicked, the wheel scrolls the page.
canvas.addEventListener("wheel", (event) => {
  if (document.activeElement === canvas && !event.ctrlKey) {
    event.preventDefault();
    wheeled += event.deltaY / PIXELS_TO_A_ROW;
    control("inspector_scroll", Math.trunc(wheeled));
    wheeled %= 1;
  }
});

// Shift+Tab is left to the browser, as the way out.
canvas.onkeydown = (event) => {
  const { key, shiftKey, ctrlKey, altKey, metaKey } = event;
  if (
    !ctrlKey &&
    !altKey &&
    !metaKey &&
    !(shiftKey && key === "Tab") &&
    !/^F([2-9]|1\d)/.test(key)
  ) {
    event.preventDefault();
    control("inspector_key", key === "F1" ? "?" : key);
  }
};
