// The files that the C sees, in the worker's memory. Each name at the top is an "item": a disk or a
// folder, which store.ts keeps as a whole. A failure throws an error whose message is the cause.

/** A larger file stays with the browser, and is read in pieces. */
export const LARGEST_IN_MEMORY = 32 << 20;
export const SCRATCH = "tmp";

const WINDOW = 1 << 20;
const USUAL_MODE = 0o644;

let lastInode = 0;
let lastTime = 0;

/** No two changes get the same time, since that is how a folder notices them. */
function freshTime(): number {
  return (lastTime = Math.max(Date.now(), lastTime + 1));
}

function readBlob(blob: Blob): Uint8Array<ArrayBuffer> {
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
}

export class Entry {
  readonly inode = ++lastInode;
  modified = freshTime();
  mode = USUAL_MODE;
  attributes: Record<string, Uint8Array> = {};
  private window = { offset: 0, bytes: new Uint8Array() };

  constructor(public contents: Uint8Array<ArrayBuffer> | Blob | Map<string, Entry>) {}

  get children(): Map<string, Entry> | undefined {
    return this.contents instanceof Map ? this.contents : undefined;
  }

  get size(): number {
    const { contents } = this;
    return contents instanceof Blob ? contents.size : contents instanceof Map ? 0 : contents.length;
  }

  blob(): Blob {
    return new Blob(this.contents instanceof Map ? [] : [this.contents]);
  }

  read(offset = 0, size = this.size): Uint8Array<ArrayBuffer> {
    if (this.contents instanceof Map) {
      throw new Error("it is a folder");
    }
    if (this.contents instanceof Blob && this.size <= LARGEST_IN_MEMORY) {
      this.contents = readBlob(this.contents);
    }
    if (!(this.contents instanceof Blob)) {
      return this.contents.subarray(offset, offset + size);
    }
    if (
      offset < this.window.offset ||
      offset + size > this.window.offset + this.window.bytes.length
    ) {
      const bytes = readBlob(this.contents.slice(offset, offset + Math.max(size, WINDOW)));
      this.window = { offset, bytes };
    }
    return this.window.bytes.subarray(offset - this.window.offset).subarray(0, size);
  }

  patch(offset: number, bytes: Uint8Array<ArrayBuffer>): void {
    const end = offset + bytes.length;
    if (end <= this.size && this.size <= LARGEST_IN_MEMORY) {
      this.read().set(bytes, offset);
    } else {
      const old = this.blob();
      const gap = new Uint8Array(Math.max(0, offset - old.size));
      this.contents = new Blob([old.slice(0, offset), gap, bytes, old.slice(end)]);
      this.window = { offset: 0, bytes: new Uint8Array() };
    }
    this.touch();
  }

  touch(): void {
    this.modified = freshTime();
  }

  /** Itself and all that is in it, folders first. */
  *walk(path: string): Generator<[string, Entry]> {
    yield [path, this];
    for (const [name, child] of this.children ?? []) {
      yield* child.walk(`${path}/${name}`);
    }
  }
}

export function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === "..") {
      parts.pop();
    } else if (part !== "" && part !== ".") {
      parts.push(part);
    }
  }
  return parts;
}

export function itemOf(path: string): string {
  return partsOf(path)[0] ?? "";
}

export function nameOf(path: string): string {
  return partsOf(path).pop() ?? "";
}

export function stemOf(name: string): string {
  return name.replace(/(?<=.)\..*/, "");
}

/** `name`, or else the same with a number before its extensions. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  const stem = stemOf(name);
  let free = name;
  for (let number = 2; isTaken(free); number++) {
    free = `${stem}-${String(number)}${name.slice(stem.length)}`;
  }
  return free;
}

interface OpenFile {
  entry: Entry;
  path: string;
  lockedBy?: number;
}

export class Files {
  readonly items = new Map([[SCRATCH, new Entry(new Map())]]);
  /** The items that have changed since the store last took them. */
  readonly changed = new Set<string>();
  private readonly root = new Entry(this.items);
  private readonly open = new Map<number, OpenFile>();
  private lastHandle = 0;
  private locker = 0;

  find(path: string): Entry | undefined {
    return partsOf(path).reduce<Entry | undefined>(
      (at, part) => at?.children?.get(part),
      this.root,
    );
  }

  get(path: string): Entry {
    const entry = this.find(path);
    if (!entry) {
      throw new Error("there is no such file");
    }
    return entry;
  }

  /** Gives the entry that name, in place of any other. Without an entry, removes the name. */
  set(path: string, entry?: Entry): void {
    const folder = this.get(`${path}/..`);
    if (!folder.children) {
      throw new Error("it is not in a folder");
    }
    if (entry) {
      folder.children.set(nameOf(path), entry);
    } else {
      folder.children.delete(nameOf(path));
    }
    folder.touch();
    this.changed.add(itemOf(path));
  }

  /** The same, making any folders that are missing. */
  plant(path: string, entry: Entry): void {
    const parts = partsOf(path);
    for (let count = 1; count < parts.length; count++) {
      this.makeFolder(parts.slice(0, count).join("/"));
    }
    this.set(path, entry);
  }

  makeFolder(path: string): void {
    if (!this.find(path)) {
      this.set(path, new Entry(new Map()));
    }
  }

  rename(from: string, to: string): void {
    const entry = this.get(from);
    this.set(to, entry);
    if (partsOf(from).join("/") !== partsOf(to).join("/")) {
      this.set(from);
    }
  }

  /** For a change that leaves the file in its place. */
  alter(path: string, change: (entry: Entry) => void): void {
    change(this.get(path));
    this.changed.add(itemOf(path));
  }

  freeName(name: string): string {
    return freeName(name, (other) => this.items.has(other));
  }

  clearScratch(): void {
    this.items.set(SCRATCH, new Entry(new Map()));
  }

  openFile(path: string): number {
    this.open.set(++this.lastHandle, { entry: this.get(path), path });
    return this.lastHandle;
  }

  file(handle: number): OpenFile {
    const file = this.open.get(handle);
    if (!file) {
      throw new Error("the file is not open");
    }
    return file;
  }

  close(handle: number): void {
    this.open.delete(handle);
  }

  lock(handle: number): boolean {
    const file = this.file(handle);
    const isHeld = [...this.open.values()].some(
      (other) => other !== file && other.entry === file.entry && other.lockedBy === this.locker,
    );
    if (!isHeld) {
      file.lockedBy = this.locker;
    }
    return !isHeld;
  }

  /**
   * Runs `work` as if the present locks were not there, so that a new machine can open its disks
   * before the last one lets go of them. They count again afterwards, unless it returns true.
   */
  pastLocks(work: () => boolean): boolean {
    this.locker++;
    const tookOver = work();
    this.locker -= tookOver ? 0 : 1;
    return tookOver;
  }
}
