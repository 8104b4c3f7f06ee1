/** Later phases recurse over nested nodes, so these two keep them within the stack. */
export const MAX_BRACKET_DEPTH = 256;
/** Counts brackets and also what nests without them: prefix operators, right operands and closures. */
export const MAX_NESTING = 600;

/** In UTF-16 units. */
export const MAX_FILE_LENGTH = 32 * 1024 * 1024;
export const MAX_SYNTAX_ERRORS = 100;
