// Chromium on the built page, and the program to compare it with. Files that a test puts in `site`
// are served beside the page.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { type BrowserContext, type Page, chromium } from "playwright-core";
import { serve } from "../../tools/web/server";

export const build = resolve(process.env.BUILD ?? "build");
export const corpus = resolve(process.env.CORPUS ?? "../shared");
export const site = mkdtempSync(join(tmpdir(), "cobra80-web-"));
cpSync(join(build, "web"), site, { recursive: true });

const folders = (process.env.PATH ?? "").split(delimiter);
const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? folders.map((folder) => join(folder, "chromium")).find(existsSync),
  args: ["--disable-gpu", "--disable-quic"],
});
const { server, address } = await serve(site, 0);

export async function finish(): Promise<void> {
  await browser.close();
  server.close();
  rmSync(site, { recursive: true });
}

/** Runs the program in `site`. */
export function cobra80(...words: string[]): {
  status: number | null;
  output: string;
  errors: string;
} {
  const env = { ...process.env, XDG_DATA_HOME: join(site, "data") };
  const run = spawnSync(join(build, "cobra80"), words, { cwd: site, env, encoding: "latin1" });
  return { status: run.status, output: run.stdout, errors: run.stderr };
}

/** A browser with empty storage. Whatever the page throws, or asks of another site, is a fault. */
export async function inBrowser(
  work: (context: BrowserContext) => Promise<void>,
  options = {},
): Promise<void> {
  const context = await browser.newContext({ viewport: { width: 1320, height: 860 }, ...options });
  const faults: string[] = [];
  context.setDefaultTimeout(Number(process.env.PATIENCE ?? 60) * 1000);
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(address).origin) {
      faults.push(`it asked for ${request.url()}`);
    }
  });
  try {
    await work(context);
  } catch (error) {
    for (const page of context.pages()) {
      faults.push((await page.locator("#crash, #text, #notices").allTextContents()).join("\n"));
    }
    faults.push(String((error as Error).stack));
  }
  await context.close();
  if (faults.length > 0) {
    throw new Error(faults.join("\n"));
  }
}

export async function see(page: Page, selector: string, text: string | RegExp): Promise<void> {
  await page.locator(selector).filter({ hasText: text }).first().waitFor({ state: "attached" });
}

/** Until the screen ends with this, and the guest waits for a key. */
export function prompt(page: Page, end = "A>"): Promise<void> {
  return see(page, "#screen[aria-busy=false]", new RegExp(`${end}\\s*$`));
}

export async function visit(context: BrowserContext, query = ""): Promise<Page> {
  const page = await context.newPage();
  await page.goto(address + query);
  return page;
}

export async function atPrompt(context: BrowserContext): Promise<Page> {
  const page = await visit(context);
  await prompt(page);
  return page;
}

export async function enter(page: Page, line: string): Promise<void> {
  await page.locator("#keys").focus();
  await page.keyboard.type(`${line}\n`);
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).click();
}

export async function choose(page: Page, button: string, ...paths: string[]): Promise<void> {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, button)]);
  await chooser.setFiles(paths.map((path) => resolve(site, path)));
}

export async function drop(page: Page, paths: string[], selector = "#stage"): Promise<void> {
  const files = paths.map((path) => [basename(path), readFileSync(resolve(site, path), "base64")]);
  const dataTransfer = await page.evaluateHandle((named) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of named) {
      transfer.items.add(new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], name));
    }
    return transfer;
  }, files);
  await page.dispatchEvent(selector, "drop", { dataTransfer });
}

/** Presses the button, and saves what comes under that name in `site`. */
export async function download(page: Page, button: string, name: string): Promise<Buffer> {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  await file.saveAs(join(site, name));
  return readFileSync(join(site, name));
}
