/** dist/playground/worker.js. */
import { answer } from "./answers.ts";
import type { Reply, Request } from "./messages.ts";

declare const self: {
  onmessage: (event: { readonly data: Request }) => void;
  postMessage(reply: Reply): void;
};

self.onmessage = ({ data }): void => answer(data, (reply) => self.postMessage(reply));
