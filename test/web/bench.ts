// bench PROGRAM...: the report of `make bench-web`. Times are by the clock, so it wants an idle
// computer. A missed goal is marked; only a wrong answer fails it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { atPrompt, build, drop, enter, finish, inBrowser, press, prompt, see } from "./rig";

const HERTZ = 3_500_000;
const folder = join(build, "bench");
const programs = process.argv.slice(2);

async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

function report(name: string, figure: number, unit: string, isMet = true): void {
  console.log(
    `${name.padEnd(36)}${figure.toFixed(2).padStart(8)} ${unit}${isMet ? "" : "   MISSED"}`,
  );
}

/** From Enter to the answer, timed inside the page. */
async function timeProgram(page: Page, name: string, answer: string): Promise<number> {
  await press(page, "Reset");
  await page.locator("#text").filter({ hasNotText: "answer" }).waitFor();
  await prompt(page);
  await page.keyboard.type(name);
  await prompt(page, name);
  const time = await page.evaluate(async () => {
    const text = document.getElementById("text") as HTMLElement;
    const start = performance.now();
    text.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    await new Promise<void>((resolve) => {
      new MutationObserver(() => /answer \w{4}/.test(text.textContent) && resolve()).observe(text, {
        childList: true,
        subtree: true,
      });
    });
    return (performance.now() - start) / 1000;
  });
  assert.ok((await page.textContent("#text"))?.includes(answer), `${name} gave another answer`);
  return time;
}

async function pausedAt(page: Page): Promise<number> {
  await press(page, "Pause");
  await see(page, "#status", "Paused");
  return Number((await page.innerText("#status")).replace(/\D/g, ""));
}

await inBrowser(async (context) => {
  await context.addInitScript(() => {
    const observer = new MutationObserver(() => {
      if (document.getElementById("text")?.textContent.includes("A>")) {
        performance.mark("prompt");
        observer.disconnect();
      }
    });
    observer.observe(document, { childList: true, subtree: true });
  });
  const page = await atPrompt(context);
  const start = await page.evaluate(
    () => performance.getEntriesByName("prompt")[0].startTime / 1000,
  );
  report("a first visit, until A>", start, "s", start <= 2);

  const tools = await context.browser()?.newBrowserCDPSession();
  const cpuTime = async (): Promise<number> => {
    const processes = (await tools?.send("SystemInfo.getProcessInfo"))?.processInfo ?? [];
    return processes.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  };
  await page.waitForTimeout(5000);
  const before = await cpuTime();
  const rest = await seconds(() => page.waitForTimeout(5000));
  report("idle, the whole browser", (100 * ((await cpuTime()) - before)) / rest, "% of a core");

  await drop(
    page,
    programs.map((name) => join(folder, `${name}.com`)).concat(join(folder, "peer_system.com")),
  );
  await see(page, "#drives", "files");
  await press(page, "Boot files");
  await see(page, "#disk-name", "files");
  await prompt(page);
  await enter(page, programs[0]);
  const first = await pausedAt(page);
  await press(page, "Pause");
  let last = 0;
  const running = await seconds(async () => {
    await page.waitForTimeout(10000);
    last = await pausedAt(page);
  });
  const pace = (last - first) / HERTZ / running;
  report("pace at 3.5 MHz", pace, "of real time", Math.abs(pace - 1) < 0.03);

  await press(page, "Turbo");
  console.log("Turbo, as a multiple of native libz80ex (best of 3)");
  let product = 1;
  for (const name of programs) {
    const times = { peer: Infinity, page: Infinity };
    for (let round = 0; round < 3; round++) {
      let said = "";
      const peer = (): string =>
        (said = execFileSync("./z80ex_peer", ["peer_system.com", `${name}.com`], {
          cwd: folder,
          encoding: "latin1",
        }));
      times.peer = Math.min(times.peer, await seconds(peer));
      times.page = Math.min(
        times.page,
        await timeProgram(page, name, /answer \w{4}/.exec(said)?.[0] ?? "?"),
      );
    }
    product *= times.peer / times.page;
    report(`  ${name}`, times.peer / times.page, "");
  }
  const mean = product ** (1 / programs.length);
  report("  geometric mean", mean, "", mean >= 1);
}).finally(finish);
