// The page: the machine's controls, and starting it.
import { offerContainers } from "./disk";
import { find, isPressed, part, setPressed, setText } from "./dom";
import { rememberedDisks, startOn, usersDisks } from "./drives";
import "./inspector";
import { focusScreen, showCaps } from "./keyboard";
import { ask, control, hear } from "./link";
import { showNotice, whileBusy } from "./notices";
import { chooseAndOpen } from "./opening";
import type { State } from "./protocol";
import "./sound";

const choices = {
  board: find("board", HTMLSelectElement),
  terminal: find("terminal", HTMLSelectElement),
  key_mode: find("key-mode", HTMLSelectElement),
};
let isFinished = false;

function statusOf({ finished, paused, stoppedAt, text }: State): string {
  const time = `${stoppedAt.toLocaleString("en")} T-states`;
  if (finished || paused) {
    return finished ? `Stopped after ${time}. Reset starts it again.` : `Paused at ${time}.`;
  }
  if (text.scrolledBack > 0) {
    return `${String(text.scrolledBack)} lines back. Any key returns.`;
  }
  const range = `${String(text.firstColumn + 1)}–${String(text.firstColumn + text.columns)}`;
  return text.isCut ? `The TV shows columns ${range}. Wide shows all 80.` : "";
}

function showState(state: State): void {
  isFinished = state.finished;
  const switches = {
    pause: state.paused,
    turbo: state.turbo,
    sound: !state.muted,
    wide: state.wide,
    tv: !state.wide,
  };
  for (const [id, on] of Object.entries(switches)) {
    setPressed(part(id), on);
  }
  const chosen = [state.board, state.terminal, state.keyMode];
  Object.values(choices).forEach((select, i) => {
    if (select !== document.activeElement) {
      select.selectedIndex = chosen[i] ?? 0;
    }
  });
  setText(part("status"), statusOf(state));
  part("screen").setAttribute(
    "aria-busy",
    String(!state.waiting && !state.finished && !state.paused),
  );
}

/** After a click the keys go back to the machine. Someone who came by the keyboard stays put. */
function onPress(id: string, act: (wasPressed: boolean) => unknown): void {
  part(id).onclick = ({ detail }) => {
    act(isPressed(part(id)));
    if (detail > 0) {
      focusScreen();
    }
  };
}

function showKeyboard(shown: boolean): void {
  setPressed(part("show-caps"), shown);
  part("caps").hidden = !shown;
}

/** With a keyboard lock, a full screen gets Ctrl+W and its like. */
async function fillScreen(): Promise<void> {
  await part("stage").requestFullscreen();
  await (navigator as { keyboard?: { lock(keys: string[]): Promise<void> } }).keyboard?.lock([
    "KeyW",
    "KeyT",
    "KeyN",
    "KeyQ",
    "Escape",
  ]);
}

function siteAddresses(paths: string[]): string[] {
  return paths.flatMap((path) => {
    const address = URL.canParse(path, location.href) ? new URL(path, location.href) : undefined;
    if (address?.origin === location.origin && address.protocol === location.protocol) {
      return [address.href];
    }
    showNotice(`${path}: ?disk= takes only a path on this site`);
    return [];
  });
}

async function begin(): Promise<void> {
  const query = new URLSearchParams(location.search);
  const description = await ask("describe");
  if (description) {
    choices.board.append(...description.boards.map((title) => new Option(title)));
    choices.terminal.append(...description.terminals.map((title) => new Option(title)));
    showCaps(description.caps);
    offerContainers(description.containers);
  }
  const addresses = siteAddresses(query.getAll("disk"));
  await ask("begin", { remembered: rememberedDisks(), addresses, keys: query.get("keys") ?? "" });
  control("turbo", query.has("turbo"));
  // In a frame, taking the focus would take it from the page around us.
  if (window === top) {
    focusScreen();
  }
}

hear("state", showState);
onPress("reset", () => (isFinished ? startOn(usersDisks()) : ask("control", "reset")));
onPress("pause", (on) => ask("control", "pause", !on));
onPress("turbo", (on) => ask("control", "turbo", !on));
onPress("sound", (on) => ask("control", "mute", on));
onPress("tv", () => ask("control", "wide", false));
onPress("wide", () => ask("control", "wide", true));
onPress("full-screen", () => fillScreen().catch(() => undefined));
onPress("show-caps", (on) => {
  showKeyboard(!on);
});
part("open").onclick = () => {
  chooseAndOpen();
};
part("show-help").onclick = () => {
  find("help", HTMLDialogElement).showModal();
};
// The screen and the inspector take Tab for themselves, so there is a way past each.
for (const skip of document.querySelectorAll<HTMLElement>("[data-skip-to]")) {
  skip.onclick = () => {
    part(skip.dataset.skipTo ?? "").focus();
  };
}
part("full-screen").hidden = !document.fullscreenEnabled;
for (const name of ["board", "terminal", "key_mode"] as const) {
  choices[name].onchange = () => ask("control", name, choices[name].selectedIndex);
}
showKeyboard(matchMedia("(pointer: coarse), (max-width: 600px)").matches);
void whileBusy("Starting", begin());
