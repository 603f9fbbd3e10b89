/** Stops an operation from within the reducer. Any other error there is the entry's own. */
export class Refusal extends Error {}
