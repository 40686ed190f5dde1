// Serves a folder's files to this computer alone.
import { readFile } from "node:fs/promises";
import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, normalize } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
};

async function read(folder: string, address: string): Promise<[Buffer, string]> {
  const asked = decodeURIComponent(new URL(address, "http://localhost").pathname);
  const path = join(folder, normalize(asked), asked.endsWith("/") ? "index.html" : "");
  return [await readFile(path), TYPES[extname(path)] ?? "application/octet-stream"];
}

/** A `port` of 0 takes any that is free. */
export function serve(folder: string, port: number): Promise<{ server: Server; address: string }> {
  const server = createServer((request, response) => {
    read(folder, request.url ?? "/").then(
      ([bytes, type]) =>
        response.writeHead(200, { "Content-Type": type, "Cache-Control": "no-cache" }).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", () => {
      resolve({
        server,
        address: `http://127.0.0.1:${String((server.address() as AddressInfo).port)}/`,
      });
    });
  });
}
