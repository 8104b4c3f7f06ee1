/** Serves the playground's few files to this machine. The compiler runs in the page, so no request does anything. */
import type * as Http from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { InvalidArgumentError } from "commander";
import { reasonOf } from "../../files/file-system.ts";
import { builtFile } from "../../node/installation.ts";
import { UsageError } from "../status.ts";
import { stdout } from "../stream.ts";

const LOOPBACK = "127.0.0.1";

/** The same each time if it is free, so that saved addresses keep working. */
export const USUAL_PORT = 7424;

const FILES = {
  "index.html": "text/html",
  "main.js": "text/javascript",
  "worker.js": "text/javascript",
  "style.css": "text/css",
};

export function portNumber(value: string): number {
  if (!/^\d{1,5}$/.test(value) || Number(value) > 65_535)
    throw new InvalidArgumentError("It must be a number from 0 to 65535.");
  return Number(value);
}

/** Ends with the process. */
export async function playground({ port }: { readonly port?: number }): Promise<never> {
  const { createServer }: typeof Http = createRequire(import.meta.url)("node:http");
  const files = new Map(Object.entries(FILES).map(([name, type]) => [`/${name}`, { type, body: contentOf(name) }]));
  const server = createServer(({ method, url = "" }, response) => {
    const file = files.get(url.replace(/\?.*/, "").replace(/^\/$/, "/index.html"));
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { allow: "GET, HEAD" }).end();
    else if (!file) response.writeHead(404).end();
    else {
      const headers = {
        "content-type": `${file.type}; charset=utf-8`,
        "cache-control": "no-cache",
        "x-content-type-options": "nosniff",
      };
      response.writeHead(200, headers).end(file.body);
    }
  });
  const listen = (on: number): Promise<void> =>
    new Promise((listening, refused) => server.once("error", refused).listen(on, LOOPBACK, listening));
  try {
    await (port === undefined ? listen(USUAL_PORT).catch(() => listen(0)) : listen(port));
  } catch (cause) {
    const reason = (cause as NodeJS.ErrnoException).code === "EADDRINUSE" ? "it is in use" : reasonOf(cause);
    throw new UsageError(`cannot listen on port ${port ?? USUAL_PORT}: ${reason}`);
  }
  stdout.write(
    `The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\nCtrl+C stops it.\n`,
  );
  return new Promise(() => {});
}

function contentOf(name: string): Buffer {
  try {
    return Buffer.from(builtFile(`playground/${name}`));
  } catch (cause) {
    throw new UsageError(`this build has no playground (${reasonOf(cause)}); \`npm run build\` makes one`);
  }
}
