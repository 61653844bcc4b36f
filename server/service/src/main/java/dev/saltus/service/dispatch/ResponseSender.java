package dev.saltus.service.dispatch;

import dev.saltus.engine.run.Budget;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** Sends a worker's messages no faster than its client reads them. */
final class ResponseSender<R> {
  /** A budget runs out without telling anyone, so a waiting worker looks this often. */
  private static final long LOOK_MILLIS = 25;

  private final ServerCall<?, R> call;
  private final Duration stallTime;
  private boolean headersSent;

  ResponseSender(ServerCall<?, R> call, Duration stallTime) {
    this.call = call;
    this.stallTime = stallTime;
  }

  /**
   * Sends a message before the last, once the client has room. A spent budget ends the wait: the
   * task is about to stop, and what it has computed must not be lost.
   */
  void sendProgress(R message, Budget budget) {
    if (!call.getMethodDescriptor().getType().serverSendsOneMessage()) {
      awaitRoom(budget);
      send(message);
    }
  }

  /** The headers wait for the first message, since a client retries only a call without them. */
  void send(R message) {
    if (!headersSent) {
      headersSent = true;
      call.sendHeaders(new Metadata());
    }
    call.sendMessage(message);
  }

  synchronized void wake() {
    notifyAll();
  }

  private synchronized void awaitRoom(Budget budget) {
    long since = System.nanoTime();
    while (!budget.isSpent() && !call.isReady()) {
      if (System.nanoTime() - since > stallTime.toNanos()) {
        throw Refusals.stalled("read the stream", stallTime);
      }
      try {
        wait(LOOK_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException();
      }
    }
  }
}
