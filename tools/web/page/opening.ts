// Files that are dropped or chosen.
import { chooseFiles, part } from "./dom";
import { focusScreen } from "./keyboard";
import { ask } from "./link";
import { showNotice, whileBusy } from "./notices";
import { type Dropped, causeOf } from "./protocol";

const MOST_FILES = 20000;

async function open(dropped: Dropped[], drive?: number): Promise<void> {
  const [first] = dropped;
  if (first && (await whileBusy(`Opening ${first.path}`, ask("open", dropped, drive)))) {
    focusScreen();
  }
}

/** Without a drive, what is chosen is booted. */
export function chooseAndOpen(drive?: number): void {
  chooseFiles(true, (files) =>
    open(
      files.map((file) => ({ path: file.name, file })),
      drive,
    ),
  );
}

async function gather(entry: FileSystemEntry, dropped: Dropped[]): Promise<void> {
  if (dropped.length > MOST_FILES) {
    throw new Error(`the drop has more than ${String(MOST_FILES)} files`);
  }
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => {
      (entry as FileSystemFileEntry).file(resolve, reject);
    });
    dropped.push({ path: entry.fullPath.slice(1), file });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const readSome = (): Promise<FileSystemEntry[]> => new Promise(reader.readEntries.bind(reader));
  for (let some = await readSome(); some.length > 0; some = await readSome()) {
    for (const child of some.filter(({ name }) => !name.startsWith("."))) {
      await gather(child, dropped);
    }
  }
}

async function takeDrop(transfer: DataTransfer, drive?: number): Promise<void> {
  // The list is gone after the first wait.
  const items = [...transfer.items].map((item) => ({
    entry: item.webkitGetAsEntry(),
    file: item.getAsFile(),
  }));
  const dropped: Dropped[] = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) {
      await gather(entry, dropped);
    } else if (file) {
      dropped.push({ path: file.name, file });
    }
  }
  await open(dropped, drive);
}

function driveUnder({ target }: DragEvent): HTMLElement | null {
  return target instanceof Element ? target.closest("[data-drive]") : null;
}

function markTarget(target: Element | null): void {
  document.querySelector(".target")?.classList.remove("target");
  target?.classList.add("target");
}

addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) {
    event.preventDefault();
    markTarget(driveUnder(event) ?? part("stage"));
  }
});
addEventListener("dragleave", ({ relatedTarget }) => {
  if (!relatedTarget) {
    markTarget(null);
  }
});
addEventListener("drop", (event) => {
  event.preventDefault();
  markTarget(null);
  const drive = driveUnder(event)?.dataset.drive;
  if (event.dataTransfer) {
    takeDrop(event.dataTransfer, drive === undefined ? undefined : Number(drive)).catch(
      (error: unknown) => {
        showNotice(causeOf(error));
      },
    );
  }
});
