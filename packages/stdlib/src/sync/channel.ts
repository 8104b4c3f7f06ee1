import type { Value } from "@shapec/ir";
import { define, Effect, type Group, type Host, share } from "@shapec/runtime";
import { fail, reserveItems } from "@shapec/runtime/code";
import { SharedReference } from "./reference.ts";

/** Two stacks: the next value to receive is the last of `outgoing`. */
interface Pipe {
  incoming: Value[];
  outgoing: Value[];
  isClosed: boolean;
}

class ChannelEnd extends SharedReference {
  constructor(
    readonly pipe: Pipe,
    readonly isSender: boolean,
  ) {
    super();
  }

  get type(): string {
    return "Channel";
  }

  get methods(): Group {
    return channelMethods;
  }
}

export const channelMethods: Group = {
  receiver: "Channel",
  table: () => {
    const changes = Effect.ReadsState | Effect.WritesState | Effect.MayFail;
    return {
      /** On the sender: adds the value to the queue, or gives false if the channel is closed. */
      send: define(channelSend, "(self: Channel<T>, keep value: T) -> bool", changes),
      /** On the receiver: the oldest value, or None once the channel is empty and closed. Fails if it would wait. */
      recv: define(channelReceive, "(self: Channel<T>) -> T?", changes),
      /** On the receiver: the oldest value, or None. */
      try_recv: define(channelTryReceive, "(self: Channel<T>) -> Option<T>", changes),
      /** Ends sending. What was sent can still be received. */
      close: define(channelClose, "(self: Channel<T>) -> none", Effect.WritesState),
      /** Whether either end has closed it. */
      is_closed: define(channelIsClosed, "(self: Channel<T>) -> bool", Effect.ReadsState),
      /** Whether this is the end that sends. */
      is_sender: define(channelIsSender, "(self: Channel<T>) -> bool", Effect.None),
    };
  },
};

export function newChannel(): Value[] {
  const pipe: Pipe = { incoming: [], outgoing: [], isClosed: false };
  return [new ChannelEnd(pipe, true), new ChannelEnd(pipe, false)];
}

export function channelSend(host: Host, { pipe, isSender }: ChannelEnd, value: Value): boolean {
  if (!isSender) fail("cannot send on the receiver of a channel; the sender is the first of the pair");
  if (pipe.isClosed) return false;
  reserveItems(host, 1, pipe.incoming.length);
  pipe.incoming.push(share(value));
  return true;
}

/** Every task that was started has ended, so nobody is left to send. */
export function channelReceive(_: Host, end: ChannelEnd): Value {
  const value = takeOldest(end);
  if (value !== undefined || end.pipe.isClosed) return value ?? null;
  return fail("`recv` on an empty channel would wait forever; close the channel first, or use `try_recv`");
}

export function channelTryReceive(_: Host, end: ChannelEnd): Value {
  return takeOldest(end) ?? null;
}

function takeOldest({ pipe, isSender }: ChannelEnd): Value | undefined {
  if (isSender) fail("cannot receive on the sender of a channel; the receiver is the second of the pair");
  if (pipe.outgoing.length === 0) [pipe.outgoing, pipe.incoming] = [pipe.incoming.reverse(), pipe.outgoing];
  return pipe.outgoing.pop();
}

export function channelClose(_: Host, { pipe }: ChannelEnd): null {
  pipe.isClosed = true;
  return null;
}

export function channelIsClosed(_: Host, { pipe }: ChannelEnd): boolean {
  return pipe.isClosed;
}

export function channelIsSender(_: Host, { isSender }: ChannelEnd): boolean {
  return isSender;
}
