// Notices, which stay until the user sends them away or opens something else, and progress.
import { button, find, make, part, setText } from "./dom";
import { hear } from "./link";

const MOST_SHOWN = 4;
const list = part("notices");
const progress = find("progress", HTMLProgressElement);

/** The worker's own folders mean nothing to the user. */
export function withoutFolders(text: string): string {
  return text.replace(/(?<=^|\s)\/?(tmp\/(tray\/)?|browser\/cobra80\/)/g, "");
}

export function showNotice(text: string): void {
  const words = make("span", "", withoutFolders(text));
  const notice = make("li", "", words);
  const dismiss = (): void => {
    notice.remove();
  };
  notice.append(button("×", "Dismiss", dismiss, "quiet"));
  [...list.children].find((other) => other.textContent === notice.textContent)?.remove();
  list.append(notice);
  while (list.children.length > MOST_SHOWN) {
    list.firstElementChild?.remove();
  }
}

/** Shows that the worker is busy, until the work is done. */
export async function whileBusy<Result>(what: string, work: Promise<Result>): Promise<Result> {
  list.replaceChildren();
  setText(part("busy-text"), what);
  progress.removeAttribute("value");
  part("busy").hidden = false;
  try {
    return await work;
  } finally {
    part("busy").hidden = true;
  }
}

hear("notice", showNotice);
hear("progress", (done) => (progress.value = done));
hear("crash", (cause) => {
  part("busy").hidden = true;
  part("crash").hidden = false;
  setText(part("crash"), `The emulator has stopped: ${cause}. Reload the page to start again.`);
});
