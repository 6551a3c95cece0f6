/** A clock that moves only when told to. As with real timers, a delay ignores sleep and a changed date. */
export function fakeClock(start) {
  let wall = start;
  let elapsed = 0;
  const timers = new Set();
  return {
    timers,
    now: () => wall,
    after(delayMs, action) {
      const timer = { at: elapsed + delayMs, action };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    /** Moves the date alone: a sleep, or a clock that is set. */
    jump(ms) {
      wall += ms;
    },
    /** Runs each timer in turn, with `settle` after it for the real I/O that it starts. */
    async advance(ms, settle) {
      const end = elapsed + ms;
      for (;;) {
        const [next] = [...timers].filter(({ at }) => at <= end).sort((a, b) => a.at - b.at);
        wall += (next?.at ?? end) - elapsed;
        elapsed = next?.at ?? end;
        if (!next) return;
        timers.delete(next);
        next.action();
        await settle();
      }
    },
  };
}
