/**
 * Thrown while entries are rerun, it stops the operation. Any other error is recorded on its entry.
 */
export class Refusal extends Error {}
