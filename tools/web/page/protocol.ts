// What passes between the page and its worker. The C writes most of these shapes: see exports.h.

export interface Cap {
  legend: string;
  withSymbolShift: string;
  withCapsShift: string;
  isShift: boolean;
}

export interface Description {
  boards: string[];
  terminals: string[];
  caps: Cap[];
  containers: { name: string; keyword: string; extensions: string }[];
}

export interface Drive {
  name: string;
  /** Empty if the drive is. */
  path: string;
  format: string;
  remark: string;
  failure: string;
  isFolder: boolean;
  /** It came unasked: our system disk, or a further slice of a card. */
  isAdded: boolean;
  isProtected: boolean;
  isUnsaved: boolean;
  isLit: boolean;
  revision: number;
}

/** The console's text, and where it lies in the picture. */
export interface ScreenText {
  lines: string;
  left: number;
  top: number;
  firstColumn: number;
  columns: number;
  isCut: boolean;
  scrolledBack: number;
}

export interface State {
  paused: boolean;
  turbo: boolean;
  muted: boolean;
  wide: boolean;
  waiting: boolean;
  finished: boolean;
  /** In T-states; 0 while it runs. */
  stoppedAt: number;
  board: number;
  terminal: number;
  keyMode: number;
  disturbances: number;
  latched: number[];
  drives: Drive[];
  text: ScreenText;
}

export interface DiskFile {
  user: number;
  name: string;
  size: number;
  readOnly: boolean;
  system: boolean;
}

export interface Listing {
  warning: string;
  /** In bytes; negative for a folder. */
  free: number;
  files: DiskFile[];
}

export interface Row {
  isHeading: boolean;
  isField: boolean;
  text: string;
  label: string;
  colour: number;
}

/** A dropped file. Its path has a slash only if it came in a folder. */
export interface Dropped {
  path: string;
  file: File;
}

export interface Download {
  name: string;
  blob: Blob;
}

/** A disk or a folder that the page holds. */
export interface Item {
  name: string;
  title: string;
  size: number;
  isFolder: boolean;
  isSystem: boolean;
  /** It has changes that the browser's storage does not. */
  isPending: boolean;
}

export interface Shelf {
  items: Item[];
  /** Why the browser is not keeping changes; empty if it is. */
  failure: string;
  isSecondTab: boolean;
  /** Items that this tab stores under another name, because the first is another tab's. */
  copies: Record<string, string>;
}

export interface Startup {
  /** The disks of before a reload, by drive. */
  remembered: string[];
  /** Addresses of disks on this site. */
  addresses: string[];
  keys: string;
}

export interface Picture {
  width: number;
  height: number;
  first: number;
  /** RGBA, of the lines from `first` on that have changed. */
  pixels: Uint8ClampedArray<ArrayBuffer>;
}

/** What the worker says unasked. */
export interface News {
  state: State;
  shelf: Shelf;
  picture: Picture;
  sound: { samples: Int16Array; rate: number };
  speech: string;
  notice: string;
  /** From 0 to 1. */
  progress: number;
  inspectorTitle: string;
  crash: string;
}

export interface Request {
  id: number;
  name: string;
  values: unknown[];
}

export type Message = { news: keyof News; value: unknown } | { id: number; value: unknown };

export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

export function cssColour(colour: number): string {
  return `#${(colour & 0xffffff).toString(16).padStart(6, "0")}`;
}
