/** The pipeline that was asked for cannot be built: an unknown pass, a malformed plugin, an impossible order. */
export class PipelineError extends Error {}

/** A pass threw, or left IR that the verifier refuses. */
export class PassCrash extends Error {
  constructor(
    readonly pass: string,
    readonly plugin: string | undefined,
    readonly functionName: string | undefined,
    cause: unknown,
  ) {
    const owner = plugin === undefined ? "" : ` of plugin \`${plugin}\``;
    const place = functionName === undefined ? "" : ` in function \`${functionName}\``;
    super(`pass \`${pass}\`${owner} failed${place}: ${cause instanceof Error ? cause.message : String(cause)}`, {
      cause,
    });
  }
}
