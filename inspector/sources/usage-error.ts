/** A wrong call, which ends with exit code 2. */
export class UsageError extends Error {}
