// The disk in the chosen drive: its files, its faults, the evidence for its format, and downloads.
import {
  button,
  chooseFiles,
  confirmThat,
  driveLetter,
  find,
  make,
  part,
  refill,
  save,
  setPressed,
  setText,
  sizeText,
} from "./dom";
import { ask, control } from "./link";
import { showNotice, whileBusy, withoutFolders } from "./notices";
import {
  type Description,
  type DiskFile,
  type Drive,
  type Listing,
  type Row,
  cssColour,
} from "./protocol";

/** The list waits until the guest has stopped writing for this long. */
const SETTLING_MS = 250;
const MOST_TEXT = 1 << 20;
const TABS = ["files", "faults", "format"] as const;

const viewer = find("viewer", HTMLDialogElement);
const containers = find("container", HTMLSelectElement);
let number = 0;
let drive: Drive | undefined;
let tab: (typeof TABS)[number] = "files";
let seen = "";
let timer: ReturnType<typeof setTimeout> | undefined;

/** Control codes would not show, and could reorder the text around them. */
function visible(text: string): string {
  return text.replace(/[^\P{C}\n\t]/gu, "·");
}

function fullName({ user, name }: DiskFile): string {
  return (user > 0 ? `${String(user)}:` : "") + visible(name);
}

async function view(file: DiskFile, asHex?: boolean): Promise<void> {
  const start = (await ask("getFile", number, file, true))?.blob.slice(0, MOST_TEXT);
  const text = (await start?.text()) ?? "";
  const isHex = asHex ?? (text === "" || /[\0\ufffd]/.test(text.slice(0, 512)));
  const rows = isHex ? await ask("getHex", number, file, innerWidth < 700 ? 40 : 80) : undefined;
  const rest = start?.size === MOST_TEXT ? "\nDownload the file for the rest." : "";
  setText(part("viewer-name"), fullName(file));
  setText(
    part("viewer-text"),
    rows?.map((row) => row.label + row.text).join("\n") ?? visible(text) + rest,
  );
  setPressed(part("view-hex"), isHex);
  setPressed(part("view-text"), !isHex);
  part("view-hex").onclick = () => view(file, true);
  part("view-text").onclick = () => view(file, false);
  part("view-download").onclick = () => ask("getFile", number, file, false).then(save);
  part("view-download-text").onclick = () => ask("getFile", number, file, true).then(save);
  if (!viewer.open) {
    viewer.showModal();
  }
  part("viewer-text").scrollTo(0, 0);
}

function fileRow(file: DiskFile): HTMLElement {
  const name = fullName(file);
  return make(
    "li",
    "",
    button(name, `View ${name}`, () => view(file), "file"),
    make(
      "small",
      "",
      [file.readOnly ? "read-only" : "", file.system ? "system" : ""].filter(Boolean).join(", "),
    ),
    make("span", "size", sizeText(file.size)),
    button("↓", `Download ${name}`, () => ask("getFile", number, file, false).then(save), "quiet"),
  );
}

function showFiles({ warning, free, files }: Listing): void {
  const count = `${String(files.length)} file${files.length === 1 ? "" : "s"}`;
  setText(part("disk-summary"), free < 0 ? count : `${count} · ${sizeText(free)} free`);
  setText(
    part("disk-warning"),
    warning.replace(/^./, (first) => first.toUpperCase()),
  );
  refill(part("files"), files.map(fileRow));
}

function reportRow({ isHeading, isField, text, label, colour }: Row): HTMLElement {
  const words = make("span", "", visible(text));
  const aside = make("small", "", visible(label));
  words.style.color = cssColour(colour);
  return isField
    ? make("p", "field", aside, words)
    : make(isHeading ? "h3" : "p", "", words, aside);
}

async function refresh(): Promise<void> {
  const listing = await ask("list", number);
  if (listing) {
    showFiles(listing);
  }
  if (tab !== "files") {
    const rows = (await ask("report", number, tab === "faults")) ?? [];
    const none = make(
      "p",
      "",
      drive?.isFolder ? "A folder has no sectors." : "There is no disk to look at.",
    );
    part("report").replaceChildren(...(rows.length > 0 ? rows.map(reportRow) : [none]));
  }
}

export function showDisk(chosen: number, fresh: Drive, disturbances: number): void {
  const looks = JSON.stringify([
    chosen,
    fresh.path,
    fresh.format,
    fresh.revision,
    fresh.isUnsaved,
    fresh.isProtected,
    disturbances,
  ]);
  if (looks === seen) {
    return;
  }
  const isAnother = chosen !== number || fresh.path !== drive?.path;
  [seen, number, drive] = [looks, chosen, fresh];
  setText(part("disk-name"), `${driveLetter(number)}: ${fresh.name || "empty"}`);
  setPressed(part("protect"), fresh.isProtected);
  find("disk-controls", HTMLFieldSetElement).disabled = !fresh.path;
  part("converting").hidden = fresh.isFolder;
  clearTimeout(timer);
  timer = setTimeout(() => void refresh(), isAnother ? 0 : SETTLING_MS);
}

async function addFiles(files: File[]): Promise<void> {
  const question = "CP/M is not at its prompt, so adding files to this disk resets the machine.";
  if (
    (await ask("canAddQuietly", number)) ||
    (await confirmThat(question, "Add them, and reset"))
  ) {
    await whileBusy(
      "Adding",
      ask("addFiles", number, files, find("as-text", HTMLInputElement).checked),
    );
  }
}

async function downloadDisk(acceptsLoss: boolean): Promise<void> {
  const [keyword = "", extension = ""] = containers.value.split(" ");
  if (!drive) {
    return;
  }
  const { path, failure, remark } = drive;
  const asItIs =
    keyword || failure || remark === "scratch" ? undefined : await ask("getItem", path);
  if (asItIs) {
    save(asItIs);
    return;
  }
  const name = drive.name.replace(/(?<=.)\..*/, "") + (extension || ".imd");
  const outcome = await whileBusy(
    `Writing ${name}`,
    ask("convert", number, keyword, name, acceptsLoss),
  );
  if (!outcome || "blob" in outcome) {
    save(outcome);
  } else if (!outcome.isLoss || acceptsLoss) {
    showNotice(outcome.refusal);
  } else if (await confirmThat(withoutFolders(outcome.refusal), "Download it anyway")) {
    await downloadDisk(true);
  }
}

export function offerContainers(offered: Description["containers"]): void {
  containers.append(
    ...offered.map(({ name, keyword, extensions }) => {
      const extension = extensions.replace(/ .*/, "");
      return new Option(`${name} (${extension})`, `${keyword} ${extension}`);
    }),
  );
}

for (const name of TABS) {
  part(`tab-${name}`).onclick = () => {
    tab = name;
    TABS.forEach((other) => {
      setPressed(part(`tab-${other}`), other === name);
    });
    part("report").replaceChildren();
    part("report").hidden = name === "files";
    part("file-page").hidden = name !== "files";
    return refresh();
  };
}

part("add-files").onclick = chooseFiles.bind(null, true, addFiles);
part("download-files").onclick = () => ask("getAllFiles", number).then(save);
part("download-disk").onclick = () => downloadDisk(false);
part("boot-disk").onclick = () => whileBusy("Starting", ask("boot", number));
part("protect").onclick = () => {
  control("protect", number);
};
