/** The text of a number, with commas between the thousands of its whole part. */
export function withThousands(text: string): string {
  return text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}
