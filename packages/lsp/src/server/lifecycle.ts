/** The protocol's rules on messages before `initialize` and after `shutdown`, which the library leaves to its user. */
import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from "vscode-languageserver/node";

export function lifecycle(writer: MessageWriter): MessageStrategy {
  let state: "new" | "serving" | "over" = "new";

  function refusalOf(method: string): ResponseMessage["error"] {
    if (state === "over") return { code: ErrorCodes.InvalidRequest, message: "the server has been shut down" };
    if (method === "initialize") {
      return state === "new" ? undefined : { code: ErrorCodes.InvalidRequest, message: "`initialize` was sent twice" };
    }
    return state === "new" ? { code: ErrorCodes.ServerNotInitialized, message: "send `initialize` first" } : undefined;
  }

  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && state !== "serving" && message.method !== "exit") return undefined;
      if (!Message.isRequest(message)) return next(message);
      const error = refusalOf(message.method);
      if (error) return writer.write({ jsonrpc: "2.0", id: message.id, error } as ResponseMessage).catch(() => {});
      if (message.method === "initialize") state = "serving";
      if (message.method === "shutdown") state = "over";
      return next(message);
    },
  };
}
