// The speaker. A browser allows sound only once the user has pressed or clicked something.
import { hear } from "./link";

/** Seconds of silence that go first, to ride out an uneven worker, and the most to queue. */
const LEAD = 0.06;
const MOST_QUEUED = 0.3;
const REST_AFTER_MS = 3000;

let audio: AudioContext | undefined;
let endsAt = 0;
let restTimer: ReturnType<typeof setTimeout> | undefined;
let isAllowed = false;

for (const kind of ["pointerup", "keydown"]) {
  addEventListener(kind, () => (isAllowed = true), { capture: true });
}

hear("sound", ({ samples, rate }) => {
  if (!isAllowed) {
    return;
  }
  const context = (audio ??= new AudioContext({ sampleRate: rate }));
  if (context.state !== "running") {
    void context.resume();
  }
  clearTimeout(restTimer);
  restTimer = setTimeout(() => void context.suspend(), REST_AFTER_MS);
  if (endsAt <= context.currentTime) {
    endsAt = context.currentTime + LEAD;
  }
  if (endsAt < context.currentTime + MOST_QUEUED) {
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: rate });
    buffer.copyToChannel(
      Float32Array.from(samples, (sample) => sample / 32768),
      0,
    );
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(endsAt);
    endsAt += buffer.duration;
  }
});
