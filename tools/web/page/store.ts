// Keeps the items of files.ts in the browser's IndexedDB. docs/web.md gives the stored format.
//
// Each record has a stamp, which is new at every write, and a tab replaces a record only if it has
// the stamp that this tab last saw. Moreover only the first tab replaces records that it did not
// make. Otherwise the changes go into a copy.
import { Entry, type Files, SCRATCH, freeName, nameOf } from "./files";
import { notice } from "./news";
import { type Item, type Shelf, causeOf } from "./protocol";

const DATABASE = "cobra80";
const VERSION = 1;
const TABLE = "items";
const HOME = "browser";
export const SYSTEM_DISK = `${HOME}/cobra80/system.imd`;

/** After a reload, the last page may take a moment to let go. */
const LOCK_PATIENCE_MS = 800;
const RETRY_MS = 3000;

/** The address on this site that an item came from, and the path in it that is to be opened. */
export interface Origin {
  address: string;
  operand: string;
}

interface StoredFile {
  /** From the item on: "" or "/NAME". */
  path: string;
  /** Null for a folder. */
  contents: Blob | null;
  modified: number;
  mode: number;
  attributes: Record<string, Uint8Array>;
}

interface StoredItem {
  name: string;
  stamp: string;
  origin?: Origin | undefined;
  files: StoredFile[];
}

function result<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => {
      resolve(request.result);
    };
    request.onerror = () => {
      reject(request.error ?? new Error("it gave no reason"));
    };
  });
}

function describeFailure(error: unknown): string {
  const name = error instanceof Error ? error.name : "";
  return name === "QuotaExceededError"
    ? "its storage is full"
    : name === "VersionError"
      ? "its storage was written by a later cobra80"
      : `its storage was refused (${causeOf(error).replace(/\.$/, "")})`;
}

function pack(item: Entry): StoredFile[] {
  return [...item.walk("")].map(([path, entry]) => ({
    path,
    contents: entry.children ? null : entry.blob(),
    modified: entry.modified,
    mode: entry.mode,
    attributes: { ...entry.attributes },
  }));
}

export class Store {
  readonly origins = new Map<string, Origin>();
  private database: IDBDatabase | undefined;
  private readonly stamps = new Map<string, string>();
  private readonly madeHere = new Set<string>();
  private readonly copies = new Map<string, string>();
  private isFirstTab = true;
  private failure = "";
  private retryAt = 0;
  private writing: string | undefined;

  constructor(private readonly files: Files) {}

  async load(): Promise<void> {
    await this.takeLock();
    try {
      const stored = await this.transact("readonly", (table) =>
        result(table.getAll() as IDBRequest<StoredItem[]>),
      );
      stored.forEach((item) => {
        this.unpack(item);
      });
      this.files.changed.clear();
    } catch (error) {
      this.failure = describeFailure(error);
    }
  }

  /** Starts writing what has changed, unless that is under way. `done` is called after each. */
  keepUp(done: () => void): void {
    this.files.changed.delete(SCRATCH);
    const [name] = this.files.changed;
    if (name === undefined || this.writing !== undefined || Date.now() < this.retryAt) {
      return;
    }
    this.files.changed.delete(name);
    this.writing = name;
    void this.write(name)
      .then(
        () => (this.failure = this.files.changed.size > 0 ? this.failure : ""),
        (error: unknown) => {
          this.files.changed.add(name);
          this.failure = describeFailure(error);
          this.retryAt = Date.now() + RETRY_MS;
        },
      )
      .then(() => {
        this.writing = undefined;
        done();
      });
  }

  /** Frees room, so it need not wait its turn behind a write that fails for want of it. */
  async remove(name: string): Promise<void> {
    this.files.set(name);
    this.files.changed.delete(name);
    this.origins.delete(name);
    this.retryAt = 0;
    await this.write(name).catch(() => this.files.changed.add(name));
  }

