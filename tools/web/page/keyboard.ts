// The host's keyboard, the clipboard, and the CoBra's keyboard on the screen.
import { button, find, isPressed, make, part, setPressed } from "./dom";
import { control, hear } from "./link";
import { showNotice } from "./notices";
import type { Cap } from "./protocol";
import { selectedText, wholeText } from "./screen";

const PAGE_LINES = 20;
const GUESTS_KEYS =
  /^(.|Enter|Tab|Escape|Backspace|Shift|Control|Arrow\w+|Home|End|Page\w+|Insert|Delete)$/u;

const screen = part("screen");
const input = find("keys", HTMLTextAreaElement);
const stickyControl = part("sticky-control");
const places = new Map<string, number>();
const namesDown = new Map<number, string>();

export function focusScreen(): void {
  // A phone would bring up its own keyboard at once.
  (matchMedia("(pointer: coarse)").matches ? screen : input).focus({ preventScroll: true });
}

function placeOf(code: string): number {
  const place = places.get(code) ?? places.size + 1;
  places.set(code, place);
  return place;
}

function tap(name: string, withControl: boolean): void {
  for (const down of [true, false]) {
    control("key", down, placeOf("tap"), name, withControl, false, false);
  }
}

function takeStickyControl(): boolean {
  const wasPressed = isPressed(stickyControl);
  setPressed(stickyControl, false);
  return wasPressed;
}

/** On a layout without Latin letters, the one in that place on a US keyboard. */
function latinKey({ key, code }: KeyboardEvent): string {
  return (key.codePointAt(0) ?? 0) >= 0x250 ? (/^Key(\w)$/.exec(code)?.[1] ?? key) : key;
}

function isBrowsers(event: KeyboardEvent): boolean {
  const { key, shiftKey, ctrlKey, metaKey } = event;
  const letter = ctrlKey ? latinKey(event).toLowerCase() : "";
  return (
    metaKey ||
    event.isComposing ||
    !GUESTS_KEYS.test(key) ||
    (shiftKey && (key === "Tab" || key === "Insert" || letter === "v")) ||
    (letter === "c" && selectedText() !== "")
  );
}

function press(event: KeyboardEvent): void {
  const { key, shiftKey } = event;
  if (isBrowsers(event)) {
    // A dead key or a paste needs the text box, which does not have the focus after a selection.
    if (key === "Dead" || key === "Insert" || key.toLowerCase() === "v") {
      input.focus({ preventScroll: true });
    }
    return;
  }
  const isModifier = key === "Shift" || key === "Control";
  event.preventDefault();
  if (shiftKey && key.startsWith("Page")) {
    control("scroll", key === "PageUp" ? PAGE_LINES : -PAGE_LINES);
    return;
  }
  if (shiftKey && event.ctrlKey && latinKey(event).toLowerCase() === "c") {
    void copy();
    return;
  }
  // Windows shows AltGr as Ctrl with Alt. Alt with a letter is Ctrl, where a browser keeps that.
  const isAltGraph = event.getModifierState("AltGraph") || (event.ctrlKey && event.altKey);
  const altIsControl = !isAltGraph && event.altKey && /^[a-z]$/i.test(latinKey(event));
  const withControl =
    (!isModifier && takeStickyControl()) || altIsControl || (event.ctrlKey && !isAltGraph);
  const name = withControl ? latinKey(event) : event.code === "ShiftRight" ? "" : key;
  namesDown.set(placeOf(event.code), name);
  control(
    "key",
    true,
    placeOf(event.code),
    name,
    withControl,
    event.altKey && !withControl,
    event.repeat,
  );
  if (!isModifier) {
    input.focus({ preventScroll: true });
  }
}

function release({ code }: KeyboardEvent): void {
  const place = placeOf(code);
  control("key", false, place, namesDown.get(place) ?? "", false, false, false);
}

/** Text that came without a key: from a dead key, an input method or a phone's keyboard. */
function takeText(): void {
  const text = input.value;
  input.value = "";
  if (text !== "" && takeStickyControl()) {
    tap(text.charAt(0), true);
  } else if (text.includes("\n")) {
    control("paste", text);
  } else if (text !== "") {
    control("type", text);
  }
}

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(selectedText() || wholeText());
  } catch {
    showNotice("the browser would not copy; select the text, and press Ctrl+C");
  }
}

async function paste(): Promise<void> {
  try {
    control("paste", await navigator.clipboard.readText());
  } catch {
    showNotice("the browser would not paste; click the screen, and press Ctrl+Shift+V");
  }
  focusScreen();
}

function makeCap(
  { legend, withSymbolShift, withCapsShift, isShift }: Cap,
  index: number,
): HTMLElement {
  const lift = (): void => {
    control("cap", -1);
  };
  const cap = button("", legend, () => undefined, legend.length > 1 ? "cap word" : "cap");
  cap.append(
    make("b", "", legend),
    make("i", "", withSymbolShift),
    make("small", "", withCapsShift),
  );
  cap.tabIndex = index === 0 ? 0 : -1;
  cap.dataset.legend = legend;
  if (isShift) {
    setPressed(cap, false);
  }
  cap.onpointerdown = (event) => {
    cap.setPointerCapture(event.pointerId);
    control("cap", index);
  };
  cap.onmousedown = (event) => {
    event.preventDefault();
  };
  cap.onpointerup = cap.onpointercancel = lift;
  cap.onclick = ({ detail }) => {
    if (detail === 0) {
      control("cap", index);
      lift();
    }
  };
  return cap;
}

/** The caps are one stop for Tab, and the arrows move among them. */
export function showCaps(legends: Cap[]): void {
  const COLUMNS = 12;
  const steps: Record<string, number> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -COLUMNS,
    ArrowDown: COLUMNS,
  };
  const caps = legends.map(makeCap);
  part("caps").replaceChildren(...caps);
  part("caps").onkeydown = (event) => {
    const step = steps[event.key];
    if (step !== undefined) {
      event.preventDefault();
      caps[caps.indexOf(event.target as HTMLElement) + step]?.focus();
    }
  };
  hear("state", ({ latched }) => {
    caps.forEach((cap, i) => {
      if (legends[i]?.isShift) {
        setPressed(cap, latched.includes(i));
      }
    });
  });
}

screen.onkeydown = press;
screen.onkeyup = release;
screen.onclick = () => {
  if (selectedText() === "") {
    const hasOwnKeys = isPressed(part("show-caps"));
    (hasOwnKeys && matchMedia("(pointer: coarse)").matches ? screen : input).focus({
      preventScroll: true,
    });
  }
};
screen.addEventListener("focusout", ({ relatedTarget }) => {
  if (!screen.contains(relatedTarget as Node | null)) {
    control("release_keys");
  }
});
screen.onpaste = (event) => {
  event.preventDefault();
  control("paste", event.clipboardData?.getData("text/plain") ?? "");
};
input.addEventListener("input", (event) => {
  if (!(event as InputEvent).isComposing) {
    takeText();
  }
});
input.addEventListener("beforeinput", ({ inputType, isComposing }) => {
  if (inputType === "deleteContentBackward" && !isComposing) {
    tap("Backspace", false);
  }
});
input.addEventListener("compositionend", takeText);

part("copy").onclick = copy;
part("paste").onclick = paste;
stickyControl.onclick = () => {
  setPressed(stickyControl, !isPressed(stickyControl));
  input.focus({ preventScroll: true });
};
for (const key of document.querySelectorAll<HTMLElement>("[data-key]")) {
  key.onclick = () => {
    tap(key.dataset.key ?? "", key.dataset.key?.length === 1);
    focusScreen();
  };
}
