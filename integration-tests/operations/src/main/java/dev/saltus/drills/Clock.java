package dev.saltus.drills;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Measures from the moment that it is made. */
final class Clock {
  private final long start = System.nanoTime();

  static void sleep(Duration time) {
    new Clock().sleepUntil(time.toNanos() / 1e9);
  }

  double seconds() {
    return (System.nanoTime() - start) / 1e9;
  }

  double millis() {
    return seconds() * 1e3;
  }

  void sleepUntil(double seconds) {
    while (seconds() < seconds && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos((long) ((seconds - seconds()) * 1e9));
    }
  }
}