  shelf(): Shelf {
    const items: Item[] = [];
    for (const [name, item] of this.files.items) {
      const isSystem = name === HOME;
      if (name !== SCRATCH) {
        items.push({
          name: isSystem ? SYSTEM_DISK : name,
          title: isSystem ? nameOf(SYSTEM_DISK) : name,
          size: [...item.walk("")].reduce((sum, [, entry]) => sum + entry.size, 0),
          isFolder: !isSystem && item.children !== undefined,
          isSystem,
          isPending: this.files.changed.has(name) || this.writing === name,
        });
      }
    }
    items.sort((a, b) => Number(b.isSystem) - Number(a.isSystem) || a.title.localeCompare(b.title));
    const copies = Object.fromEntries(this.copies);
    return { items, failure: this.failure, isSecondTab: !this.isFirstTab, copies };
  }

  /** A page that is not served securely has no locks. The stamps still keep every change. */
  private async takeLock(): Promise<void> {
    if (!("locks" in navigator)) {
      return;
    }
    this.isFirstTab = false;
    await new Promise<void>((resolve) => {
      const lead = (): void => {
        this.isFirstTab = true;
        resolve();
      };
      const holdForEver = (): Promise<never> => new Promise(lead);
      setTimeout(resolve, LOCK_PATIENCE_MS);
      navigator.locks.request(DATABASE, holdForEver).catch(lead);
    });
  }

  private unpack(item: StoredItem): void {
    for (const { path, contents, modified, mode, attributes } of item.files) {
      const entry = new Entry(contents ?? new Map());
      this.files.set(item.name + path, Object.assign(entry, { modified, mode, attributes }));
    }
    this.stamps.set(item.name, item.stamp);
    if (item.origin) {
      this.origins.set(item.name, item.origin);
    }
  }

  private async connect(): Promise<IDBDatabase> {
    const request = indexedDB.open(DATABASE, VERSION);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE, { keyPath: "name" });
    const database = await result(request);
    database.onversionchange = database.onclose = () => {
      database.close();
      this.database = undefined;
    };
    return database;
  }

  private async transact<Value>(
    mode: IDBTransactionMode,
    work: (table: IDBObjectStore) => Promise<Value>,
  ): Promise<Value> {
    this.database ??= await this.connect();
    const transaction = this.database.transaction(TABLE, mode, { durability: "strict" });
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => {
        reject(transaction.error ?? new Error("it gave no reason"));
      };
    });
    return (await Promise.all([work(transaction.objectStore(TABLE)), ended]))[0];
  }

  private async mayReplace(table: IDBObjectStore, name: string): Promise<boolean> {
    const stored = await result(table.get(name) as IDBRequest<StoredItem | undefined>);
    return (
      !stored ||
      (stored.stamp === this.stamps.get(name) && (this.isFirstTab || this.madeHere.has(name)))
    );
  }

  private async write(name: string): Promise<void> {
    const item = this.files.items.get(name);
    // The home folder's copy is an ordinary disk, which the user can then open.
    const copied = name === HOME ? this.files.find(SYSTEM_DISK) : item;
    const title = name === HOME ? nameOf(SYSTEM_DISK) : name;
    const usual = this.copies.get(name) ?? name;
    const stamp = crypto.getRandomValues(new Uint32Array(4)).join("-");
    const used = await this.transact("readwrite", async (table) => {
      let key = usual;
      if (!(await this.mayReplace(table, usual))) {
        const taken = await result(table.getAllKeys());
        key = freeName(
          title,
          (other) => other === title || taken.includes(other) || this.files.items.has(other),
        );
      }
      const entry = key === name ? item : copied;
      if (entry) {
        const origin = key === name ? this.origins.get(name) : undefined;
        table.put({ name: key, stamp, origin, files: pack(entry) } satisfies StoredItem);
      } else if (key === usual) {
        table.delete(key);
      }
      return key;
    });
    if (!item) {
      this.copies.delete(name);
      if (used !== usual && this.stamps.has(usual)) {
        notice(`${title}: it is another tab's, so it stays in the browser's storage`);
      }
      return;
    }
    this.stamps.set(used, stamp);
    this.madeHere.add(used);
    if (used !== usual) {
      this.copies.set(name, used);
      notice(`${title}: it is another tab's, so this tab's changes are kept as ${used}`);
    }
  }
}
