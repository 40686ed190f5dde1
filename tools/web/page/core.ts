// Loads the C, gives it the functions of imports.h, and calls those of exports.h.
import { type Stream, inflate, inflateInit2 } from "pako/lib/zlib/inflate.js";
import { drawingImports } from "./drawing";
import { Entry, type Files, itemOf, partsOf } from "./files";
import { Memory, convertPixels } from "./memory";
import { notice, tell } from "./news";
import { causeOf } from "./protocol";
import { type Reader, readArchive, readOneFile } from "./unpack";

type Value = string | number | boolean;
type Exported = (...values: number[]) => number;

const memory = new Memory();
let failure = "";

/** Turns an error into the `failed` result, and keeps its cause for js_take_failure. */
function failing<Values extends number[]>(failed: number, work: (...values: Values) => unknown) {
  return (...values: Values): number => {
    try {
      return Number(work(...values) ?? true);
    } catch (error) {
      failure = causeOf(error);
      return failed;
    }
  };
}

function localSeconds(): number {
  return Date.now() / 1000 - 60 * new Date().getTimezoneOffset();
}

function fileImports(files: Files) {
  const text = memory.text.bind(memory);
  const describe = (entry: Entry | undefined, status: number): boolean => {
    if (entry) {
      const fields = [
        Number(entry.children !== undefined),
        entry.inode,
        entry.size,
        entry.modified,
        entry.mode,
      ];
      new Float64Array(memory.buffer(), status >>> 0).set(fields);
    }
    return entry !== undefined;
  };
  let listed: string[] = [];
  return {
    js_path_status: (path: number, status: number) => describe(files.find(text(path)), status),
    js_file_status: failing(0, (file, status) => describe(files.file(file).entry, status)),
    js_real_path(path: number, whole: number, size: number) {
      const exists = files.find(text(path)) !== undefined;
      memory.putText(whole, size, `/${partsOf(text(path)).join("/")}`);
      return exists;
    },
    js_name_in_folder(path: number, index: number, name: number, size: number) {
      const children = files.find(text(path))?.children;
      if (index === 0 || listed.length !== children?.size || !children.has(listed[0] ?? "")) {
        listed = [...(children?.keys() ?? [])];
      }
      memory.putText(name, size, listed[index] ?? "");
      return index < listed.length;
    },
    js_make_folder: failing(0, (path) => {
      files.makeFolder(text(path));
    }),
    js_rename: failing(0, (from, to) => {
      files.rename(text(from), text(to));
    }),
    js_remove: failing(0, (path) => {
      if (files.get(text(path)).children?.size) {
        throw new Error("the folder is not empty");
      }
      files.set(text(path));
    }),
    js_set_mode: failing(0, (path, mode) => {
      files.alter(text(path), (entry) => (entry.mode = mode));
    }),
    js_touch: failing(0, (path) => {
      files.alter(text(path), (entry) => {
        entry.touch();
      });
    }),
    js_get_attribute: failing(0, (path, name, bytes, size) => {
      const value = files.get(text(path)).attributes[text(name)];
      if (value?.length === size) {
        memory.bytes(bytes, size).set(value);
      }
      return value?.length === size;
    }),
    js_set_attribute: failing(0, (path, name, bytes, size) => {
      files.alter(
        text(path),
        (entry) => (entry.attributes[text(name)] = memory.bytes(bytes, size).slice()),
      );
    }),
    js_open: failing(-1, (path) => files.openFile(text(path))),
    js_close: files.close.bind(files),
    js_lock: failing(1, (file) => files.lock(file)),
    js_read: failing(-1, (file, offset, to, size) => {
      const bytes = files.file(file).entry.read(offset, size);
      memory.bytes(to, size).set(bytes);
      return bytes.length;
    }),
    js_patch: failing(0, (file, offset, bytes, size) => {
      const { entry, path } = files.file(file);
      entry.patch(offset, memory.bytes(bytes, size).slice());
      files.changed.add(itemOf(path));
    }),
    js_save: failing(0, (path, bytes, size, mode) => {
      const entry = new Entry(memory.bytes(bytes, size).slice());
      const old = files.find(text(path));
      if (old?.children) {
        throw new Error("it is a folder");
      }
      entry.mode = old?.mode ?? entry.mode & (mode || entry.mode);
      entry.attributes = old?.attributes ?? {};
      files.set(text(path), entry);
    }),
  };
}

