import type { Value } from "@shapec/ir";
import type { Host } from "../core/host.ts";
import { share } from "../core/sharing.ts";
import { reader, type Table, total, updater } from "../tables/definition.ts";
import { toWhole } from "../values/numbers.ts";
import { Deque } from "../values/queues.ts";

export function dequeMethods(): Table {
  return {
    pushBack: updater(dequePushBack, 2, "Deque"),
    pushFront: updater(dequePushFront, 2, "Deque"),
    "peekBack popBack": total(dequePeekBack, 1),
    "peekFront popFront": total(dequePeekFront, 1),
    get: reader(dequeGet, 2),
  };
}

export function newDeque(): Deque {
  return new Deque();
}

export function dequePushBack(host: Host, deque: Deque, value: Value): Deque {
  const result = deque.own(host);
  result.back.push(value);
  return result;
}

export function dequePushFront(host: Host, deque: Deque, value: Value): Deque {
  const result = deque.own(host);
  result.front.push(value);
  return result;
}

export function dequePeekBack(_: Host, deque: Deque): Value {
  return share(deque.at(-1));
}

export function dequePeekFront(_: Host, deque: Deque): Value {
  return share(deque.at(0));
}

export function dequeGet(_: Host, deque: Deque, index: Value): Value {
  return share(deque.at(toWhole(index)));
}
