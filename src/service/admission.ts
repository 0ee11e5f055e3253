interface Waiter {
  readonly user: string;
  readonly session: object;
  grant(): void;
}

/**
 * A fixed number of turns. The next goes to the user with the fewest, then the session with the fewest, then the oldest.
 * The last quarter is kept for users with none, since no turn is ever taken back from a statement that runs for hours.
 */
export class Admission {
  readonly #capacity: number;
  readonly #holders = new Set<Waiter>();
  readonly #waiters = new Set<Waiter>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get running(): number {
    return this.#holders.size;
  }

  get queued(): number {
    return this.#waiters.size;
  }

  hasRoomFor(user: string): boolean {
    const free = this.#capacity - this.#holders.size;
    if (free > Math.floor(this.#capacity / 4)) return true;
    return free > 0 && ![...this.#holders].some((holder) => holder.user === user);
  }

  /** Resolves to the function that ends the turn; rejects with the signal's reason if that fires first. */
  enter(user: string, session: object, signal: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const withdraw = (): void => {
        this.#waiters.delete(waiter);
        reject(signal.reason);
      };
      const grant = (): void => {
        if (this.#waiters.delete(waiter)) signal.removeEventListener('abort', withdraw);
        this.#holders.add(waiter);
        resolve(() => this.#leave(waiter));
      };
      const waiter: Waiter = { user, session, grant };
      if (this.hasRoomFor(user)) return grant();
      this.#waiters.add(waiter);
      signal.addEventListener('abort', withdraw, { once: true });
    });
  }

  #leave(holder: Waiter): void {
    if (!this.#holders.delete(holder)) return;
    let next: Waiter | undefined;
    let lightest = Infinity;
    for (const waiter of this.#waiters) {
      const load = this.#loadOf(waiter);
      if (load < lightest) [next, lightest] = [waiter, load];
    }
    if (next && this.hasRoomFor(next.user)) next.grant();
  }

  #loadOf({ user, session }: Waiter): number {
    let load = 0;
    for (const holder of this.#holders) {
      if (holder.user === user) load += this.#capacity + (holder.session === session ? 1 : 0);
    }
    return load;
  }
}
