/** The failures by which whoever started a program learns that it needs more than it was given. */
export const READ_ONLY = "this program may only read files";
export const NO_INPUT = "this program has no standard input";