function unpackingImports() {
  const readers = new Map<number, Reader>();
  const streams = new Map<number, Stream>();
  let lastReader = 0;
  return {
    js_archive_open: failing(-1, (bytes, size, isOneFile) => {
      readers.set(++lastReader, (isOneFile ? readOneFile : readArchive)(memory.bytes(bytes, size)));
      return lastReader;
    }),
    js_archive_next: failing(-1, (archive, path, size) => {
      const next = readers.get(archive)?.next();
      memory.putText(path, size, next ?? "");
      return next !== undefined;
    }),
    js_archive_read: failing(-1, (archive, to, size) => {
      const bytes = readers.get(archive)?.read(size) ?? [];
      memory.bytes(to, size).set(bytes);
      return bytes.length;
    }),
    js_archive_close: failing(0, (archive) => {
      readers.get(archive)?.close();
      readers.delete(archive);
    }),
    js_inflate_start(address: number, windowBits: number) {
      const stream = { avail_in: 0, avail_out: 0 };
      inflateInit2(stream, windowBits);
      streams.set(address, stream);
    },
    js_inflate(address: number, from: number, to: number, counts: number) {
      const [given = 0, room = 0] = memory.words(counts, 2);
      const stream = Object.assign(streams.get(address) ?? {}, {
        input: memory.bytes(from, given),
        next_in: 0,
        avail_in: given,
        output: memory.bytes(to, room),
        next_out: 0,
        avail_out: room,
      });
      const status = inflate(stream, 0);
      memory.words(counts, 2).set([stream.avail_in, stream.avail_out]);
      return status;
    },
    js_inflate_end: streams.delete.bind(streams),
  };
}

const otherImports = {
  js_take_failure(text: number, size: number) {
    memory.putText(text, size, failure);
  },
  js_notice(text: number) {
    notice(memory.text(text));
  },
  js_progress(done: number, total: number) {
    tell("progress", done / Math.max(1, total));
  },
  js_clock: () => performance.now() / 1000,
  js_local_time: localSeconds,
  js_show(address: number, width: number, height: number, first: number, end: number) {
    const pixels = new Uint32Array(width * (end - first));
    convertPixels(memory.words(address + 4 * first * width, pixels.length), pixels, true);
    tell("picture", { width, height, first, pixels: new Uint8ClampedArray(pixels.buffer) });
  },
  js_play(address: number, count: number, rate: number) {
    tell("sound", {
      samples: new Int16Array(memory.bytes(address, 2 * count).slice().buffer),
      rate,
    });
  },
};

/** The C library has no files of its own, and no time zones, so its clock is the local one. */
const systemCalls = new Proxy<WebAssembly.ModuleImports>(
  {
    clock_time_get(_clock: number, _precision: bigint, time: number) {
      const nanoseconds = BigInt(Math.floor(localSeconds())) * 1_000_000_000n;
      new DataView(memory.buffer()).setBigUint64(time >>> 0, nanoseconds, true);
      return 0;
    },
  },
  {
    get(calls, name: string) {
      const BAD_FILE = 8;
      return calls[name] ?? (() => BAD_FILE);
    },
  },
);

export class Core {
  private constructor(private readonly exports: WebAssembly.Exports) {}

  /** It is not compiled as it streams in, since that needs a web host that knows its type. */
  static async load(files: Files): Promise<Core> {
    const response = await fetch("cobra80.wasm");
    const { instance } = await WebAssembly.instantiate(await response.arrayBuffer(), {
      env: {
        ...fileImports(files),
        ...unpackingImports(),
        ...drawingImports(memory),
        ...otherImports,
      },
      wasi_snapshot_preview1: systemCalls,
    });
    memory.buffer = () => (instance.exports.memory as WebAssembly.Memory).buffer;
    (instance.exports._initialize as Exported)();
    return new Core(instance.exports);
  }

  /** Calls web_NAME, lending it a copy of each string. */
  call(name: string, ...values: Value[]): number {
    const { malloc, free } = this.exports as Record<"malloc" | "free", Exported>;
    const lent: number[] = [];
    const numbers = values.map((value) => {
      if (typeof value !== "string") {
        return Number(value);
      }
      const size = 3 * value.length + 1;
      const address = malloc(size);
      if (address === 0) {
        throw new Error("out of memory");
      }
      memory.putText(address, size, value);
      lent.push(address);
      return address;
    });
    const result = (this.exports[`web_${name}`] as Exported)(...numbers);
    lent.forEach((address) => free(address));
    return result;
  }

  succeeds(name: string, ...values: Value[]): boolean {
    return this.call(name, ...values) !== 0;
  }

  text(name: string, ...values: Value[]): string {
    return memory.text(this.call(name, ...values));
  }

  json(name: string, ...values: Value[]): unknown {
    return JSON.parse(this.text(name, ...values));
  }
}
