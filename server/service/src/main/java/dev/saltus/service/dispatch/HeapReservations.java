package dev.saltus.service.dispatch;

import dev.saltus.engine.run.LimitExceededException;
import dev.saltus.engine.run.Limits;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** The heap that calls have set aside, so that together they never ask for more than there is. */
final class HeapReservations {
  private final AtomicLong reserved = new AtomicLong();

  long reserved() {
    return reserved.get();
  }

  /**
   * Opens the reservation of one call.
   *
   * @param callBytes the most that it may hold
   * @param ceilingBytes the most that all calls may hold when it asks for more
   */
  Reservation open(long callBytes, long ceilingBytes) {
    return new Reservation(callBytes, ceilingBytes);
  }

  /** What one call has set aside. */
  final class Reservation implements Limits.Memory {
    private final long callBytes;
    private final long ceilingBytes;
    private final Map<String, Long> purposes = new HashMap<>();
    private long held;
    private boolean settled;

    private Reservation(long callBytes, long ceilingBytes) {
      this.callBytes = callBytes;
      this.ceilingBytes = ceilingBytes;
    }

    @Override
    public synchronized void reserve(String purpose, long bytes) {
      long more = bytes - purposes.getOrDefault(purpose, 0L);
      if (more <= 0 || settled) {
        return;
      }
      if (more > callBytes - held) {
        throw new LimitExceededException(
            "max-call-memory",
            "bytes for " + purpose + " and the rest of the call",
            Math.max(more, held + more),
            callBytes);
      }
      long before = reserved.getAndUpdate(all -> all + more <= ceilingBytes ? all + more : all);
      if (before + more > ceilingBytes) {
        throw Refusals.overloaded("other calls hold the memory for " + purpose);
      }
      held += more;
      purposes.put(purpose, bytes);
    }

    /** Ends the work, and from now on holds only this much: an answer on its way, or nothing. */
    synchronized void settle(long bytes) {
      reserved.addAndGet(bytes - held);
      held = bytes;
      settled = true;
    }
  }
}
