/** Where the API's output goes when its caller names no other place. */
export function printLine(line: string): void {
  console.log(line);
}

export function printWarning(message: string): void {
  console.warn(message);
}
