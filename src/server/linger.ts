// Hive JDBC 2.3, and so Spark's beeline, asks for the status before every row. Waking a sleeping process for each call
// takes longer than answering it, so the event loop stays awake for a moment while a client keeps up such a run.

/** A run is this many calls, each answered within QUICK_MS of the one before. */
const RUN_CALLS = 50;
const QUICK_MS = 1;
const AWAKE_MS = 0.2;

let awakeUntil = 0;
let isAwake = false;

function stayAwake(): void {
  isAwake = performance.now() < awakeUntil;
  if (isAwake) setImmediate(stayAwake);
}

/** A function for one connection to call after each reply. */
export function lingerer(): () => void {
  let [repliedAt, run] = [0, 0];
  return () => {
    const now = performance.now();
    run = now - repliedAt < QUICK_MS ? run + 1 : 0;
    repliedAt = now;
    if (run < RUN_CALLS) return;
    awakeUntil = now + AWAKE_MS;
    if (!isAwake) stayAwake();
  };
}
