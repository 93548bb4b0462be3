/** A fault in what was asked for. The command prints its message, with no stack. */
export class UsageError extends Error {}
