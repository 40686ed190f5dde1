// Opens packed files for the C. Archives go through libarchive, as they do in the program. Its
// build for browsers cannot open one file packed alone, so each kind of those has its own package.
import { decompress as unpackBzip2 } from "bz2";
import { Decompress as Zstd } from "fzstd";
import { type LibarchiveWasm, libarchiveWasm } from "libarchive-wasm";
import { XzReadableStream } from "xz-decompress";
import type { Entry } from "./files";
import { causeOf } from "./protocol";

const MOST_UNPACKED = 512 << 20;
const PLAIN_FILE = 0o100000;
const XZ = "\xfd7zXZ";

/** A fault throws. */
export interface Reader {
  /** The path of the next plain file, if there is one. */
  next(): string | undefined;
  read(size: number): Uint8Array;
  close(): void;
}

/** All that could be unpacked, and why there is no more. */
interface Unpacked {
  chunks: Uint8Array[];
  size: number;
  fault?: string;
}

interface Heap {
  HEAP8: Int8Array;
  _malloc(size: number): number;
  _free(address: number): void;
}

let libarchive: LibarchiveWasm | undefined;
const unpackedXz = new Map<Entry, Unpacked>();

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

function has(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return String.fromCharCode(...bytes.subarray(offset, offset + signature.length)) === signature;
}

function add(unpacked: Unpacked, chunk: Uint8Array): void {
  unpacked.chunks.push(chunk.slice());
  unpacked.size += chunk.length;
  if (unpacked.size > MOST_UNPACKED) {
    throw new Error(`a page unpacks at most ${String(MOST_UNPACKED >> 20)} MB`);
  }
}

async function unpackXz(blob: Blob): Promise<Unpacked> {
  const unpacked: Unpacked = { chunks: [], size: 0 };
  try {
    const reader = new XzReadableStream(blob.stream()).getReader();
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      add(unpacked, step.value);
    }
  } catch (error) {
    unpacked.fault =
      unpacked.size > MOST_UNPACKED ? causeOf(error) : "it does not unpack to its end";
  }
  return unpacked;
}

/** The C cannot wait, so whatever takes a promise is done first, for all the files in use. */
export async function prepareToUnpack(entries: Entry[]): Promise<void> {
  for (const entry of unpackedXz.keys()) {
    if (!entries.includes(entry)) {
      unpackedXz.delete(entry);
    }
  }
  for (const entry of entries.filter(({ children }) => !children)) {
    const start = entry.read(0, 512);
    if (has(start, XZ) && entry.size <= MOST_UNPACKED && !unpackedXz.has(entry)) {
      unpackedXz.set(entry, await unpackXz(entry.blob()));
    }
    const signatures = ["PK", "7z", XZ, "BZh", "\x1f\x8b", "\x28\xb5"];
    if (has(start, "ustar", 257) || signatures.some((signature) => has(start, signature))) {
      libarchive ??= await libarchiveWasm({ locateFile: () => "libarchive.wasm" });
    }
  }
}

function unpackOneFile(bytes: Uint8Array): Unpacked {
  if (has(bytes, XZ)) {
    const found = [...unpackedXz].find(
      ([packed]) => packed.size === bytes.length && sameBytes(packed.read(), bytes),
    );
    if (!found) {
      throw new Error("a page cannot unpack it inside another packed file");
    }
    return found[1];
  }
  const unpacked: Unpacked = { chunks: [], size: 0 };
  try {
    if (has(bytes, "BZh")) {
      add(unpacked, unpackBzip2(bytes, true));
    } else {
      new Zstd((chunk) => {
        add(unpacked, chunk);
      }).push(bytes, true);
    }
  } catch (error) {
    unpacked.fault = causeOf(error);
  }
  return unpacked;
}

export function readOneFile(bytes: Uint8Array): Reader {
  const { chunks, fault } = unpackOneFile(bytes);
  const left = chunks.filter(({ length }) => length > 0).reverse();
  const names = ["data"];
  return {
    next: () => names.pop(),
    read(size) {
      const chunk = left.pop() ?? new Uint8Array();
      if (chunk.length === 0 && fault !== undefined) {
        throw new Error(fault);
      }
      if (chunk.length > size) {
        left.push(chunk.subarray(size));
      }
      return chunk.subarray(0, size);
    },
    close: () => undefined,
  };
}

export function readArchive(bytes: Uint8Array): Reader {
  const CHUNK = 1 << 16;
  const library = libarchive;
  if (!library) {
    throw new Error("libarchive has not been loaded");
  }
  const heap = library.module as Heap;
  const chunk = heap._malloc(CHUNK + bytes.length);
  if (chunk === 0) {
    throw new Error("out of memory");
  }
  heap.HEAP8.set(bytes, chunk + CHUNK);
  const archive = library.read_new();
  const close = (): void => {
    library.read_free(archive);
    heap._free(chunk);
  };
  try {
    library.read_support_format_all(archive);
    library.read_open_memory(archive, chunk + CHUNK, bytes.length);
  } catch (error) {
    close();
    throw error;
  }
  return {
    next() {
      for (let entry; (entry = library.read_next_entry(archive)) !== 0;) {
        if (library.entry_filetype(entry) === PLAIN_FILE) {
          return library.entry_pathname(entry) || "?";
        }
      }
      const fault = library.error_string(archive);
      if (fault) {
        throw new Error(fault);
      }
      return undefined;
    },
    read(size) {
      const count = library.read_data(archive, chunk, Math.min(size, CHUNK));
      return new Uint8Array(heap.HEAP8.buffer, chunk, count);
    },
    close,
  };
}
