package dev.saltus.drills;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Clients that run, each on a thread of its own, until they are done or told to stop. */
final class Crowd {
  /** The work of one client. */
  interface Member {
    void run(int number, BooleanSupplier goOn);
  }

  private final List<Thread> threads = new ArrayList<>();
  private volatile boolean stopping;

  /** Starts the clients. One that throws is a failure in the tally. */
  Crowd(int size, Tally tally, Member member) {
    for (int i = 0; i < size; i++) {
      int number = i;
      Thread thread = new Thread(() -> member.run(number, () -> !stopping));
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler((dead, failure) -> tally.fail(failure));
      thread.start();
      threads.add(thread);
    }
  }

  void stop() throws InterruptedException {
    stopping = true;
    join();
  }

  void join() throws InterruptedException {
    for (Thread thread : threads) {
      thread.join();
    }
  }
}
