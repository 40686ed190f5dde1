// Turns dropped files into items, and says what the command line's operands would have been.
// Nothing that arrives ever takes the place of an item that is there.
import type { Core } from "./core";
import {
  Entry,
  type Files,
  LARGEST_IN_MEMORY,
  SCRATCH,
  itemOf,
  nameOf,
  partsOf,
  stemOf,
} from "./files";
import { notice } from "./news";
import type { Dropped } from "./protocol";
import { prepareToUnpack, sameBytes } from "./unpack";

export interface Arrival {
  operands: string[];
  /** The items that are new. */
  made: string[];
  /** It is one folder of loose files, with no program to start. */
  isLoose: boolean;
}

export function cleanName(name: string): string {
  return name.replace(/[\p{Cc}/]|^\.+$/gu, "_");
}

export async function entryOf(file: File): Promise<Entry> {
  return new Entry(
    file.size <= LARGEST_IN_MEMORY ? new Uint8Array(await file.arrayBuffer()) : file,
  );
}

function areAlike(one: Entry, other: Entry): boolean {
  const [ours, theirs] = [one.children, other.children];
  if (!ours || !theirs) {
    const isComparable =
      !ours && !theirs && one.size === other.size && one.size <= LARGEST_IN_MEMORY;
    return isComparable && sameBytes(one.read(), other.read());
  }
  return (
    ours.size === theirs.size &&
    [...ours].every(([name, child]) => {
      const twin = theirs.get(name);
      return twin !== undefined && areAlike(child, twin);
    })
  );
}

export async function receive(
  core: Core,
  files: Files,
  dropped: Dropped[],
  inUse: Entry[],
): Promise<Arrival> {
  const tray = `${SCRATCH}/tray`;
  const arrival: Arrival = { operands: [], made: [], isLoose: false };
  files.makeFolder(tray);
  for (const { path, file } of dropped) {
    files.plant([tray, ...partsOf(path).map(cleanName)].join("/"), await entryOf(file));
  }
  const top = files.get(tray).children ?? new Map<string, Entry>();
  await prepareToUnpack([...top.values(), ...inUse]);

  const admit = (path: string, wanted = nameOf(path)): string => {
    const entry = files.get(path);
    files.set(path);
    const twin = [...files.items].find(
      ([name, item]) => name.startsWith(stemOf(wanted)) && areAlike(item, entry),
    );
    if (twin) {
      return twin[0];
    }
    const name = files.freeName(wanted);
    if (name !== wanted && !entry.children) {
      notice(`${wanted}: another disk here has that name, so this one is ${name}`);
    }
    files.set(name, entry);
    arrival.made.push(name);
    return name;
  };

  const isAlone = top.size === 1;
  const isCapture = core.succeeds("is_capture", tray);
  for (const name of isCapture ? [] : [...top.keys()]) {
    const path = `${tray}/${name}`;
    const unpacked = `${SCRATCH}/${stemOf(name)}.files`;
    if (top.get(name)?.children) {
      arrival.operands.push(admit(path));
    } else if (core.succeeds("unpack", path, unpacked)) {
      files.set(path);
      arrival.operands.push(admit(unpacked, stemOf(name)));
    } else if (core.succeeds("is_disk", path, isAlone)) {
      arrival.operands.push(admit(path));
    }
  }
  if (top.size > 0) {
    const programs = [...top.keys()].filter((name) => /\.com$/i.test(name));
    const program = programs.length === 1 ? programs[0] : undefined;
    const folder = admit(tray, isCapture ? "capture" : stemOf(program ?? "files"));
    arrival.isLoose = arrival.operands.length === 0 && program === undefined && !isCapture;
    arrival.operands.push(program === undefined ? folder : `${folder}/${program}`);
  }
  return arrival;
}

/** Very large arrivals, such as flux captures, are stored only once they change. */
export function isWorthStoring(files: Files, operand: string): boolean {
  const entries = [...files.get(itemOf(operand)).walk("")];
  return entries.reduce((sum, [, entry]) => sum + entry.size, 0) <= LARGEST_IN_MEMORY;
}
