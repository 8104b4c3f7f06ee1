import { Native } from "@shapec/runtime";

/** Unlike other values, every copy of one is the same thing. Its text hides its state, so showing it has no effect. */
export abstract class SharedReference extends Native {
  text(): string {
    return `<${this.type}>`;
  }
}
