/** A worker that holds the compiler, and can be stopped whatever it is doing. */
import type { Reply, Request } from "../messages.ts";

/** Fetched once, so that a stopped worker is replaced without the server. */
const script = fetch("worker.js")
  .then((response) => (response.ok ? response.blob() : Promise.reject(new Error(response.statusText))))
  .then((blob) => URL.createObjectURL(blob));

export class CompilerThread {
  /** Whether the last request still waits for its last reply. */
  isBusy = false;
  private worker: Worker | undefined;
  private stops = 0;

  constructor(private readonly listen: (reply: Reply) => void) {}

  async ask(request: Request): Promise<void> {
    const { stops } = this;
    this.isBusy = true;
    try {
      const url = await script;
      if (stops !== this.stops) return;
      this.worker ??= this.start(url);
      this.worker.postMessage(request);
    } catch (cause) {
      this.fail(`cannot load the compiler: ${cause}`);
    }
  }

  stop(): void {
    this.stops++;
    this.isBusy = false;
    this.worker?.terminate();
    this.worker = undefined;
  }

  private start(url: string): Worker {
    const worker = new Worker(url);
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      this.isBusy = data.kind === "printed";
      this.listen(data);
    });
    worker.addEventListener("error", ({ message }) => this.fail(`the compiler has stopped: ${message}`));
    return worker;
  }

  private fail(text: string): void {
    this.stop();
    this.listen({ kind: "crashed", text });
  }
}
