/** For a run of which the server takes no more. `reason` is the server's. */
export function describeStopped(app: string, reason: string): string {
  return `Stopped recording "${app.slice(0, 100)}": ${reason}. The run lacks all that the app did from then on.`
}
