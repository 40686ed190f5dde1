// The worker's way of telling the page something unasked.
import type { Message, News } from "./protocol";

export function tell<Kind extends keyof News>(news: Kind, value: News[Kind]): void {
  postMessage({ news, value } satisfies Message);
}

let overheard: string[] | undefined;

export function notice(text: string): void {
  if (overheard) {
    overheard.push(text);
  } else {
    tell("notice", text);
  }
}

/** Runs `work`, and returns its notices in place of showing them. */
export function overhear<Result>(work: () => Result): [Result, string[]] {
  const notices: string[] = (overheard = []);
  try {
    return [work(), notices];
  } finally {
    overheard = undefined;
  }
}
