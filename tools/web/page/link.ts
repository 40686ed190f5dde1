// The page's end of the line to its worker.
import type { Message, News, Request } from "./protocol";
import type { Control, Service } from "./service";

type Method = {
  [Name in keyof Service]: Service[Name] extends (...values: never[]) => unknown ? Name : never;
}[keyof Service];

const worker = new Worker("worker.js");
const news = new EventTarget();
const waiting = new Map<number, (value: never) => void>();
let lastId = 0;

worker.onmessage = ({ data }: MessageEvent<Message>) => {
  if ("news" in data) {
    news.dispatchEvent(new CustomEvent(data.news, { detail: data.value }));
  } else {
    waiting.get(data.id)?.(data.value as never);
    waiting.delete(data.id);
  }
};

worker.onerror = (event) => {
  news.dispatchEvent(
    new CustomEvent("crash", { detail: event.message || "its worker did not start" }),
  );
};

export function hear<Kind extends keyof News>(
  kind: Kind,
  listener: (value: News[Kind]) => void,
): void {
  news.addEventListener(kind, (event) => {
    listener((event as CustomEvent<News[Kind]>).detail);
  });
}

/** The answer is undefined if the request failed, when a notice has said why. */
export function ask<Name extends Method>(
  name: Name,
  ...values: Parameters<Service[Name]>
): Promise<Awaited<ReturnType<Service[Name]>> | undefined> {
  const transfer = (values as unknown[]).filter((value) => value instanceof OffscreenCanvas);
  worker.postMessage({ id: ++lastId, name, values } satisfies Request, transfer);
  return new Promise((resolve) => waiting.set(lastId, resolve));
}

export function control(...values: Control): void {
  void ask("control", ...values);
}
